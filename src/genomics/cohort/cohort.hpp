#pragma once

#include "genomics/cohort/carrier_merger.hpp"
#include "genomics/cohort/counting.hpp"
#include "genomics/cohort/marker_finder.hpp"
#include "genomics/people/profiles.hpp"
#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// The genotypes of one hospital, in any number of files. A sample name is one person, in whichever files it occurs,
/// and so are the samples that a sheet gives to one. Every failure is Errc::bad_input.
class Cohort {
public:
    /// Reads the headers, and the files about people. `first` is the first of the request's files, already open.
    Cohort(CountRequest request, reading::InputFile first, const Dictionary& dictionary, const CellLayout& layout,
           reading::Findings& findings);

    /// Of the people who are counted. A sink gets indices into this.
    [[nodiscard]] const std::vector<Profile>& profiles() const { return profiles_; }
    [[nodiscard]] const std::vector<Sex>& sexes() const { return sexes_; }
    [[nodiscard]] bool has_plink_set() const { return has_plink_set_; }
    /// Under differential privacy, unless all of the person's files are gVCFs of theirs alone. In a joint
    /// file, one carrier's row shows everybody else's missing calls.
    [[nodiscard]] bool counts_as_called(std::uint32_t person) const {
        return !assumed_called_.empty() && assumed_called_[person];
    }
    /// Tells `sink` who carries each marker. Call it once.
    void scan(CarrierSink& sink, reading::Findings& findings);

private:
    struct Part {
        fs::path path;
        /// A pipe stays open from its header on.
        std::unique_ptr<VariantFile> pipe;
        /// By column: an index into profiles_, or Roster::kLeftOut.
        std::vector<std::uint32_t> people;
        std::size_t header_hash;
        std::uint32_t group = 0;
        /// The same for parts that share sample names.
        std::size_t name_group = 0;
    };
    struct Pass;

    /// `samples` is by part and column, as Part::people is.
    void group_parts(const std::vector<std::vector<std::uint32_t>>& samples, reading::Findings& findings);
    [[nodiscard]] bool is_own_gvcf(Part& part) const;
    void choose_who_counts_as_called(reading::Findings& findings);
    void note_overlap(std::uint32_t position, std::size_t index, reading::Findings& findings);
    void scan_row(VariantFile& file, std::size_t index, Pass& pass, reading::Findings& findings);
    void scan_part(std::size_t index, Pass& pass, reading::Findings& findings);
    [[nodiscard]] std::unique_ptr<VariantFile> reopen(Part& part) const;
    [[nodiscard]] std::optional<IndexPlan> narrow(VariantFile& file);

    CountRequest request_;
    MarkerFinder finder_;
    std::optional<Regions> regions_;
    bool has_genotypes_;
    bool has_plink_set_ = false;
    std::vector<Profile> profiles_;
    std::vector<Sex> sexes_;
    std::vector<bool> assumed_called_;
    std::vector<Part> parts_;
    /// Indices into parts_. No person is in two groups.
    std::vector<std::vector<std::size_t>> groups_;
    /// By marker: one more than the last part that had it. Empty unless some files share people.
    std::vector<std::uint32_t> last_parts_;
    bool overlap_noted_ = false;
};

}  // namespace bioeth::genomics
