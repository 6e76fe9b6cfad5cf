#include <gtest/gtest.h>

#include "client/network/home.hpp"
#include "gas_rig/gas_rig.hpp"
#include "printed_calls.hpp"
#include "support/support.hpp"

namespace bioeth::test {
namespace {

const auto kT5 = scan::Shape::t5(32);

/// `dataset finalize --unsigned` on T5, whose uploads must be summed first.
class UnsignedFinalize : public testing::Test {
protected:
    UnsignedFinalize() {
        const client::Home home{folder.path()};
        rig.chain().network.save(home.network_path());
        // With the key at hand, the verb could send if it wanted to.
        (void)home.add_account("coordinator", rig.coordinator().key(), {});
    }

    protocol::DatasetId locked_dataset(const std::vector<std::uint64_t>& sizes) {
        Life life;
        const auto dataset = rig.create(kT5, sizes.size(), std::ranges::max(sizes), life);
        for (std::size_t i = 0; i < sizes.size(); ++i) {
            (void)upload(
                rig.beacon(kT5, rig.hospital(i)), dataset, kT5, GasRig::entries(kT5, sizes[i]), {},
                rig.attester(beacon, rig.hospital(i)), [](auto, auto) {}, std::identity{});
        }
        rig.coordinator().send(rig.chain().registries.newest().call("lockContributors", {dataset}));
        return dataset;
    }

    void sum_chunks(const protocol::DatasetId& dataset, std::uint64_t chunks) const {
        rig.researcher().send(beacon.call("aggregateUploads", {dataset, chunks}));
    }

    void expect_finalized_after(std::size_t aggregations, const protocol::DatasetId& dataset) const {
        const auto record = [&] { return rig.chain().registries.newest().read("getDataset", {dataset}); };
        const auto height = rig.chain().rpc.block_number();
        const auto [status, out, err] = run_bioeth(
            {"dataset", "finalize", record()["name"].text(), "--unsigned", "--json", "--home", folder.path()});
        ASSERT_EQ(status, 0) << err;
        EXPECT_EQ(rig.chain().rpc.block_number(), height);

        const auto calls = printed_calls(Json::parse(out));
        EXPECT_EQ(calls.size(), aggregations + 1);
        for (const auto& call : calls) rig.coordinator().send(call);
        EXPECT_EQ(static_cast<protocol::Stage>(record()["stage"].number()), protocol::Stage::finalized);
    }

    Scratch folder;
    GasRig rig;
    const chain::Contract& beacon = rig.chain().beacon("SlotBeacon");
};

// One call sums at most 39 chunks and 159 entries, and a chunk has up to 24 entries.
TEST_F(UnsignedFinalize, PrintsJustTheAggregationThatIsLeft) {
    const std::vector<std::pair<std::vector<std::uint64_t>, std::size_t>> sizes_and_calls{
        {{150, 9}, 1}, {{150, 10}, 2}, {{170, 150}, 3}, {std::vector<std::uint64_t>(GasRig::kHospitals, 1), 2}};
    for (const auto& [sizes, calls] : sizes_and_calls) {
        SCOPED_TRACE(testing::PrintToString(sizes));
        expect_finalized_after(calls, locked_dataset(sizes));
    }

    const auto begun = locked_dataset({30, 160});
    sum_chunks(begun, 3);
    expect_finalized_after(1, begun);

    const auto summed = locked_dataset({2});
    sum_chunks(summed, 1);
    expect_finalized_after(0, summed);
}

}  // namespace
}  // namespace bioeth::test
