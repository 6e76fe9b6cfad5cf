#pragma once

#include <functional>

#include "genomics/cohort/zones.hpp"
#include "genomics/people/profiles.hpp"
#include "genomics/variants/row_subject.hpp"

namespace bioeth::genomics {

/// What a person's files say of a run of markers. Where two overlap, the later of these holds.
enum class Testimony : std::uint8_t {
    /// A list of variants has no row: they were read, if the markers lie where it looked.
    silence,
    unread,
    one_allele,
    two_alleles,
    /// They count with their ploidy, and the row's own Genotype corrects that.
    row
};

struct MarkerRun {
    Dictionary::Range markers;
    Testimony testimony;
};

/// Sums the alleles that were read over runs of markers, in time that does not depend on a run's length.
class CalledAlleles {
public:
    /// The last two are by person. It refers to its arguments.
    CalledAlleles(const Dictionary& dictionary, std::uint32_t cells_per_marker, const std::vector<Profile>& profiles,
                  const std::vector<Sex>& sexes);

    [[nodiscard]] const Zones& zones() const { return zones_; }
    [[nodiscard]] bool has_markers_of(Scale scale) const { return rank(scale, dictionary_.size()) > 0; }
    /// For the markers of one scale. `runs` do not overlap.
    void add(std::span<const std::uint32_t> people, Scale scale, std::span<const MarkerRun> runs);
    void clear();

    /// Each is by cell: the alleles that rows and blocks show, and those that silence would add.
    using Visitor = std::function<void(std::uint32_t marker, Scale, std::span<const std::uint32_t> shown,
                                       std::span<const std::uint32_t> silent)>;
    /// Visits the markers in order.
    void finish(const Visitor& visit) &&;

private:
    /// By a marker's rank and by cell: how much the sum exceeds that of the marker before.
    struct Steps {
        std::vector<std::uint32_t> shown;
        std::vector<std::uint32_t> silent;
    };

    /// How many markers of this scale come before `marker`.
    [[nodiscard]] std::size_t rank(Scale scale, std::uint32_t marker) const;

    const Dictionary& dictionary_;
    std::size_t cells_;
    const std::vector<Profile>& profiles_;
    const std::vector<Sex>& sexes_;
    Zones zones_;
    std::vector<std::uint32_t> long_indels_;
    std::vector<std::uint32_t> structural_;
    std::array<Steps, kScales.size()> steps_;
};

}  // namespace bioeth::genomics
