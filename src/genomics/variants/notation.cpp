#include "genomics/variants/notation.hpp"

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/variant_columns.hpp"

namespace bioeth::genomics {

std::optional<Variant> Notated::take(const reading::Table& table, reading::Findings& findings) && {
    if (!fate.empty()) findings.count_row(fate, table);
    return std::move(variant);
}

std::optional<std::string> NotationReader::chromosome(std::string_view sequence) const {
    const auto bracket = sequence.ends_with(')') ? sequence.find('(') : std::string_view::npos;
    const auto name = sequence.substr(0, bracket);
    auto chrom = canonical_chromosome(name);
    if (!chrom || !is_main_chromosome(*chrom)) return std::nullopt;
    // An accession's version fixes the build, so one that is not known cannot be placed.
    if (*chrom != "MT" && name.find('.') != std::string_view::npos && !build_of_contig(name, 0)) return std::nullopt;
    require_build(table_.name(), name, 0, build_);
    if (bracket != std::string_view::npos) require_named_build(sequence.substr(bracket), table_.where(), build_);
    return chrom;
}

Notated NotationReader::spell_out(const std::string& chrom, const Change& change) const {
    constexpr std::uint32_t kLongestLookedUp = 10'000;
    constexpr std::string_view kUnspelled =
        "skipped: HGVS or SPDI leaves out bases, which takes a --reference that has the place";
    const bool is_counted = change.deleted.empty() || parse_digits(change.deleted);
    std::string gone{is_counted ? std::string_view{} : change.deleted};
    if (is_counted && change.length > kLongestLookedUp)
        return {std::nullopt, "skipped: HGVS or SPDI leaves out over 10,000 bases"};
    while (gone.size() < change.length) {
        gone += reference_ != nullptr ? reference_->base(chrom, change.first + gone.size()) : '\0';
        if (gone.back() == '\0') return {std::nullopt, kUnspelled};
    }
    const auto come = change.is_duplication ? gone + gone : std::string{change.inserted};
    if (gone == come || kind_of_allele(gone + come) != AlleleKind::bases) return {std::nullopt, kNotBases};
    if (!gone.empty() && !come.empty()) {
        auto variant = make_variant(chrom, change.first, gone, come);
        return variant ? Notated{std::move(variant)} : Notated{std::nullopt, kNotBases};
    }
    const auto pos = gone.empty() ? change.first - 1 : change.first;
    auto variant = reference_ != nullptr ? anchor(*reference_, chrom, pos, gone, come) : std::nullopt;
    return variant ? Notated{std::move(variant)} : Notated{std::nullopt, kUnspelled};
}

std::optional<NotationReader::Change> NotationReader::parse_hgvs_change(std::string_view text) {
    const auto verb_at = std::min(text.find_first_not_of("0123456789_"), text.size());
    const auto ends = split(text.substr(0, verb_at), '_');
    const auto first = parse_digits<std::uint32_t>(ends.front()).value_or(0);
    const auto last = parse_digits<std::uint32_t>(ends.back()).value_or(0);
    const auto verb = text.substr(verb_at, 3);
    const auto rest = text.substr(verb_at + verb.size());
    if (ends.size() > 2 || first == 0 || first > last || last > kMaxPosition) return std::nullopt;
    if (verb == "INS" && last == first + 1 && !rest.empty()) return Change{last, 0, {}, rest};
    if (!is_one_of(verb, {"DEL", "DUP"}) || rest.ends_with("INS")) return std::nullopt;

    const auto insertion = verb == "DEL" ? rest.find("INS") : std::string_view::npos;
    const Change change{first, last - first + 1, rest.substr(0, insertion),
                        insertion == std::string_view::npos ? std::string_view{} : rest.substr(insertion + 3),
                        verb == "DUP"};
    const auto stated_length = parse_digits(change.deleted).value_or(change.deleted.size());
    return change.deleted.empty() || stated_length == change.length ? std::optional{change} : std::nullopt;
}

std::optional<Notated> NotationReader::read(std::string_view text) const {
    const auto colon = text.find(':');
    if (colon == std::string_view::npos) return std::nullopt;
    const auto place = upper(text.substr(colon + 1));
    if (!place.starts_with("G.") && !place.starts_with("M."))
        return text.starts_with("NC_") && chromosome(text.substr(0, colon)) ? read_spdi(text) : std::nullopt;
    const auto chrom = chromosome(text.substr(0, colon));
    if (!chrom) return std::nullopt;
    if (auto substitution = try_parse_variant(*chrom + ':' + place)) return Notated{std::move(substitution)};
    const auto change = parse_hgvs_change(std::string_view{place}.substr(2));
    return change ? std::optional{spell_out(*chrom, *change)} : std::nullopt;
}

std::optional<Notated> NotationReader::read_spdi(std::string_view text) const {
    // ClinVar classifies such a haplotype as a whole.
    if (text.find('|') != std::string_view::npos) return Notated{std::nullopt, "skipped: several variants in one cell"};
    const auto parts = split(text, ':');
    const auto before = parts.size() == 4 ? parse_digits<std::uint32_t>(parts[1]) : std::nullopt;
    if (!before || *before >= kMaxPosition) return std::nullopt;
    const auto chrom = chromosome(parts[0]);
    if (!chrom) return Notated{std::nullopt, kNoPosition};
    const auto length = parse_digits<std::uint32_t>(parts[2]).value_or(static_cast<std::uint32_t>(parts[2].size()));
    auto notated = spell_out(*chrom, {*before + 1, length, parts[2], parts[3]});
    if (notated.variant) notated.fate = "read as SPDI, which counts from zero, so that each position is one higher";
    return notated;
}

}  // namespace bioeth::genomics
