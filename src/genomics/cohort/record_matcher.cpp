#include "genomics/cohort/record_matcher.hpp"

#include "core/text.hpp"
#include "genomics/variants/structural.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

using enum MatchEvidence::Flag;

// Looking for markers that are like an allele gives only warnings. Where thousands overlap, it stops at so many.
constexpr std::uint32_t kMostAlike = 64;
/// A list of no more than this is searched one by one.
constexpr std::size_t kShortList = 16;

bool same_start(std::string_view left, std::string_view right) {
    return same_text(left.substr(0, right.size()), right.substr(0, left.size()));
}

bool is_substitution(std::string_view ref, std::string_view alt) {
    return ref.size() == alt.size() && !alt.starts_with('<');
}

/// DEL for <DEL:ME:ALU> and for a deletion that is spelled out, and INS for a long insertion. Empty for other bases.
std::string_view structural_class(std::string_view ref, std::string_view alt) {
    if (alt.starts_with('<')) {
        const auto type = parse_structural(alt).type;
        return type.starts_with("CN") ? "CNV" : type.substr(0, type.find(':'));
    }
    return alt.size() == 1 && ref.starts_with(alt) ? "DEL" : is_long_indel(ref, alt) ? "INS" : "";
}

/// A copy number may be a loss or a gain, and a duplication may be called as an insertion.
bool may_be_same_class(std::string_view left, std::string_view right) {
    return left == right || left == "CNV" || right == "CNV" ||
           (is_one_of(left, {"INS", "DUP"}) && is_one_of(right, {"INS", "DUP"}));
}

/// Whether two spans share at least half of each.
bool mostly_overlap(Span left, Span right) {
    const auto shared = std::min(left.last, right.last) + 1 - std::max(left.first, right.first);
    return 2 * shared > std::max(left.last - left.first, right.last - right.first);
}

/// Whether a row whose REF has an unclear base, such as B, could still be the marker at `site`.
bool could_hold(const Record& record, const Dictionary::Site& site) {
    return std::ranges::any_of(record.alts, [&](std::string_view alt) {
        if (alt == "." || kind_of_allele(alt) != AlleleKind::bases)
            return kind_of_allele(alt) != AlleleKind::placeholder;
        const bool only_adds_or_drops = alt.size() != record.ref.size() && same_start(alt, record.ref);
        return !only_adds_or_drops || site.alt.starts_with('<') ||
               site.alt.size() + record.ref.size() == site.ref.size() + alt.size();
    });
}

/// What the substitution `variant` does to the bases of `site`. Nothing if the two disagree on the reference.
std::optional<Piece> piece_of(const Dictionary::Site& site, const Variant& variant) {
    Piece piece{};
    bool conflicts = false;
    const auto end = std::min(site.pos + site.ref.size(), variant.pos + variant.ref.size());
    for (std::size_t pos = std::max(site.pos, variant.pos); pos < end; ++pos) {
        const auto ours = pos - site.pos;
        const auto theirs = pos - variant.pos;
        if (site.ref[ours] != variant.ref[theirs]) return std::nullopt;
        if (variant.ref[theirs] == variant.alt[theirs]) continue;
        piece.bases |= 1U << ours;
        piece.spoils = piece.spoils || site.ref[ours] == site.alt[ours];
        conflicts = conflicts || site.alt[ours] != variant.alt[theirs];
    }
    if (conflicts) piece.bases = 0;
    return piece;
}

}  // namespace

RecordMatcher::RecordMatcher(MarkerFinder& finder, MatchEvidence& evidence, const reading::Acceptance& acceptance,
                             reading::Findings& findings)
    : finder_{finder},
      dictionary_{finder.dictionary()},
      evidence_{evidence},
      acceptance_{acceptance},
      findings_{findings} {}

void RecordMatcher::match(VariantFile& file, std::uint32_t group) {
    const auto& record = file.record();
    hits_.clear();
    if (!many_hits_.empty()) many_hits_.clear();
    pieces_.clear();
    rivals_.clear();
    if (file.has_old_mitochondrion() && record.chrom == "MT" && dictionary_.markers_on("MT").last > 0) {
        file.fail_here(
            fmt::format("chrM is hg19's, of 16,571 bases, whose positions differ from those of MT in {}; "
                        "lift these rows over or leave them out",
                        dictionary_.build()));
    }
    auto& [alleles, oddity] = file.alleles();
    for (auto& allele : alleles) match_allele(allele.variant, allele.number, file);
    if (oddity != Oddity::none) account_for(oddity, file);

    if (hits_.size() > 1) std::ranges::sort(hits_);
    for (const auto position : rivals_) {
        if (!std::ranges::binary_search(hits_, position, {}, &Hit::position)) evidence_.flag(position, kRivalRow);
    }
    for (const auto [position, number] : hits_) {
        if (number == 0) evidence_.note_reversed(position, group);
    }
}

