#include "gateway/counting/views.hpp"

#include <nlohmann/json.hpp>

namespace bioeth::gateway {
namespace {

Json or_null(const std::optional<std::uint64_t>& number) {
    return number ? Json(*number) : Json{};
}

template <typename Number>
Json bounds_view(const client::Bounds<Number>& bounds) {
    return {{"least", bounds.least}, {"most", bounds.most}, {"text", to_string(bounds)}};
}

Json frequency_view(const client::Genotypes& genotypes, const Everyone& everyone) {
    if (const auto frequency = genotypes.frequency()) return bounds_view(*frequency);
    const auto least = genotypes.least_frequency(everyone);
    if (!least) return {};
    return {{"least", *least}, {"most", 1}, {"text", client::describe_least_frequency(*least)}};
}

Json genotypes_view(const client::Genotypes& genotypes, const Everyone& everyone) {
    return {{"homozygous", bounds_view(genotypes.homozygotes())},
            {"hemizygous", bounds_view(genotypes.hemizygotes())},
            {"alleleCount", bounds_view(genotypes.allele_count())},
            {"alleleNumber", or_null(genotypes.allele_number)},
            {"alleleFrequency", frequency_view(genotypes, everyone)}};
}

Json part_view(const Part& part) {
    const auto& [group, answer] = part;
    Json transactions = Json::array();
    for (const auto& receipt : answer.release.receipts) transactions.push_back(receipt.transaction.hex());
    return {{"sex", group.sex ? to_string(*group.sex) : "any"},
            {"age", group.age ? to_string(*group.age) : "any"},
            {"phenotype", group.phenotype.value_or("any")},
            {"count", answer.count},
            {"least", answer.least()},
            {"most", answer.most()},
            {"text", Tally{{part}}.text()},
            {"spentQuota", !answer.was_paid_before},
            {"queryId", answer.release.query_id},
            {"resultHandle", answer.release.result.handle.hex()},
            {"transactions", transactions},
            {"gas", client::total_gas(answer.release.receipts)}};
}

}  // namespace

Json privacy_view(const Dataset& dataset) {
    const auto& terms = dataset.rules.privacy;
    if (!terms) return {};
    return {{"epsilon", terms->epsilon()},
            {"delta", terms->delta()},
            {"honest", terms->honest},
            {"epsilonAlone", terms->epsilon_alone()},
            {"sigma", dataset.sigma()},
            {"budget", terms->budget},
            {"budgetLeft", or_null(dataset.budget_left())}};
}

Json dataset_view(const Dataset& dataset) {
    const auto& [queries, blocks, lifetime] = dataset.limits;
    return {{"state", name_of(dataset.stage)},
            {"version", dataset.version.number},
            {"tier", dataset.tier_name()},
            {"contract", checksummed(dataset.beacon)},
            {"completeUploads", dataset.complete_contributors},
            {"minContributors", dataset.rules.min_contributors},
            {"noiseBound", dataset.rules.noise_bound},
            {"privacy", privacy_view(dataset)},
            {"floor", dataset.rules.floor},
            {"rateLimit", queries == 0 ? Json{} : Json{{"queries", queries}, {"blocks", blocks}}},
            {"lifetimeCap", lifetime == 0 ? Json{} : Json(lifetime)},
            {"openAccess", dataset.open_access}};
}

Json panel_view(const Panel& panel) {
    Json view{{"assemblyId", panel.build()},
              {"variants", panel.is_listed() ? Json(panel.markers()) : Json{}},
              {"filters", panel.layout.filters()},
              {"terms", panel.layout.terms()},
              {"genes", panel.genes()},
              {"genotypes", panel.layout.has_genotypes}};
    if (panel.any_variant) view["maxEntries"] = panel.any_variant->max_entries;
    return view;
}

Json allowance_view(const Allowance& allowance) {
    Json view{{"left", or_null(allowance.now)}, {"lifetimeLeft", or_null(allowance.lifetime)}};
    if (allowance.budget) view["budgetLeft"] = *allowance.budget;
    if (allowance.wait) view.update({{"waitBlocks", allowance.wait->blocks}, {"waitSeconds", allowance.wait->seconds}});
    return view;
}

Json parts_view(const Tally& tally) {
    Json parts = Json::array();
    for (const auto& part : tally.parts) parts.push_back(part_view(part));
    return parts;
}

Json tally_view(const Tally& tally, const Everyone& everyone) {
    Json view{{"count", tally.count()},    {"least", tally.least()},    {"most", tally.most()},
              {"text", tally.text()},      {"exact", tally.is_exact()}, {"belowFloor", tally.is_below_floor()},
              {"parts", parts_view(tally)}};
    if (const auto estimate = tally.estimate())
        view.update({{"sigma", estimate->sigma()}, {"interval", bounds_view(estimate->interval())}});
    if (const auto genotypes = tally.genotypes()) view["genotypes"] = genotypes_view(*genotypes, everyone);
    if (everyone) {
        view["share"] = everyone->share(tally.text());
        view["people"] = {{"count", or_null(everyone->people)},
                          {"least", everyone->least},
                          {"most", everyone->most},
                          {"text", everyone->text()}};
    }
    return view;
}

}  // namespace bioeth::gateway
