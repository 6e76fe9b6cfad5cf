#include "coprocessor/compute/head_start.hpp"

#include "coprocessor/compute/recipe.hpp"
#include "core/clock.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {

void give_head_start(const ChainView& view, Stores& stores, const chain::Address& account,
                     const TakenQuestions& taken) {
    if (!taken.is_vouched_for) return;
    const auto& deployment = view.deployment;
    const auto& dataset = taken.dataset;
    const auto& kind = view.table_kind_of(dataset.beacon);
    const auto privacy = deployment.privacy_of(dataset.beacon, dataset.id);
    auto quota =
        deployment.registries.of(dataset.version).read("getQuota", {dataset.id, account})["remaining"].number();
    if (privacy) quota = std::min(quota, privacy->terms.budget - privacy->spent);
    const auto tables = kind.is_summed() ? 1 : dataset.contributors;
    const auto granted = stores.advances.grant({account, dataset.id, taken.handles, tables, quota}, unix_time());

    const auto floor = dataset.floor == 0 || kind.releases_ranges ? 0 : dataset.floor + (privacy ? privacy->offset : 0);
    std::vector<Job> jobs;
    for (const auto& question : std::span{taken.handles}.first(granted)) {
        const auto lookup =
            Recipe::of_lookup(answer_handle(deployment.network, dataset.beacon, dataset.id, taken.commitment, question),
                              {std::string{kLookupEvent}, {question}, to_bytes(dataset.id)});
        if (!kind.is_summed())
            std::ranges::move(parts_of_search(lookup, kind.parts_for(tables), false), std::back_inserter(jobs));
        if (kind.has_fresh_noise && dataset.noise_bound > 0) continue;
        const auto whole = lookup.with_floor(deployment.network, floor);
        jobs.push_back({.handle = whole.result,
                        .dataset = dataset.id,
                        .kind = kind.is_summed() ? JobKind::lookup : JobKind::search,
                        .recipe = whole.encode()});
    }
    for (auto& job : jobs) job.is_ahead = true;
    if (!jobs.empty()) stores.jobs.offer_ahead(jobs);
}

}  // namespace bioeth::coprocessor
