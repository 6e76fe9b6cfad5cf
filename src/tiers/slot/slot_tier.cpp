#include "tiers/slot/slot_tier.hpp"

#include "tiers/scan/costs.hpp"
#include "tiers/scan/scan_tier.hpp"
#include "tiers/scan/storage.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;

class SlotTier final : public ScanTier {
public:
    SlotTier()
        : ScanTier{{.name = "t5",
                    .contract = "SlotBeacon",
                    .leak = "which cells each hospital fills",
                    .noise = NoiseKind::fresh,
                    .scans_on_chain = true,
                    .shows_presence = true,
                    .runs_on_stock_fhevm = true},
                   scan::Shape::t5} {}

    [[nodiscard]] std::string describe_cost(const Session& /*session*/, const Sizing& sizing) const override {
        return fmt::format("{} slots, so a query will cost about {} gas; which slots each hospital fills is public",
                           sizing.cells(),
                           describe_amount(scan::query_cost(shape(sizing.key_bits), {sizing.cells()}).gas));
    }

    Receipts upload(const Session& session, const Dataset& dataset, const Panel& panel, const genomics::Counts& counts,
                    const UploadOptions& options) const override {
        if (options.pad_to != panel.cells()) {
            session.notify()(
                fmt::format("on t5 everyone sees which slots you fill; --pad-to {} fills them all", panel.cells()));
        }
        return ScanTier::upload(session, dataset, panel, counts, options);
    }

    void prepare_finalizing(const Session& session, const Dataset& dataset) const override {
        scan::aggregate(on_chain(session), dataset.id, reporter(session, "summing uploads"));
    }

    [[nodiscard]] std::vector<chain::Call> calls_before_finalizing(const Session& session,
                                                                   const Dataset& dataset) const override {
        return scan::aggregation_calls(session.chain(), beacon(session), dataset.id);
    }

private:
    [[nodiscard]] std::vector<Bytes> slot_keys(const Panel& panel) const override {
        std::vector<Bytes> keys;
        keys.reserve(panel.cells());
        for (std::uint64_t cell = 0; cell < panel.cells(); ++cell)
            keys.push_back(cell_key(panel.dictionary.value(), panel.layout, cell));
        std::ranges::sort(keys);
        return keys;
    }
};

}  // namespace

const client::Tier& t5_tier() {
    static const SlotTier tier;
    return tier;
}

}  // namespace bioeth::tiers
