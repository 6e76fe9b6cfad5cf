#include "gateway/request/allele.hpp"

#include "core/text.hpp"
#include "genomics/dictionary/unanchored.hpp"
#include "genomics/variants/assembly.hpp"

namespace bioeth::gateway {
namespace {

using namespace genomics;

/// Also reads NCBI's accessions of the human assembly, whose versions count the patches of both builds.
std::string parse_assembly(const std::string& name) {
    const auto series = upper(name.substr(0, name.find('.')));
    const auto version = parse_digits(name.substr(name.find('.') + 1)).value_or(0);
    if (series == "GCF_000001405" && version >= 13) return version <= 25 ? "GRCh37" : "GRCh38";
    if (series == "GCA_000001405" && version >= 1) return version <= 14 ? "GRCh37" : "GRCh38";
    return parse_build(name);
}

void read_reference_name(std::string name, Allele& allele) {
    constexpr std::string_view kPrefix = "refseq:";
    if (lower(name).starts_with(kPrefix)) name.erase(0, kPrefix.size());
    auto [chrom, build] = parse_sequence(name);
    allele.chrom = std::move(chrom);
    if (build) allele.builds.push_back(std::move(*build));
}

std::string parse_bases(const std::string& field, const std::string& text) {
    auto bases = text == "-" ? "" : upper(text);
    const bool symbolic = field == "alternateBases" && kind_of_allele(bases) == AlleleKind::symbolic;
    if (!symbolic && bases.find_first_not_of("ACGT") != std::string::npos) {
        refuse_query(
            fmt::format("{} '{}' holds a wildcard or something else that is not A, C, G or T", field, printable(text)));
    }
    return bases;
}

}  // namespace

void refuse_query(const std::string& cause) {
    fail(Errc::bad_input,
         "{}. Only sequence, range and gene queries are supported: referenceName with one start and either "
         "referenceBases and alternateBases or one end; or genomicAlleleShortForm; or geneId",
         cause);
}

Allele Allele::parse_parts(const VariantFields& fields) {
    const auto field = [&](const std::string& name) { return fields.at(name).front(); };
    Allele allele{};
    if (fields.contains("assemblyId")) allele.builds.push_back(parse_assembly(field("assemblyId")));
    if (fields.contains("referenceName")) read_reference_name(field("referenceName"), allele);
    if (fields.contains("start")) {
        const auto start = parse_digits(field("start"));
        if (!start || *start >= kMaxPosition) {
            fail(Errc::bad_input, "start must be a whole number from 0 to {}, not '{}'", kMaxPosition - 1,
                 printable(field("start")));
        }
        allele.start = static_cast<std::uint32_t>(*start);
    }
    if (fields.contains("alternateBases")) allele.alt = parse_bases("alternateBases", field("alternateBases"));
    if (fields.contains("referenceBases")) allele.ref = parse_bases("referenceBases", field("referenceBases"));
    return allele;
}

Allele Allele::parse(const VariantFields& fields) {
    for (const std::string name : {"referenceName", "start", "alternateBases"}) {
        if (!fields.contains(name)) refuse_query(name + " is missing");
    }
    auto allele = parse_parts(fields);
    if (!allele.ref && (allele.alt.empty() || allele.alt.starts_with('<'))) refuse_query("referenceBases is missing");
    if (allele.ref == allele.alt) refuse_query("referenceBases and alternateBases are the same");
    return allele;
}

void Allele::require_build(const std::string& build) const {
    for (const auto& named : builds) require_dataset_build(named, build);
}

Change Allele::change() const {
    return {chrom, start + 1, static_cast<std::uint32_t>((ref ? *ref : alt).size()), ref.value_or(""), alt};
}

std::optional<Variant> Allele::as_structural() const {
    if (!alt.starts_with('<')) return std::nullopt;
    // With no base of its own, it starts after the base before, which callers write as N.
    const bool has_base = !ref.value_or("").empty();
    return make_variant(chrom, start + (has_base ? 1 : 0), has_base ? *ref : "N", alt);
}

Variant Allele::spelled_out(Reference* reference) const {
    if (auto variant = as_structural()) return std::move(*variant);
    if (!ref && alt.size() > 1) refuse_query("referenceBases is missing, and several bases could be an insertion");
    auto [variant, fate] = change().spelled_out(reference);
    if (variant) return std::move(*variant);
    if (fate != kUnspelled) refuse_query("alternateBases is no other allele than the genome's");
    fail(Errc::bad_input,
         "this dataset has no panel to take bases from, and the gateway no --reference with this place; give "
         "referenceBases and alternateBases in full, as in VCF");
}

std::optional<std::uint32_t> Allele::find_in(const Dictionary& dictionary) const {
    const auto structural = as_structural();
    return structural ? dictionary.find(*structural) : find_change(dictionary, change());
}

}  // namespace bioeth::gateway
