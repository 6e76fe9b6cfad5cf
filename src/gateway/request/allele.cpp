#include "gateway/request/allele.hpp"

#include "core/text.hpp"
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
    if (lower(name).starts_with("nc_")) name = upper(name);
    const auto chrom = canonical_chromosome(name);
    if (!chrom) fail(Errc::bad_input, "the referenceName '{}' is not a chromosome", printable(name));
    allele.chrom = *chrom;
    if (!name.starts_with("NC_") || name.find('.') == std::string::npos || *chrom == "MT") return;
    const auto build = build_of_contig(name, 0);
    if (!build) fail(Errc::bad_input, "'{}' is not a chromosome of a known assembly", printable(name));
    allele.builds.push_back(*build);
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

template <typename Test>
std::optional<std::uint32_t> find_at(const Dictionary& dictionary, const std::string& chrom, std::uint32_t pos,
                                     Test test) {
    std::optional<std::uint32_t> found;
    const auto [first, last] = dictionary.markers_at(dictionary.markers_on(chrom), pos);
    for (auto position = first; position < last; ++position) {
        if (!test(dictionary.site(position))) continue;
        if (found) fail(Errc::bad_input, "several variants of the panel fit; give both alleles in full, as in VCF");
        found = position;
    }
    return found;
}

/// The panel keeps one more base with an insertion or deletion: the one before it or, failing that, the one after.
std::optional<std::uint32_t> find_unanchored(const Dictionary& dictionary, const std::string& chrom,
                                             std::uint32_t start, const std::string& ref, const std::string& alt) {
    const auto before = find_at(dictionary, chrom, start, [&](const Dictionary::Site& site) {
        return site.ref == site.ref.front() + ref && site.alt == site.ref.front() + alt;
    });
    return before ? before : find_at(dictionary, chrom, start + 1, [&](const Dictionary::Site& site) {
        return site.ref == ref + site.ref.back() && site.alt == alt + site.ref.back();
    });
}

std::optional<std::uint32_t> find_anchored(const Dictionary& dictionary, const Variant& variant) {
    if (const auto exact = dictionary.find(variant); exact || !variant.is_indel()) return exact;
    const auto& [chrom, pos, ref, alt] = variant;
    if (ref.back() != alt.back()) return std::nullopt;
    return find_unanchored(dictionary, chrom, pos - 1, ref.substr(0, ref.size() - 1), alt.substr(0, alt.size() - 1));
}

}  // namespace

void refuse_query(const std::string& cause) {
    fail(Errc::bad_input,
         "{}. Only sequence, range and gene queries are supported: referenceName with one start and either "
         "referenceBases and alternateBases or one end; or geneId",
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

bool Allele::has_accession(std::string_view text) {
    return lower(text).starts_with("nc_");
}

Allele Allele::on_accession(std::string_view text) {
    const auto split_text = split(text, ':');
    const std::vector<std::string> parts{split_text.begin(), split_text.end()};
    const auto allele = [&](const std::string& from_zero, const std::string& old_bases, const std::string& new_bases) {
        return parse({{"referenceName", {parts[0]}},
                      {"start", {from_zero}},
                      {"referenceBases", {old_bases}},
                      {"alternateBases", {new_bases}}});
    };
    // SPDI counts from 0 and HGVS from 1. Anything else on an accession could be either.
    if (parts.size() == 4) return allele(parts[1], parts[2], parts[3]);
    const bool hgvs = parts.size() == 2 && is_one_of(lower(parts[1].substr(0, 2)), {"g.", "m."});
    const auto site = hgvs ? try_parse_variant("1:" + parts[1]) : std::nullopt;
    if (!site || site->pos == 0) {
        fail(Errc::bad_input, "'{}' is neither like NC_000022.11:g.16050075A>G nor like NC_000022.11:16050074:A:G",
             printable(text));
    }
    return allele(std::to_string(site->pos - 1), site->ref, site->alt);
}

void Allele::require_build(const std::string& build) const {
    for (const auto& named : builds) {
        if (named != build)
            fail(Errc::bad_input, "the request is on {}, but the dataset is on {}; positions are not converted", named,
                 build);
    }
}

Variant Allele::spelled_out(Reference* reference) const {
    const auto genome = [&](std::uint64_t pos, std::size_t length) {
        std::string bases;
        while (reference != nullptr && bases.size() < length) bases += reference->base(chrom, pos + bases.size());
        if (bases.size() == length && bases.find('\0') == std::string::npos) return bases;
        fail(Errc::bad_input,
             "this dataset has no panel to take bases from, and the gateway no --reference with this place; give "
             "referenceBases and alternateBases in full, as in VCF");
    };
    if (!ref && alt.size() > 1) refuse_query("referenceBases is missing, and several bases could be an insertion");
    auto pos = start + 1;
    auto old_bases = ref ? *ref : genome(pos, alt.size());
    auto new_bases = alt;
    if ((old_bases.empty() || new_bases.empty()) && start > 0) {
        const auto before = genome(--pos, 1);
        old_bases.insert(0, before);
        new_bases.insert(0, alt.starts_with('<') ? "" : before);
    } else if (old_bases.empty() || new_bases.empty()) {
        const auto after = genome(pos + old_bases.size(), 1);
        old_bases += after;
        new_bases += after;
    }
    auto variant = make_variant(chrom, pos, old_bases, new_bases);
    if (!variant) refuse_query("alternateBases is no other allele than the genome's");
    return std::move(*variant);
}

std::optional<std::uint32_t> Allele::find_in(const Dictionary& dictionary) const {
    if (!ref) {
        return find_at(dictionary, chrom, start + 1,
                       [&](const Dictionary::Site& site) { return site.alt == alt && site.ref.size() == alt.size(); });
    }
    if (ref->empty() || alt.empty()) return find_unanchored(dictionary, chrom, start, *ref, alt);
    const auto variant = make_variant(chrom, start + 1, *ref, alt);
    return variant ? find_anchored(dictionary, *variant) : std::nullopt;
}

}  // namespace bioeth::gateway