bool RecordMatcher::is_hit(std::uint32_t position, std::uint32_t number) const {
    const Hit hit{position, number};
    return many_hits_.empty() ? std::ranges::count(hits_, hit) > 0 : many_hits_.contains(hit);
}

void RecordMatcher::add_hit(std::uint32_t position, std::uint32_t number, unsigned flags) {
    if (is_hit(position, number)) return;
    evidence_.flag(position, flags);
    hits_.emplace_back() = {position, number};
    if (hits_.size() > kShortList) many_hits_.insert(many_hits_.empty() ? hits_.begin() : hits_.end() - 1, hits_.end());
}

/// Everybody with allele 0 is then a carrier, and a joint file has the row only if somebody differs. So a coordinator
/// who lists one patient's private variant backwards reads either the whole cohort or 0.
void RecordMatcher::add_reversed_hit(std::uint32_t position) {
    auto* const reference = finder_.reference();
    const bool is_marker_right = reference != nullptr && reference->holds_ref_of(dictionary_.at(position));
    add_hit(position, 0, is_marker_right ? kReversed : kReversed | kOrderUnproven);
}

void RecordMatcher::match_allele(Variant& variant, std::uint32_t number, VariantFile& file) {
    const auto earlier = hits_.size() + pieces_.size();
    if (finder_.reference() != nullptr) check_against_reference(variant, file);
    // Made before find() moves the variant.
    const bool is_plain_indel = variant.is_indel() && same_start(variant.ref, variant.alt);
    auto opposite =
        is_plain_indel ? std::optional{Variant{variant.chrom, variant.pos, variant.alt, variant.ref}} : std::nullopt;
    finder_.find(variant, positions_);
    for (const auto position : positions_) add_hit(position, number, kFound);
    if (variant.is_symbolic()) compare_ends(variant);
    shifted_.clear();
    if (variant.is_indel() && !evidence_.has_own_dictionary()) finder_.find_shifted(variant, shifted_);
    for (const auto position : shifted_) evidence_.flag(position, kShifted);
    if (opposite) match_opposite_indel(std::move(*opposite), !positions_.empty(), file);
    if (!variant.is_snv() && !structural_class(variant.ref, variant.alt).empty()) match_structural(variant, number);
    compare_at_site(variant, number, file);
    if (!variant.is_symbolic()) {
        if (!variant.is_snv() && !variant.is_indel()) match_changed_bases(variant, number);
        if (variant.is_indel() && !is_plain_indel) flag_within_complex(variant, number);
        match_compound_markers(variant, number, file);
    }
    evidence_.note_allele(hits_.size() + pieces_.size() > earlier);
}

/// AT>A may be PLINK's way to write A>AT, but is as well a deletion of its own. Only a genome without the T decides.
void RecordMatcher::match_opposite_indel(Variant opposite, bool is_marker, VariantFile& file) {
    auto* const reference = finder_.reference();
    const bool only_opposite_fits = reference != nullptr && reference->holds_ref_of(opposite) &&
                                    !reference->holds(opposite.chrom, opposite.pos, opposite.alt);
    const bool may_fit = reference == nullptr || !reference->has(opposite.chrom) || reference->holds_ref_of(opposite);
    positions_.clear();
    if (may_fit) finder_.find(opposite, positions_);
    for (const auto position : positions_) {
        const bool is_provisional = file.has_provisional_ref();
        if (is_provisional && only_opposite_fits) {
            add_reversed_hit(position);
        } else {
            evidence_.flag(position, is_provisional && !is_marker ? kMirroredByPlink : kMirrored);
        }
    }
}

void RecordMatcher::compare_at_site(const Variant& variant, std::uint32_t number, VariantFile& file) {
    const auto here = finder_.markers_at(variant.chrom, variant.pos);
    if (here.last - here.first == 1 && is_hit(here.first, number)) return;
    if (here.last - here.first <= kShortList || ++crowded_visits_[here.first] <= kShortList) {
        for (auto position = here.first; position < here.last; ++position) compare(variant, number, position, file);
        return;
    }
    // The first alleles of a crowded site have shown its REF. That leaves the markers that could change a count.
    const auto compare_with = [&](std::string_view ref, std::string_view alt) {
        if (const auto position = dictionary_.find_at(here, ref, alt)) compare(variant, number, *position, file);
    };
    compare_with(variant.alt, variant.ref);
    for (const std::string_view base : {"A", "C", "G", "T"}) {
        compare_with(base, variant.alt);
        compare_with(base, variant.ref);
    }
}

