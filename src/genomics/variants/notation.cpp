#include "genomics/variants/notation.hpp"

#include "core/text.hpp"
#include "genomics/dictionary/unanchored.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/variant_columns.hpp"

namespace bioeth::genomics {
namespace {

bool is_on_accession(std::string_view text) {
    return lower(text.substr(0, 3)) == "nc_";
}

bool is_genomic_hgvs(std::string_view text) {
    const auto colon = text.find(':');
    return colon != std::string_view::npos && is_one_of(lower(text.substr(colon + 1, 2)), {"g.", "m."});
}

/// HGVS and SPDI may give their number in place of the bases that go.
std::string stated_bases(std::string_view bases_or_number) {
    return parse_digits(bases_or_number) || bases_or_number == "-" ? "" : upper(bases_or_number);
}

/// From what follows "g.", in upper case.
std::optional<Change> parse_hgvs_change(const std::string& chrom, std::string_view text) {
    const auto verb_at = std::min(text.find_first_not_of("0123456789_"), text.size());
    const auto ends = split(text.substr(0, verb_at), '_');
    const auto first = parse_digits<std::uint32_t>(ends.front()).value_or(0);
    const auto last = parse_digits<std::uint32_t>(ends.back()).value_or(0);
    const auto verb = text.substr(verb_at, 3);
    const auto rest = text.substr(verb_at + verb.size());
    if (ends.size() > 2 || first == 0 || first > last || last > kMaxPosition) return std::nullopt;
    if (verb == "INS" && last == first + 1 && !rest.empty()) return Change{chrom, last, 0, {}, std::string{rest}};
    if (!is_one_of(verb, {"DEL", "DUP"}) || rest.ends_with("INS")) return std::nullopt;

    const auto insertion = verb == "DEL" ? rest.find("INS") : std::string_view::npos;
    const auto deleted = rest.substr(0, insertion);
    const auto length = last - first + 1;
    if (!deleted.empty() && parse_digits(deleted).value_or(deleted.size()) != length) return std::nullopt;
    const auto inserted = insertion == std::string_view::npos ? std::string_view{} : rest.substr(insertion + 3);
    return Change{chrom, first, length, stated_bases(deleted), std::string{inserted}, verb == "DUP"};
}

std::vector<Variant> with_rsid(std::string_view text, const Dictionary* panel) {
    std::vector<Variant> variants;
    const auto number = parse_rsid(text);
    if (panel == nullptr || !number) return variants;
    for (const auto position : panel->find_rsid(*number)) variants.push_back(panel->at(position));
    return variants;
}

[[noreturn]] void fail_on_rsid(std::string_view text, const Dictionary* panel) {
    if (panel == nullptr || !panel->has_rsids()) {
        fail(Errc::bad_input, "'{}' is an rsID, and this dataset knows none, since {}; give the position and alleles",
             printable(text), panel == nullptr ? "it has no panel" : "its panel was built without them");
    }
    fail(Errc::not_in_panel,
         "no variant of this dataset's panel has the rsID {}, though it may be there without one; nothing was sent",
         printable(text));
}

}  // namespace

bool has_variant_form(std::string_view text) {
    text = trim(text);
    return is_on_accession(text) || is_genomic_hgvs(text) || is_rsid(text) || try_parse_variant(text);
}

std::vector<Variant> variants_named(std::string_view text, const Naming& naming) {
    text = trim(text);
    if (auto variant = try_parse_variant(text)) return {std::move(*variant)};
    if (is_rsid(text)) {
        auto variants = with_rsid(text, naming.panel);
        if (variants.empty()) fail_on_rsid(text, naming.panel);
        return variants;
    }
    auto notated = NotationReader{naming, fmt::format("'{}'", printable(text))}.read(text);
    if (!notated) return {parse_variant(text)};
    if (notated->variant) return {std::move(*notated->variant)};
    if (notated->fate != kUnspelled)
        fail(Errc::bad_input, "'{}' is not a variant{}", printable(text),
             notated->fate.substr(notated->fate.find(':')));
    fail(Errc::bad_input,
         "'{}' leaves out bases, and may stand to the right of where VCF has it. That takes a --reference with the {} "
         "genome; or give both alleles in full, as in VCF. Nothing was sent",
         printable(text), naming.build);
}

std::optional<std::uint32_t> parse_rsid(std::string_view text) {
    return is_rsid(text) ? parse_digits<std::uint32_t>(text.substr(2)) : std::nullopt;
}

void add_by_rsid(std::string_view rsid, const Naming& naming, const reading::Table& table, reading::Findings& findings,
                 std::vector<Variant>& variants) {
    const auto found = with_rsid(rsid, naming.panel);
    variants.insert(variants.end(), found.begin(), found.end());
    if (found.empty())
        findings.count_row(naming.panel == nullptr ? kNoPosition : "skipped: an rsID that the panel does not have",
                           table);
}

std::optional<std::string> NotationReader::chromosome(std::string_view sequence) const {
    const auto bracket = sequence.ends_with(')') ? sequence.find('(') : std::string_view::npos;
    const auto written = sequence.substr(0, bracket);
    const auto name = is_on_accession(written) ? upper(written) : std::string{written};
    auto chrom = canonical_chromosome(name);
    if (!chrom || !is_main_chromosome(*chrom)) return std::nullopt;
    // An accession's version fixes the build, so one that is not known cannot be placed.
    const auto build = build_of_contig(name, 0);
    if (*chrom != "MT" && name.find('.') != std::string::npos && !build) return std::nullopt;
    if (build && *build != naming_.build) {
        fail(Errc::bad_input, "{}: {} is on {}, but the variants here are on {}; positions are not converted", where_,
             name, *build, naming_.build);
    }
    if (bracket != std::string_view::npos) require_named_build(sequence.substr(bracket), where_, naming_.build);
    return chrom;
}

Notated NotationReader::complete(const Change& change) const {
    auto notated = change.spelled_out(naming_.reference);
    if (naming_.panel == nullptr) return notated;
    // Even with its bases stated, a duplication stands at the right end of its repeat.
    const bool has_genome = naming_.reference != nullptr && naming_.reference->has(change.chrom);
    if (notated.fate != kUnspelled && (has_genome || !change.is_duplication || !notated.variant)) return notated;
    const auto position = find_change(*naming_.panel, change);
    return position ? Notated{naming_.panel->at(*position)} : Notated{std::nullopt, kUnspelled};
}

std::optional<Notated> NotationReader::read(std::string_view text) const {
    const auto colon = text.find(':');
    if (colon == std::string_view::npos) return std::nullopt;
    if (!is_genomic_hgvs(text))
        return is_on_accession(text) && chromosome(text.substr(0, colon)) ? read_spdi(text) : std::nullopt;
    const auto chrom = chromosome(text.substr(0, colon));
    if (!chrom) return std::nullopt;
    const auto place = upper(text.substr(colon + 1));
    if (auto substitution = try_parse_variant(*chrom + ':' + place)) return Notated{std::move(substitution)};
    const auto change = parse_hgvs_change(*chrom, std::string_view{place}.substr(2));
    return change ? std::optional{complete(*change)} : std::nullopt;
}

std::optional<Notated> NotationReader::read_spdi(std::string_view text) const {
    // ClinVar classifies such a haplotype as a whole.
    if (text.find('|') != std::string_view::npos) return Notated{std::nullopt, "skipped: several variants in one cell"};
    const auto parts = split(text, ':');
    const auto before = parts.size() == 4 ? parse_digits<std::uint32_t>(parts[1]) : std::nullopt;
    if (!before || *before >= kMaxPosition) return std::nullopt;
    const auto chrom = chromosome(parts[0]);
    if (!chrom) return Notated{std::nullopt, kNoPosition};
    const auto deleted = stated_bases(parts[2]);
    const auto length = parse_digits<std::uint32_t>(parts[2]).value_or(static_cast<std::uint32_t>(deleted.size()));
    if (deleted.empty() && length == 0 && !is_one_of(parts[2], {"", "0", "-"})) return std::nullopt;
    auto notated = complete({*chrom, *before + 1, length, deleted, parts[3] == "-" ? "" : upper(parts[3])});
    if (notated.variant) notated.fate = "read as SPDI, which counts from zero, so that each position is one higher";
    return notated;
}

}  // namespace bioeth::genomics
