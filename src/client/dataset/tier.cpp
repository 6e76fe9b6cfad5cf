#include "client/dataset/tier.hpp"

#include "core/reason.hpp"
#include "core/text.hpp"

namespace bioeth::client {

std::uint64_t total_gas(const Receipts& receipts) {
    std::uint64_t gas = 0;
    for (const auto& receipt : receipts) gas += receipt.gas;
    return gas;
}

Sizing Sizing::of(const Panel& panel, const Rules& rules) {
    const auto cells_per_marker = panel.layout.cells_per_marker();
    if (panel.any_variant) return {0, cells_per_marker, 0, rules, panel.any_variant->max_entries, panel.has_everyone};
    return {panel.dictionary->size_with_genes(),
            cells_per_marker,
            genomics::key_bits(*panel.dictionary, panel.layout),
            rules,
            0,
            panel.has_everyone};
}

Digest Tier::encrypt_again(const Session& /*session*/, const Dataset& dataset, const Panel& /*panel*/,
                           const genomics::Counts& /*counts*/, const chain::Address& /*contributor*/,
                           const UploadSeed& /*seed*/) const {
    fail(Errc::bad_input, "{} is on the {} tier, whose uploads leave no receipt", dataset.name, facts.name);
}

std::string list_names(Tiers tiers, const std::function<bool(const TierFacts&)>& test, std::string_view conjunction) {
    std::vector<std::string> names;
    for (const auto* tier : tiers) {
        if (!tier->facts.has_genotypes && test(tier->facts)) names.emplace_back(tier->facts.name);
    }
    if (names.size() < 2) return join(names, "");
    return fmt::format("{} {} {}", join({names.begin(), names.end() - 1}, ", "), conjunction, names.back());
}

const Tier& tier_of(const Dataset& dataset) {
    if (dataset.tier == nullptr) fail(Reason::unknown_beacon, dataset.name, checksummed(dataset.beacon));
    return *dataset.tier;
}

}  // namespace bioeth::client
