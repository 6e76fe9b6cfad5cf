#pragma once

#include <set>

#include "genomics/cohort/counting.hpp"
#include "genomics/variants/file_index.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

/// What a cohort's rows have shown of each marker, and what the user must be told of it.
class MatchEvidence {
public:
    enum Flag : std::uint16_t {
        kFound = 1 << 0,
        /// A row's REF is the marker's ALT, so its allele 0 is counted.
        kReversed = 1 << 1,
        kSameRef = 1 << 2,
        kOtherRef = 1 << 3,
        /// Another row at the site makes allele 0 stand for more than the marker's ALT.
        kRivalRow = 1 << 4,
        /// Found as part of a longer substitution, or put together from shorter ones.
        kRespelled = 1 << 5,
        /// Some people have every part of it, but perhaps not on one chromosome.
        kUnphased = 1 << 6,
        /// A row has the opposite indel.
        kMirrored = 1 << 7,
        /// So has a row whose REF is provisional, and which is no marker itself.
        kMirroredByPlink = 1 << 8,
        /// It overlaps a complex or unreadable allele.
        kWithinOther = 1 << 9,
        /// A row has part of it, its ALT beside another REF, or a structural variant like it.
        kResembled = 1 << 10,
        /// It is structural and has no end, and rows with different ends were counted for it.
        kMergedEnds = 1 << 11,
        /// It has an end, and a row without one was counted for it.
        kEndAssumed = 1 << 12,
        /// It is kReversed, and no reference shows that the marker has the genome's order.
        kOrderUnproven = 1 << 13,
        /// A row seems to have it elsewhere in its repeat.
        kShifted = 1 << 14,
    };

    MatchEvidence(const Dictionary& dictionary, const CountRequest& request);

    [[nodiscard]] bool has_own_dictionary() const { return has_own_dictionary_; }
    void flag(std::uint32_t position, unsigned flags) {
        flags_[position] = static_cast<std::uint16_t>(flags_[position] | flags);
        met_ |= flags;
    }
    void note_chromosome(const std::string& chrom) { chromosomes_.insert(chrom); }
    void note_allele(bool is_matched);
    void note_reference_fit(bool fits) { ++(fits ? fitting_reference_ : unlike_reference_); }
    /// `group` numbers the set of people that the row's file belongs to, and never falls.
    void note_reversed(std::uint32_t position, std::uint32_t group);
    /// Accounts for the records that an index let us pass over.
    void pass_over(const IndexPlan& plan, std::uint64_t records_read);

    /// The markers that were hit on allele 0 but cannot be counted so: some group has no row for them, or a second row
    /// at their site makes 0 stand for that row's allele too.
    [[nodiscard]] std::vector<std::uint32_t> unsettled(std::uint32_t groups) const;
    /// Why the cohort seems to be on another build, if it does.
    [[nodiscard]] std::optional<reading::Findings::Raised> other_build() const;
    void report(std::uint32_t groups, reading::Findings& findings) const;

private:
    struct Groups {
        std::uint32_t count = 0;
        std::uint32_t last = 0;
    };

    /// How many markers have some flag of `any` and no flag of `none`.
    [[nodiscard]] std::uint64_t markers_with(unsigned any, unsigned none = 0) const;
    /// If there are such markers, "3 markers, such as 1:5:A>C, " and `fate`.
    [[nodiscard]] std::optional<std::string> tell_of(unsigned any, unsigned none, std::string_view fate) const;
    void report_swaps(const std::vector<std::uint32_t>& left_out, reading::Findings& findings) const;
    void report_spellings(reading::Findings& findings) const;
    void report_unmatched(reading::Findings& findings) const;

    const Dictionary& dictionary_;
    bool has_reference_;
    bool has_own_dictionary_;
    std::vector<std::uint16_t> flags_;
    /// The flags that any marker has. Most are rare, and this spares a search for each.
    unsigned met_ = 0;
    std::map<std::uint32_t, Groups> reversed_;
    std::set<std::string> chromosomes_;
    std::uint64_t alleles_ = 0;
    std::uint64_t alleles_matched_ = 0;
    std::uint64_t fitting_reference_ = 0;
    std::uint64_t unlike_reference_ = 0;
};

/// Completes "3 markers ...".
inline constexpr std::string_view kShiftedFate =
    "seem to be written at another place in their repeat, by an input that is not left-aligned, and those carriers "
    "were not counted; pass a --reference";

/// Of the dictionary's chromosomes that are not among the `chromosomes` that a cohort has rows on.
void report_absent_chromosomes(const Dictionary& dictionary, const std::set<std::string>& chromosomes,
                               reading::Findings& findings);

/// Notes how many markers matched, and raises a match that chance could give. `offered` is the number of variants in
/// the hospital's files, and `offered_matched` of those that are markers.
void report_marker_match(std::uint64_t matched, std::uint64_t markers, std::uint64_t offered_matched,
                         std::uint64_t offered, reading::Findings& findings);

}  // namespace bioeth::genomics
