#include "tiers/entry/entry_tier.hpp"

#include "tiers/scan/costs.hpp"
#include "tiers/scan/scan_tier.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;

class EntryTier final : public ScanTier {
public:
    EntryTier(std::string_view name, ShapeOf shape_of)
        : ScanTier{{.name = name,
                    .beacon = {"EntryBeacon", 2, {protocol::Feature::versions}},
                    .leak = "each hospital's number of entries",
                    .noise = NoiseKind::fresh,
                    .scans_on_chain = true,
                    .runs_on_stock_fhevm = true},
                   shape_of} {}

    [[nodiscard]] bool serves(const protocol::Beacon& beacon, const protocol::DatasetId& dataset) const override {
        // A dataset that has no storage yet has no width, and counts as T3.
        const auto stored = beacon.read("getShape", {dataset})["countBits"].number();
        return shape(0).count_bits == (stored == 32 ? 32 : 64);
    }

    [[nodiscard]] std::string describe_cost(const Session& /*session*/, const Sizing& sizing) const override {
        constexpr std::uint64_t kSample = 1000;
        const auto wanted = shape(sizing.key_bits);
        return fmt::format(
            "each non-zero count will cost its hospital about {} gas, and every query {}; the number of them is public "
            "unless `upload --pad-to` hides it",
            describe_amount(scan::upload_cost(wanted, kSample).gas / kSample),
            describe_amount(scan::query_cost(wanted, {kSample}).gas / kSample));
    }
};

}  // namespace

const client::Tier& t3_tier() {
    static const EntryTier tier{"t3", scan::Shape::t3};
    return tier;
}

const client::Tier& t4_tier() {
    static const EntryTier tier{"t4", scan::Shape::t4};
    return tier;
}

}  // namespace bioeth::tiers
