#include "genomics/dictionary/scoring_file.hpp"

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/stated_build.hpp"

namespace bioeth::genomics {
namespace {

char complement(char base) {
    const auto index = std::string_view{"ACGT"}.find(base);
    return index == std::string_view::npos ? 'N' : "TGCA"[index];
}

}  // namespace

bool ScoringFile::recognises(const reading::Header& header) {
    // A table with REF and ALT says more than its effect allele does.
    return header.has({"effectallele"}) &&
           (!VariantColumns::have_parts_in(header) || header.has({"otherallele", "hmpos"}));
}

ScoringFile::ScoringFile(const reading::Table& table, std::string build, Reference* reference,
                         reading::Findings& findings)
    : build_{std::move(build)}, reference_{reference}, findings_{findings}, places_{build_} {
    reading::ColumnChoice choice{table};
    effect_ = choice.take({"effectallele"});
    // Format 1 calls the other allele "reference", whichever the genome has.
    other_ = choice.take({"otherallele", "referenceallele", "noneffectallele"});
    inferred_other_ = choice.take({"hminferotherallele"});
    choose_positions(table, choice);
    if (!pos_ || (!other_ && !inferred_other_)) {
        id_ = choice.take({"id", "variantid", "variant", "varid", "snp", "snpid", "markername", "marker", "rsid"});
    }
    builds_.emplace(choice, build_);
    rsids_.emplace(choice);
    choice.report(findings_);
}

void ScoringFile::choose_positions(const reading::Table& table, reading::ColumnChoice& choice) {
    const auto harmonized = known_build(table.stated("hmposbuild").value_or(""));
    auto original = known_build(table.stated("originalgenomebuild").value_or(""));
    for (const auto& line : table.preamble()) original = original ? original : build_stated_by(line.text);
    const bool has_harmonized = table.header().has({"hmpos"});
    if (has_harmonized && harmonized == build_) {
        chrom_ = choice.take({"hmchr"});
        pos_ = choice.take({"hmpos"});
        return;
    }
    chrom_ = choice.take({"chrname", "chrom", "chr", "chromosome"});
    pos_ = choice.take({"chrposition", "pos", "position", "basepairlocation", "bp"});
    if (original == build_) return;
    if (original || has_harmonized) {
        fail(Errc::bad_input, "{} has no positions on {}: chr_position is on {}{}; get the file harmonized to {}",
             table.name(), build_, original.value_or("a build that it does not state"),
             has_harmonized ? ", and hm_pos on " + harmonized.value_or("one that it does not state") : "", build_);
    }
    findings_.warnings.push_back(
        fmt::format("{} does not state its genome build; its positions were taken to be on {}", table.name(), build_));
}

std::optional<Variant> ScoringFile::variant_in_id(const reading::Table& table) const {
    auto variant = try_parse_variant(table.cell(id_));
    if (!variant || variant->is_symbolic()) return std::nullopt;
    // An id may be older than the position beside it.
    const auto pos = table.cell(pos_);
    return is_missing(pos) || parse_whole_number(pos) == variant->pos ? variant : std::nullopt;
}

std::optional<Variant> ScoringFile::read(const reading::Table& table) {
    const auto skip = [&](std::string_view reason) {
        findings_.count_row(reason, table);
        return std::nullopt;
    };
    if (!builds_->admits(table, findings_)) return std::nullopt;
    if (auto variant = variant_in_id(table)) {
        // Ids are mostly in the order REF, ALT, but some are in the alphabet's.
        const bool is_reversed = reference_ != nullptr && !reference_->holds_ref_of(*variant) &&
                                 reference_->holds(variant->chrom, variant->pos, variant->alt);
        if (is_reversed) std::swap(variant->ref, variant->alt);
        return variant;
    }
    const auto place = places_.read(table, chrom_, pos_);
    if (!place) return skip(kNoPosition);
    const auto effect = upper(table.cell(effect_));
    const auto listed = upper(table.cell(is_missing(table.cell(other_)) ? inferred_other_ : other_));
    const auto others = is_missing(listed) ? std::vector<std::string_view>{} : words(listed, "/");
    // HLA rows mark presence and absence with P and N, so N is no base here.
    const auto is_bases = [](std::string_view allele) {
        return !allele.empty() && allele.find_first_not_of("ACGT") == std::string_view::npos;
    };
    if (!is_bases(effect) || !std::ranges::all_of(others, is_bases) || listed == effect) return skip(kNotBases);

    const bool has_reference = reference_ != nullptr && reference_->has(place->chrom);
    if (others.size() == 1) {
        Variant written{place->chrom, place->pos, std::string{others[0]}, effect};
        if (has_reference) return orient(table, std::move(written));
        if (!std::exchange(order_guessed_, true)) {
            findings_.raise(
                reading::Finding::allele_order,
                fmt::format(
                    "{} does not say which allele is REF, so each pair was ordered other_allele>effect_allele. Pass a "
                    "--reference that has its chromosomes: where the effect allele is the genome's own, this order is "
                    "wrong",
                    table.name()));
        }
        return make_variant(written.chrom, written.pos, written.ref, written.alt);
    }
    if (has_reference && effect.size() == 1) {
        const std::string base(1, reference_->base(place->chrom, place->pos));
        if (is_bases(base) && base != effect && (others.empty() || std::ranges::count(others, base) > 0)) {
            return make_variant(place->chrom, place->pos, base, effect);
        }
    }
    return skip("skipped: the other allele is missing or ambiguous, and no reference settles it");
}

std::optional<Variant> ScoringFile::orient(const reading::Table& table, Variant written) {
    auto& [chrom, pos, other, effect] = written;
    const auto fits = [&](std::string_view allele) { return reference_->holds(written.chrom, written.pos, allele); };
    // An A/T or C/G pair that fits neither way fits no better on the other strand, so it is never flipped.
    if (written.is_snv() && !fits(other) && !fits(effect)) {
        const std::string flipped_other(1, complement(other[0]));
        const std::string flipped_effect(1, complement(effect[0]));
        if (fits(flipped_other) || fits(flipped_effect)) {
            findings_.count_row("flipped to the reference's strand", table);
            other = flipped_other;
            effect = flipped_effect;
            ++flipped_;
        }
    }
    if (fits(effect) && fits(other)) {
        findings_.count_row("ambiguous between insertion and deletion, and taken as other_allele>effect_allele", table);
    } else if (fits(effect)) {
        findings_.count_row("whose effect allele is REF, so that the marker counts the other allele", table);
        std::swap(other, effect);
    }
    return make_variant(chrom, pos, other, effect);
}

}  // namespace bioeth::genomics
