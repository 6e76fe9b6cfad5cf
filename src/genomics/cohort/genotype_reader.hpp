#pragma once

#include "genomics/cohort/call_screen.hpp"
#include "genomics/cohort/carrier_merger.hpp"
#include "genomics/cohort/record_matcher.hpp"
#include "genomics/people/ploidy.hpp"

namespace bioeth::genomics {

/// What one row says of one person at one marker. With genotypes, a CarrierSink gets these in place of people, packed
/// so that each person's lie together and the last of them is the one that counts.
struct Sighting {
    enum Zygosity : std::uint8_t { none, one_copy, hemizygous, homozygous };
    static constexpr unsigned kPersonShift = 5;

    std::uint32_t person;
    /// The row has the marker's allele. Any other only shows how well the site was called.
    bool is_of_marker;
    Zygosity zygosity;
    /// 0 to 2.
    unsigned called;

    [[nodiscard]] std::uint32_t packed() const {
        return person << kPersonShift | (is_of_marker ? 16U : 0U) | unsigned{zygosity} << 2 | called;
    }
    [[nodiscard]] static Sighting unpack(std::uint32_t word) {
        return {word >> kPersonShift, (word & 16U) != 0, static_cast<Zygosity>(word >> 2 & 3U), word & 3U};
    }
};

/// Whether the current row is a gVCF's block of reference calls.
[[nodiscard]] bool is_reference_block(VariantFile& file);

/// Turns rows into Sightings: those that have a marker, those at its position, and gVCF blocks over it.
class GenotypeReader {
public:
    /// `sexes` is by person. It refers to its arguments.
    GenotypeReader(MarkerFinder& finder, const std::vector<Sex>& sexes, CarrierMerger& merger);

    /// Call it first for each row. True if the row tells how well some marker's site was called.
    [[nodiscard]] bool find_covered(VariantFile& file);
    /// For a row that `screen` has read, with its reference calls. `people` is by column.
    void add(VariantFile& file, const CallScreen& screen, const std::vector<Hit>& hits,
             const std::vector<std::uint32_t>& people);
    /// For a row that a filter leaves out: nobody is called there.
    void add_uncalled(const std::vector<std::uint32_t>& people);
    /// For a person who was found to carry a marker by its parts. Their calls have so many `alleles`, if the file
    /// tells.
    [[nodiscard]] std::uint32_t assembled(std::uint32_t marker, std::uint32_t person, bool on_every_copy,
                                          std::optional<std::size_t> alleles) const;

    void report(reading::Findings& findings) const;

private:
    void count_called(VariantFile& file, const CallScreen& screen, const std::vector<std::uint32_t>& people);
    void add_marker(std::uint32_t marker, const std::vector<Hit>& hits, VariantFile& file, const CallScreen& screen,
                    const std::vector<std::uint32_t>& people);
    void add_to_covered(const std::vector<Hit>& hits, const std::vector<std::uint32_t>& people);

    MarkerFinder& finder_;
    const std::vector<Sex>& sexes_;
    CarrierMerger& merger_;
    std::uint64_t calls_beyond_ploidy_ = 0;

    // Of the current row.
    Dictionary::Range covered_;
    Inheritance inheritance_ = Inheritance::diploid;
    /// By column.
    std::vector<std::uint8_t> called_;
    std::vector<std::uint8_t> copies_;
    std::vector<std::uint32_t> scratch_;
};

}  // namespace bioeth::genomics
