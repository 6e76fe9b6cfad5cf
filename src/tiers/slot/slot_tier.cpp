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
                    .beacon = {"SlotBeacon", 2, {protocol::Feature::versions}},
                    .leak = "which cells a hospital fills, if it passes --public-presence",
                    .noise = NoiseKind::fresh,
                    .scans_on_chain = true,
                    .shows_presence = true,
                    .runs_on_stock_fhevm = true},
                   scan::Shape::t5} {}

    [[nodiscard]] std::string describe_cost(const Session& /*session*/, const Sizing& sizing) const override {
        return fmt::format(
            "{} slots, so a query will cost about {} gas; each hospital fills them all, unless it passes "
            "--public-presence",
            sizing.cells(), describe_amount(scan::query_cost(shape(sizing.key_bits), {sizing.cells()}).gas));
    }

    void check_upload(const Panel& panel, const genomics::Counts& counts, const UploadOptions& options) const override {
        ScanTier::check_upload(panel, counts, options);
        const auto filled = options.fill_to.value_or(panel.cells());
        if (filled > panel.cells())
            fail(Errc::bad_input, "--pad-to {} is above the dataset's {} slots", filled, panel.cells());
        if (filled < panel.cells() && !options.public_presence) {
            fail(Errc::bad_input,
                 "on t5 everyone sees which slots you fill, and so which variants you may have; leave --pad-to out to "
                 "fill all {}, or pass --public-presence",
                 panel.cells());
        }
    }

    Receipts upload(const Session& session, const Dataset& dataset, const Panel& panel, const genomics::Counts& counts,
                    const UploadOptions& options) const override {
        auto filling = options;
        if (!options.public_presence) {
            filling.fill_to = panel.cells();
            session.notify()(
                fmt::format("filling all {} slots, since everyone sees which you fill; --public-presence fills only "
                            "those with carriers",
                            panel.cells()));
        }
        return ScanTier::upload(session, dataset, panel, counts, filling);
    }

    void prepare_finalizing(const Session& session, const Dataset& dataset) const override {
        scan::aggregate(on_chain(session, dataset.beacon), dataset.id, reporter(session, "summing uploads"));
    }

    [[nodiscard]] std::vector<chain::Call> calls_before_finalizing(const Session& session,
                                                                   const Dataset& dataset) const override {
        return scan::aggregation_calls(session.chain(), beacon_of(session, dataset), dataset.id);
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