void RecordMatcher::compare(const Variant& variant, std::uint32_t number, std::uint32_t position, VariantFile& file) {
    const auto site = dictionary_.site(position);
    const bool has_same_ref = same_start(site.ref, variant.ref);
    if (!has_same_ref && site.ref == variant.alt && site.alt == variant.ref) {
        add_reversed_hit(position);
    } else if (has_same_ref || (site.ref == variant.alt && file.has_provisional_ref())) {
        // PLINK may write another allele of the marker's site the other way round too.
        evidence_.flag(position, kSameRef);
    } else if (variant.ref == "N") {
        // PLINK does not know REF where nobody has it.
        if (variant.is_snv() && site.ref.size() == 1 && site.alt == variant.alt) add_hit(position, number, kFound);
    } else if (variant.ref.front() != 'N' && site.ref != "N") {
        evidence_.flag(position, site.alt == variant.alt ? kOtherRef | kResembled : kOtherRef);
        if (is_substitution(variant.ref, variant.alt) && site.alt == variant.ref) rivals_.push_back(position);
    }
}

/// With the markers that the symbolic `variant` was just found to be.
void RecordMatcher::compare_ends(const Variant& variant) {
    const auto end = parse_structural(variant.alt).end;
    for (const auto position : positions_) {
        if (has_end(dictionary_.site(position).alt)) {
            if (!end) evidence_.flag(position, kEndAssumed);
        } else if (ends_.try_emplace(position, end).first->second != end) {
            evidence_.flag(position, kMergedEnds);
        }
    }
}

void RecordMatcher::match_structural(const Variant& variant, std::uint32_t number) {
    const auto span = span_of(variant.pos, variant.ref, variant.alt);
    const auto either_is_symbolic = [&](std::uint32_t position) {
        return variant.is_symbolic() || dictionary_.site(position).alt.starts_with('<');
    };
    positions_.clear();
    if (is_bare_deletion(variant.ref, variant.alt)) finder_.find_deletions(variant.chrom, span, positions_);
    for (const auto position : positions_) {
        if (either_is_symbolic(position)) add_hit(position, number, kFound);
    }
    // A marker that the cohort lacks is never in its own dictionary.
    if (evidence_.has_own_dictionary()) return;
    const auto kind = structural_class(variant.ref, variant.alt);
    finder_.structural_markers().find(variant.chrom, span, positions_, kMostAlike);
    for (const auto position : positions_) {
        const auto site = dictionary_.site(position);
        if (!either_is_symbolic(position) || !may_be_same_class(kind, structural_class(site.ref, site.alt))) continue;
        if (mostly_overlap(span_of(site.pos, site.ref, site.alt), span) ||
            (site.pos == variant.pos && (variant.is_symbolic() || is_long_indel(variant.ref, variant.alt)))) {
            evidence_.flag(position, kResembled);
        }
    }
}

/// Finds the SNVs that are part of a longer substitution.
void RecordMatcher::match_changed_bases(const Variant& variant, std::uint32_t number) {
    const std::string_view ref = variant.ref;
    const std::string_view alt = variant.alt;
    for (std::uint32_t offset = 0; offset < ref.size(); ++offset) {
        const auto here = finder_.markers_at(variant.chrom, variant.pos + offset);
        if (const auto position = dictionary_.find_at(here, ref.substr(offset, 1), alt.substr(offset, 1)))
            add_hit(*position, number, kFound | kRespelled);
    }
}

/// Where bases are also gained or lost, nothing says which new base stands for which old one.
void RecordMatcher::flag_within_complex(const Variant& variant, std::uint32_t number) {
    const auto last = static_cast<std::uint32_t>(span_of(variant.pos, variant.ref, variant.alt).last);
    const auto within = finder_.markers_within(variant.chrom, variant.pos, last);
    for (auto position = within.first; position < std::min(within.last, within.first + kMostAlike); ++position) {
        const auto site = dictionary_.site(position);
        if (site.alt.starts_with('<') || is_hit(position, number) ||
            !same_start(site.ref, std::string_view{variant.ref}.substr(site.pos - variant.pos))) {
            continue;
        }
        const bool may_hold = is_substitution(site.ref, site.alt)
                                  ? variant.alt.find(site.alt) != std::string::npos
                                  : site.alt.size() + variant.ref.size() == site.ref.size() + variant.alt.size();
        if (may_hold) evidence_.flag(position, kWithinOther);
    }
}

