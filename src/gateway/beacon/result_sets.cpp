#include "gateway/beacon/result_sets.hpp"

#include <nlohmann/json.hpp>

#include "gateway/counting/views.hpp"
#include "genomics/variants/regions.hpp"
#include "genomics/variants/structural.hpp"

namespace bioeth::gateway {
namespace {

using genomics::Variant;

std::string type_of(const Variant& variant) {
    if (variant.is_symbolic()) return std::string{genomics::parse_structural(variant.alt).type};
    if (!variant.is_indel()) return variant.is_snv() ? "SNP" : "MNP";
    return variant.ref.starts_with(variant.alt) ? "DEL" : variant.alt.starts_with(variant.ref) ? "INS" : "INDEL";
}

/// The sequence's id has the form that EGA's Beacon tools give it, which portals are built against.
Json variation_of(const Variant& variant) {
    const auto [first, last] = genomics::span_of(variant.pos, variant.ref, variant.alt);
    const auto number = [](std::uint64_t value) { return Json{{"type", "Number"}, {"value", value}}; };
    return {{"variantType", type_of(variant)},
            {"referenceBases", variant.ref},
            {"alternateBases", variant.is_symbolic() ? "" : variant.alt},
            {"location",
             {{"type", "SequenceLocation"},
              {"sequence_id", fmt::format("HGVSid:{}:g.{}{}>{}", variant.chrom, variant.pos, variant.ref, variant.alt)},
              {"interval",
               {{"type", "SequenceInterval"},
                {"start", number(first - std::min<std::uint64_t>(first, 1))},
                {"end", number(last)}}}}}};
}

/// A count that a floor leaves uncertain is given only as a range. The schema demands a frequency, which is then the
/// least.
void add_frequency(Json& frequencies, std::string_view population, const Tally& tally, const Everyone& everyone = {}) {
    const auto genotypes = tally.genotypes();
    if (!genotypes) return;
    const auto at_least = genotypes->least_frequency(everyone);
    const auto frequency = at_least ? client::Bounds<double>{*at_least, 1} : genotypes->frequency();
    // A portal would show noise as if it were alleles.
    if (!frequency || (tally.estimate() && !tally.is_hit())) return;
    Json shown{{"population", population}, {"alleleFrequency", frequency->value().value_or(frequency->least)}};
    if (at_least) shown["alleleFrequencyIsLowerBound"] = true;
    // GDI's portal sums the two apart, so this alone would lower its frequency.
    if (genotypes->allele_count().value() && genotypes->allele_number)
        shown["alleleNumber"] = *genotypes->allele_number;
    if (!frequency->is_exact()) shown["alleleFrequencyRange"] = Json::array({frequency->least, frequency->most});
    const auto add = [&](const std::string& name, const client::Bounds<std::uint64_t>& bounds) {
        if (const auto value = bounds.value()) shown[name] = *value;
        if (!bounds.is_exact()) shown[name + "Range"] = Json::array({bounds.least, bounds.most});
    };
    add("alleleCount", genotypes->allele_count());
    // These tools count alleles here, as bcftools's AC_Hom does, of which a homozygous person has two.
    const auto [least, most, estimate] = genotypes->homozygotes();
    add("alleleCountHomozygous", {2 * least, 2 * most, estimate ? std::optional{2 * *estimate} : std::nullopt});
    add("alleleCountHeterozygous", genotypes->heterozygous());
    add("alleleCountHemizygous", genotypes->hemizygotes());
    frequencies.push_back(std::move(shown));
}

}  // namespace

Json results_of(const Search& search, const std::string& own_url) {
    Json results = Json::array();
    if (search.kind == Subject::Kind::gene) return results;
    for (const auto i : search.page()) {
        const auto& variant = search.marker(i).variant;
        const auto& tally = search.tally(i);
        Json result{{"variantInternalId", to_string(variant)},
                    {"variation", variation_of(variant)},
                    {"frequencyInPopulations", Json::array()},
                    {"info", {{"exists", tally.is_hit()}, {"carriers", tally_view(tally, search.everyone())}}}};
        Json frequencies = Json::array();
        add_frequency(frequencies, "Total", tally, search.everyone());
        if (const auto sexes = search.by_sex(i); !sexes.empty()) {
            add_frequency(frequencies, "F", sexes[0]);
            add_frequency(frequencies, "M", sexes[1]);
        }
        if (!frequencies.empty()) {
            result["frequencyInPopulations"].push_back(
                {{"source", search.dataset.name},
                 {"sourceReference", own_url + "/datasets/" + search.dataset.name},
                 {"frequencies", frequencies}});
        }
        results.push_back(std::move(result));
    }
    return results;
}

Json gene_view(const Panel& panel, const client::Marker& gene) {
    const auto& found = panel.dictionary->genes().at(gene.position.value() - panel.markers());
    std::uint64_t variants = 0;
    for (const auto [first, last] : found.markers) variants += last - first;
    return {{"geneId", found.name},
            {"referenceName", found.chrom},
            {"start", found.first_base - 1},
            {"end", found.last_base},
            {"variants", variants}};
}

}  // namespace bioeth::gateway
