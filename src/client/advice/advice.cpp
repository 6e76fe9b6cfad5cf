#include "client/advice/advice.hpp"

#include <tuple>

namespace bioeth::client {
namespace {

constexpr std::uint64_t kMostHospitals = 256;
constexpr std::uint64_t kMostQueries = 1'000'000;

void check_range(std::string_view option, std::uint64_t value, std::uint64_t most) {
    if (value == 0 || value > most) fail(Errc::bad_input, "{} must be from 1 to {}", option, most);
}

void check(const Workload& workload) {
    if (workload.entries == 0) check_range("--markers", workload.markers, UINT32_MAX);
    check_range("--hospitals", workload.hospitals, kMostHospitals);
    check_range("--max-people", workload.max_people, UINT32_MAX);
    check_range("--queries", workload.queries, kMostQueries);
    if (!(workload.density > 0 && workload.density <= 1))
        fail(Errc::bad_input, "--density must be above 0 and at most 1");
    if (!(workload.carriers >= 1)) fail(Errc::bad_input, "--carriers must be at least 1");
}

TierAdvice advise_on(const Tier& tier, const Workload& workload, const Sizing& sizing) {
    const auto& facts = tier.facts;
    if (facts.needs_dictionary && workload.markers == 0)
        return {{}, std::string{facts.name}, std::string{facts.leak}, "it answers only for a public list of variants"};
    const auto misfit = tier.misfit(sizing, nullptr);
    TierAdvice advice{misfit ? Costs{} : tier.costs(sizing), std::string{facts.name}, std::string{facts.leak}};
    if (misfit) advice.obstacle = misfit->brief;
    if (workload.stock_fhevm && !facts.runs_on_stock_fhevm) advice.objection = "it needs this project's coprocessors";
    if (facts.shows_presence && !workload.public_presence) advice.objection = "its leak needs --public-presence";
    return advice;
}

/// Tiers that keep their tables off chain cost the same gas but for a trifle, and the first of them computes least.
bool is_cheaper(const TierAdvice& tier, const TierAdvice& earlier) {
    const bool are_both_off_chain = tier.query.hcu == earlier.query.hcu && tier.upload.hcu == earlier.upload.hcu;
    const auto trifle = are_both_off_chain ? earlier.total_gas / 20 : 0;
    return std::tuple{tier.total_gas + trifle, tier.query.hcu} < std::tie(earlier.total_gas, earlier.query.hcu);
}

}  // namespace

Advice advise(const Workload& workload, Tiers tiers) {
    check(workload);
    const Sizing sizing{workload.markers,
                        workload.layout.cells_per_marker(),
                        workload.key_bits(),
                        {.max_people = workload.max_people, .max_contributors = workload.hospitals},
                        workload.entries_per_hospital()};
    Advice advice;
    for (const auto* tier : tiers) {
        if (!tier->facts.has_genotypes) advice.tiers.push_back(advise_on(*tier, workload, sizing));
    }
    const TierAdvice* best = nullptr;
    for (auto& tier : advice.tiers) {
        tier.total_gas = tier.setup.gas + workload.hospitals * tier.upload.gas + workload.queries * tier.query.gas;
        if (!tier.obstacle.empty() || !tier.objection.empty()) continue;
        if (!best || is_cheaper(tier, *best)) best = &tier;
    }
    if (best) advice.recommended = best->tier;
    return advice;
}

}  // namespace bioeth::client