void RecordMatcher::match_compound_markers(const Variant& variant, std::uint32_t number, VariantFile& file) {
    if (finder_.complex_markers().empty() && finder_.assembled_markers().empty()) return;
    constexpr auto kLimit = reading::limits::kOverlappingSubstitutions;
    const auto span = span_of(variant.pos, variant.ref, variant.alt);
    finder_.complex_markers().find(variant.chrom, span, positions_, kMostAlike);
    for (const auto position : positions_) evidence_.flag(position, kResembled);
    // A long substitution may pass over many markers, since few of them overlap any one of its bases.
    const auto most = variant.is_indel() ? kMostAlike : kLimit + variant.ref.size();
    finder_.assembled_markers().find(variant.chrom, span, positions_, most);
    if (!variant.is_indel() && positions_.size() == most)
        file.fail_here(fmt::format("this exceeds the limit of {} overlapping substitutions of several bases", kLimit));
    for (const auto position : positions_) {
        if (is_hit(position, number) || is_hit(position, 0)) continue;
        const auto piece = variant.is_indel() ? std::nullopt : piece_of(dictionary_.site(position), variant);
        if (!piece) {
            evidence_.flag(position, kResembled);
        } else if (piece->bases != 0 || piece->spoils) {
            pieces_.push_back({position, number, piece->bases, piece->spoils});
        }
    }
}

/// Where everyone has the same allele, PLINK writes it as REF, whatever the genome has.
void RecordMatcher::match_lone_ref(VariantFile& file) {
    const auto& record = file.record();
    const auto here = finder_.markers_at(record.chrom, record.pos);
    if (here.first == here.last || kind_of_allele(record.ref) != AlleleKind::bases) return;
    const auto ref = upper(record.ref);
    for (auto position = here.first; position < here.last; ++position) {
        const auto site = dictionary_.site(position);
        if (same_start(site.ref, ref)) {
            // A lone base may as well be all that was seen of an SNV.
            const bool may_be_alt = site.alt == ref && ref.size() > 1 && file.has_provisional_ref();
            evidence_.flag(position, may_be_alt ? kMirroredByPlink : kSameRef);
        } else if (site.alt == ref) {
            add_reversed_hit(position);
        } else if (ref.front() != 'N' && site.ref != "N") {
            evidence_.flag(position, kOtherRef);
        }
    }
}

void RecordMatcher::account_for(Oddity oddity, VariantFile& file) {
    const auto& record = file.record();
    if (oddity == Oddity::no_alternate && record.alts.size() == 1 && record.alts.front() == ".") match_lone_ref(file);
    if (oddity != Oddity::no_alternate || hits_.empty()) findings_.count_row(fate_of(oddity), file);
    if (oddity < Oddity::array_code) return;

    finder_.find_touched(record, oddity == Oddity::array_code, positions_);
    if (oddity == Oddity::unreadable_ref)
        std::erase_if(positions_, [&](auto position) { return !could_hold(record, dictionary_.site(position)); });
    for (const auto position : positions_) evidence_.flag(position, kWithinOther);
    if (positions_.empty() || oddity == Oddity::array_code) return;
    const auto cause = fmt::format("{}, and the row lies on the marker {}",
                                   oddity == Oddity::unreadable_ref
                                       ? "REF holds something other than the bases A, C, G, T and N"
                                       : "ALT holds something other than bases or a symbolic allele with a sound END",
                                   printable(to_string(dictionary_.at(positions_.front()))));
    if (std::exchange(met_unreadable_, true)) return;
    findings_.raise(reading::Finding::unreadable_allele, fmt::format("{}: {}", file.where(), cause));
    reading::Findings{.raised = {findings_.raised.back()}}.require_accepted(acceptance_);
}

void RecordMatcher::check_against_reference(const Variant& variant, VariantFile& file) {
    auto* const reference = finder_.reference();
    if (variant.ref == "N") return;
    if (!reference->has(variant.chrom)) {
        if (variant.is_indel()) findings_.count_row("not left-aligned: the reference lacks the chromosome", file);
    } else if (reference->holds_ref_of(variant)) {
        evidence_.note_reference_fit(true);
    } else {
        const bool alt_fits = !variant.is_symbolic() && reference->holds(variant.chrom, variant.pos, variant.alt);
        evidence_.note_reference_fit(alt_fits && (variant.is_snv() || file.has_provisional_ref()));
        findings_.count_row("whose REF is not what the reference has", file);
    }
}

}  // namespace bioeth::genomics
