#include "genomics/cohort/match_evidence.hpp"

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"

namespace bioeth::genomics {
namespace {

using reading::Finding;

/// A small panel covers little of a genome and a small cohort little of a large panel, so a match is poor only when it
/// is under one in this many of both.
constexpr std::uint64_t kPoorMatch = 20;
/// A few rare markers may well be absent from a few rows. With this many of each, some site should be shared.
constexpr std::uint64_t kMany = 100;

}  // namespace

void report_absent_chromosomes(const Dictionary& dictionary, const std::set<std::string>& chromosomes,
                               reading::Findings& findings) {
    std::vector<std::string> absent;
    for (const auto& [chrom, markers] : dictionary.chromosomes()) {
        if (!chromosomes.contains(chrom)) absent.push_back(chrom);
    }
    if (absent.empty()) return;
    // A cohort of women has no Y, and many pipelines call neither MT nor other contigs.
    findings.raise_or_warn(chromosome_less(absent.front(), "Y"), Finding::missing_chromosome,
                           fmt::format("the cohort has no rows on {} chromosomes whose markers then count as 0: {}",
                                       absent.size(), printable(join(absent, " "))));
}

void report_marker_match(std::uint64_t matched, std::uint64_t markers, std::uint64_t offered_matched,
                         std::uint64_t offered, reading::Findings& findings) {
    findings.notes.push_back(fmt::format("{} of {} markers matched", matched, markers));
    if (matched == 0) {
        findings.raise(
            Finding::poor_match,
            fmt::format("the match is implausibly poor, and nothing matched: {}",
                        offered == 0
                            ? "the input has no variants"
                            : "no variant of the input is in the dictionary; check the genome build and the files"));
    } else if (matched * kPoorMatch < markers && offered_matched * kPoorMatch < offered) {
        findings.raise(Finding::poor_match,
                       fmt::format("the match is implausibly poor: only {} of {} markers matched, among {} variants; "
                                   "check the genome build and the files",
                                   matched, markers, offered));
    }
}

MatchEvidence::MatchEvidence(const Dictionary& dictionary, const CountRequest& request)
    : dictionary_{dictionary},
      has_reference_{request.reference.has_value()},
      has_own_dictionary_{request.has_own_dictionary},
      flags_(dictionary.size()) {}

void MatchEvidence::note_allele(bool is_matched) {
    ++alleles_;
    if (is_matched) ++alleles_matched_;
}

void MatchEvidence::note_reversed(std::uint32_t position, std::uint32_t group) {
    auto& seen = reversed_[position];
    if (seen.count == 0 || seen.last != group) seen = {seen.count + 1, group};
}

void MatchEvidence::pass_over(const IndexPlan& plan, std::uint64_t records_read) {
    alleles_ += plan.records - std::min(plan.records, records_read);
    chromosomes_.insert(plan.chromosomes.begin(), plan.chromosomes.end());
}

std::uint64_t MatchEvidence::markers_with(unsigned any, unsigned none) const {
    if ((any & met_) == 0) return 0;
    return std::ranges::count_if(flags_, [=](unsigned flags) { return (flags & any) != 0 && (flags & none) == 0; });
}

std::vector<std::uint32_t> MatchEvidence::unsettled(std::uint32_t groups) const {
    std::vector<std::uint32_t> positions;
    for (const auto& [position, seen] : reversed_) {
        // Where other rows have the marker as it is, the dictionary is right, and no row means no carrier.
        const bool lacks_rows = seen.count < groups && (flags_[position] & kFound) == 0;
        if (lacks_rows || (flags_[position] & kRivalRow) != 0) positions.push_back(position);
    }
    return positions;
}

std::optional<reading::Findings::Raised> MatchEvidence::other_build() const {
    const auto describe = [this](std::uint64_t agreeing, std::uint64_t differing, std::string_view expected) {
        return reading::Findings::Raised{
            Finding::other_build,
            fmt::format("the cohort's REF bases differ from {} at {} of {} sites: the {} is on {}, and the "
                        "cohort seems to be on another build, such as {}",
                        expected, differing, agreeing + differing, has_own_dictionary_ ? "dataset" : "dictionary",
                        dictionary_.build(), likely_other_build(dictionary_.build()))};
    };
    if (suggests_another_build(fitting_reference_, unlike_reference_)) {
        return describe(fitting_reference_, unlike_reference_, "the reference's");
    }
    constexpr unsigned kAgrees = kFound | kReversed | kSameRef;
    const auto agreeing = markers_with(kAgrees);
    const auto differing = markers_with(kOtherRef, kAgrees);
    if (suggests_another_build(agreeing, differing)) return describe(agreeing, differing, "the dictionary's");
    if (agreeing == 0 && dictionary_.size() >= kMany && alleles_ >= kMany) {
        return reading::Findings::Raised{
            Finding::poor_match,
            fmt::format(
                "nothing matched among {} variants and {} markers: the dictionary is on {}, and the cohort may be on "
                "another build, such as {}, or cover other regions",
                alleles_, dictionary_.size(), dictionary_.build(), likely_other_build(dictionary_.build()))};
    }
    return std::nullopt;
}

void MatchEvidence::report(std::uint32_t groups, reading::Findings& findings) const {
    findings.chromosomes = chromosomes_;
    const auto left_out = unsettled(groups);
    const auto matched = markers_with(kFound | kReversed) - left_out.size();
    if (!has_own_dictionary_) report_marker_match(matched, dictionary_.size(), alleles_matched_, alleles_, findings);
    report_swaps(left_out, findings);
    if (const auto conflicts = markers_with(kOtherRef, kFound | kReversed | kSameRef); conflicts > 0) {
        findings.warnings.push_back(fmt::format(
            "{} markers count as 0 because the cohort has another REF at their position, as on the other strand",
            conflicts));
    }
    report_spellings(findings);
    if (matched > 0) report_unmatched(findings);
}

std::optional<std::string> MatchEvidence::tell_of(unsigned any, unsigned none, std::string_view fate) const {
    if ((any & met_) == 0) return std::nullopt;
    const auto first =
        std::ranges::find_if(flags_, [=](unsigned flags) { return (flags & any) != 0 && (flags & none) == 0; });
    if (first == flags_.end()) return std::nullopt;
    const auto example = dictionary_.at(static_cast<std::uint32_t>(first - flags_.begin()));
    return fmt::format("{} markers, such as {}, {}", markers_with(any, none), printable(to_string(example)), fate);
}

void MatchEvidence::report_swaps(const std::vector<std::uint32_t>& left_out, reading::Findings& findings) const {
    if (const auto text = tell_of(kOrderUnproven, 0,
                                  "have REF and ALT swapped in the cohort, and no reference shows that the dictionary "
                                  "is right. If it is not, one person's row makes carriers of everybody, and the count "
                                  "gives that person away; pass --reference, or have the dictionary built with one")) {
        findings.raise(Finding::swapped_marker, *text);
    }
    if (const auto text =
            tell_of(kReversed, kOrderUnproven,
                    "have REF and ALT swapped in the cohort, so the carriers of each marker's own ALT were counted; "
                    "`plink2 --ref-from-fa` or `bcftools norm --check-ref s` restores REF")) {
        findings.raise(Finding::swapped_cohort, *text);
    }
    if (left_out.empty()) return;
    findings.raise(
        Finding::allele_order,
        fmt::format("{} markers, such as {}, have REF and ALT swapped in the cohort, whose rows do not tell who "
                    "carries REF, so they count as 0; put the dictionary and the cohort on the same reference",
                    left_out.size(), printable(to_string(dictionary_.at(left_out.front())))));
}

void MatchEvidence::report_spellings(reading::Findings& findings) const {
    constexpr unsigned kCounted = kFound | kReversed;
    const auto warn_of = [&](unsigned any, unsigned none, std::string_view fate) {
        if (const auto text = tell_of(any, none, fate)) findings.warnings.push_back(*text);
    };
    if (const auto text =
            tell_of(kRespelled, 0, "were counted within longer substitutions, or put together from shorter ones"))
        findings.notes.push_back(*text);
    if (const auto text = tell_of(
            kMirroredByPlink, kCounted,
            "count as 0, but may be indels that PLINK wrote reversed, with REF and ALT swapped; restore REF from the "
            "original calls (`plink2 --ref-allele`). A --reference settles only those outside repeats")) {
        findings.raise(Finding::allele_order, *text);
    }
    warn_of(kUnphased, 0,
            "have people with every part of the substitution, but in no known phase; those people were not counted");
    warn_of(kMirrored, kCounted | kMirroredByPlink,
            "count as 0, though the cohort has the reversed indel, which was taken for another variant");
    warn_of(kWithinOther, 0,
            "overlap a complex or unreadable allele that may hold them, whose carriers were not counted");
    warn_of(kResembled, kCounted,
            "count as 0, though they overlap alleles that may be the same change in parts, or with another REF or "
            "other ends");
    warn_of(kEndAssumed, 0, "were matched by type and start alone, since the cohort's rows state no END");
    if (has_own_dictionary_) return;
    if (const auto text = tell_of(kShifted, 0, kShiftedFate)) findings.raise(Finding::not_left_aligned, *text);
    warn_of(kMergedEnds, 0,
            "state no end, so structural variants with different END were merged in them; build the dictionary anew "
            "from a file with END");
}

void MatchEvidence::report_unmatched(reading::Findings& findings) const {
    report_absent_chromosomes(dictionary_, chromosomes_, findings);
    std::uint64_t indels = 0;
    for (const auto& [chrom, markers] : dictionary_.chromosomes()) {
        if (has_reference_ || !chromosomes_.contains(chrom)) continue;
        for (auto position = markers.first; position < markers.last; ++position) {
            if ((flags_[position] & kFound) != 0) continue;
            const auto site = dictionary_.site(position);
            if (site.ref.size() != site.alt.size() && !site.alt.starts_with('<')) ++indels;
        }
    }
    if (indels > 0) {
        findings.warnings.push_back(
            fmt::format("{} indel markers were not found as spelled; with --reference, they match wherever in a repeat "
                        "they are written",
                        indels));
    }
}

}  // namespace bioeth::genomics
