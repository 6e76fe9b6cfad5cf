#pragma once

#include "genomics/cohort/genotype_sums.hpp"
#include "genomics/cohort/look_alikes.hpp"
#include "genomics/cohort/site_reader.hpp"
#include "genomics/cohort/substitutions.hpp"

namespace bioeth::genomics {

/// One reading of all of a cohort's files. It refers to its arguments.
class CohortPass {
public:
    /// What stays the same from one reading to the next.
    struct Setting {
        const CountRequest& request;
        MarkerFinder& finder;
        std::vector<CohortFile>& files;
        /// By person.
        const std::vector<Sex>& sexes;
        /// Null without --regions.
        const Regions* kit;
        CarrierSink& sink;
        /// The sink again, or null if only carriers are counted.
        GenotypeSums* sums;
    };

    /// The markers that are `held` wait for the end of each group. Those that are `ignored` have no carriers.
    CohortPass(const Setting& setting, const std::set<std::uint32_t>& held, std::span<const std::uint32_t> ignored,
               reading::Findings& findings);

    /// No person is in two groups.
    void read(const std::vector<std::vector<CohortFile*>>& groups);
    [[nodiscard]] const MatchEvidence& evidence() const { return evidence_; }
    /// As CarrierMerger::late().
    [[nodiscard]] const std::set<std::uint32_t>& late() const { return merger_.late(); }
    /// Completes the sums and the findings, if this reading is the last.
    void finish(std::uint32_t groups);

private:
    /// The file that is being read.
    struct Open {
        CohortFile& source;
        std::unique_ptr<VariantFile> file;
        FileKind kind;
        std::optional<IndexPlan> plan = {};
        std::set<std::string> chromosomes = {};
        std::string chrom = {};
        /// Whether a carrier's call on this chromosome may be impossible.
        bool depends_on_sex = false;
    };

    [[nodiscard]] Open open(CohortFile& source);
    void read_file(CohortFile& source);
    void read_row(Open& open);
    void read_carriers(Open& open);
    void read_genotypes(Open& open);
    /// False if the row is of no use. It is, whatever it matches, if it `speaks_of_markers`.
    [[nodiscard]] bool match(Open& open, bool speaks_of_markers);
    void add_blocks(Open& open, const Subject& subject);
    void note_overlap(std::uint32_t position, const CohortFile& source);

    Setting setting_;
    reading::Findings& findings_;
    MatchEvidence evidence_;
    RecordMatcher matcher_;
    CallScreen screen_;
    PloidyCheck ploidy_;
    std::optional<Coverage> coverage_;
    CarrierMerger merger_;
    SiteReader small_sites_;
    SiteReader structural_sites_;
    SubstitutionAssembler assembler_;
    LookAlikes look_alikes_;
    /// Where the markers lie, for files with an index.
    std::optional<Regions> marker_regions_;
    /// By marker: one more than the index of the last file that had it. Empty unless some files share people.
    std::vector<std::uint32_t> last_files_;
    bool overlap_noted_ = false;
    /// Of the current hit.
    std::vector<std::uint32_t> carriers_;
};

}  // namespace bioeth::genomics
