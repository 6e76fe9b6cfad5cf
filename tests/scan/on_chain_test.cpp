#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "client/advice/advice.hpp"
#include "gas_rig/gas_rig.hpp"
#include "support/support.hpp"
#include "tiers/scan/relay.hpp"
#include "tiers/table.hpp"

namespace bioeth::scan {
namespace {

using protocol::DatasetId;
using test::error_of;
using test::gas_of;
using test::GasRig;
using test::Life;

const auto kT3 = Shape::t3(32);

void quietly(std::uint64_t /*done*/, std::uint64_t /*total*/) {}

class OnChain : public testing::Test {
protected:
    static void SetUpTestSuite() { rig.emplace(); }
    static void TearDownTestSuite() { rig.reset(); }

    /// Uploads as the first hospital, whose coprocessor goes away after `chunks`.
    static Receipts upload_some(const Shape& shape, const DatasetId& dataset, const std::vector<Entry>& entries,
                                int chunks) {
        const auto beacon = rig->beacon(shape, rig->hospital(0));
        const auto encrypt = [&](const std::vector<Bytes>& values) {
            if (chunks-- == 0) fail(Errc::unreachable, "stopped");
            return rig->attester(beacon.contract, beacon.sender)(values);
        };
        return upload(beacon, dataset, shape, entries, {}, encrypt, quietly, std::identity{});
    }

    static std::uint64_t complete_uploads(const DatasetId& dataset) {
        return rig->chain().registries.newest().read("getDataset", {dataset})["completeContributors"].number();
    }

    static QueryStage stage_of(std::uint64_t query_id) {
        return read_query(rig->beacon(kT3, rig->researcher()), query_id).stage;
    }

    static void expect_near(std::uint64_t estimate, std::uint64_t measured, double share, std::string_view what) {
        const auto truth = static_cast<double>(measured);
        EXPECT_NEAR(static_cast<double>(estimate), truth, truth * share) << what;
    }

    static inline std::optional<GasRig> rig;
    Life life;
};

TEST_F(OnChain, AnInterruptedUploadResumesAndAFinishedOneSendsNothing) {
    for (const auto& shape : {kT3, Shape::t5(32)}) {
        const auto size = 2 * shape.upload_chunk_size() + 1;
        const auto dataset = rig->create(shape, 1, shape.slotted ? size : 0, life);
        const auto entries = GasRig::entries(shape, size);
        EXPECT_STREQ(error_of([&] { upload_some(shape, dataset, entries, 2); }).what(), "stopped");
        EXPECT_EQ(complete_uploads(dataset), 0);
        EXPECT_EQ(upload_some(shape, dataset, entries, 1).size(), 1);
        EXPECT_EQ(complete_uploads(dataset), 1);
        EXPECT_EQ(upload_some(shape, dataset, entries, 0).size(), 0);
    }
}

TEST_F(OnChain, OtherCountsOrAWithdrawalStartAnUploadAfresh) {
    const auto dataset = rig->create(kT3, 1, 0, life);
    auto entries = GasRig::entries(kT3, 13);
    (void)error_of([&] { upload_some(kT3, dataset, entries, 1); });
    entries.back().count += 1;
    EXPECT_EQ(upload_some(kT3, dataset, entries, 2).size(), 3);

    (void)error_of([&] { upload_some(kT3, dataset, GasRig::entries(kT3, 2), 0); });
    EXPECT_EQ(complete_uploads(dataset), 1) << "a replacement that cannot even start leaves the upload standing";

    rig->hospital(0).send(rig->chain().registries.newest().call("withdrawContribution", {dataset}));
    EXPECT_EQ(upload_some(kT3, dataset, entries, 2).size(), 3);
    EXPECT_EQ(complete_uploads(dataset), 1);
}

TEST_F(OnChain, RefusesStorageOfOtherWidths) {
    const auto dataset = rig->create(kT3, 1, 0, life);
    EXPECT_EQ(error_of([&] { upload_some(Shape::t3(64), dataset, {}, 1); }).reason_name(), "ShapeMismatch");
}

TEST_F(OnChain, DeclaringManySlotsResumes) {
    const auto shape = Shape::t5(256);
    std::vector<Bytes> keys;
    for (const auto& entry : GasRig::entries(shape, 401)) keys.push_back(entry.key);
    const auto dataset = rig->register_dataset(rig->chain().beacon("SlotBeacon"), 1, life);
    const auto beacon = rig->beacon(shape, rig->coordinator());
    (void)error_of(
        [&] { create_storage(beacon, dataset, shape, keys, [](auto, auto) { fail(Errc::unreachable, "stopped"); }); });
    EXPECT_EQ(error_of([&] { upload_some(shape, dataset, {}, 1); }).reason_name(), "BeaconSlotsUndeclared");
    EXPECT_EQ(create_storage(beacon, dataset, shape, keys, quietly).size(), 1);
    EXPECT_EQ(create_storage(beacon, dataset, shape, keys, quietly).size(), 0);
    EXPECT_EQ(upload_some(shape, dataset, {{keys.back(), 1}}, 1).size(), 2);
}

TEST_F(OnChain, AStepThatSomeoneElseTookFirstIsNoFailure) {
    const auto query_id = rig->start_query(kT3, rig->publish(kT3, {2}, 0, life), life);
    const auto mine = rig->beacon(kT3, rig->researcher());
    const auto before = read_query(mine, query_id);
    EXPECT_TRUE(advance_query(rig->beacon(kT3, rig->hospital(1)), before));
    EXPECT_FALSE(advance_query(mine, before));
    Receipts sent;
    EXPECT_EQ(finish_query(mine, query_id, sent, quietly).stage, QueryStage::finalized);
    EXPECT_EQ(sent.size(), 1);
}

TEST_F(OnChain, ARelayServesItsDatasetsAndCancelsOnlyWhatIsStale) {
    const auto served = rig->publish(kT3, {2}, 0, life);
    const auto revoked = rig->publish(kT3, {2}, 0, life);
    const auto stuck = rig->start_query(kT3, revoked, life);
    const auto foreign = rig->start_query(kT3, rig->publish(kT3, {2}, 0, life), life);
    rig->coordinator().send(
        rig->chain().registries.newest().call("revokeQueryAccess", {revoked, rig->researcher().address()}));
    std::vector<std::string> news;
    Relay relay{rig->beacon(kT3, rig->hospital(1)), {{served, revoked}, true}, [&](const std::string& line) {
                    news.push_back(line);
                }};
    RelayTally tally;
    EXPECT_FALSE(relay.run_round(tally));

    const auto fresh = rig->start_query(kT3, served, life);
    while (relay.run_round(tally)) {
    }
    EXPECT_EQ(stage_of(fresh), QueryStage::finalized);
    EXPECT_EQ(stage_of(stuck), QueryStage::scanning);
    EXPECT_THAT(news, testing::ElementsAre(testing::HasSubstr("has no grant"), testing::HasSubstr("finished query")));

    const auto just_stale = rig->chain().rpc.block_number() - 50'400;
    rig->backdate(foreign, just_stale);
    rig->backdate(stuck, just_stale + 1);
    EXPECT_FALSE(relay.run_round(tally));
    rig->backdate(stuck, just_stale);
    EXPECT_TRUE(relay.run_round(tally));
    EXPECT_EQ(stage_of(foreign), QueryStage::scanning);
    EXPECT_EQ(std::tuple(tally.finished, tally.cancelled, tally.transactions), std::tuple(1, 1, 3));
    EXPECT_EQ(
        error_of([&] { finish_query(rig->beacon(kT3, rig->researcher()), stuck, life.query, quietly); }).reason_name(),
        "QueryCancelled");
}

TEST_F(OnChain, PlannedChunksAreTheChainsOwn) {
    std::vector<std::uint64_t> long_then_tiny(GasRig::kHospitals, 1);
    long_then_tiny.front() = 85;
    const std::vector<std::pair<Shape, std::vector<std::uint64_t>>> cases{{kT3, long_then_tiny},
                                                                          {Shape::t4(64), {43, 43, 90}},
                                                                          {Shape::t3(128), {120}},
                                                                          {Shape::t4(256), {100}},
                                                                          {Shape::t5(128), {130}}};
    for (const auto& [shape, sizes] : cases) {
        const auto lived = rig->live(shape, sizes, shape.slotted ? sizes.front() : 0);
        const auto plan = plan_chunks(shape, sizes);
        ASSERT_EQ(lived.query.size(), plan.size() + 2);
        std::uint64_t scanned = 0;
        for (std::size_t i = 0; i < plan.size(); ++i) {
            const auto advanced =
                rig->beacon(shape, rig->researcher()).contract.emitted(lived.query[i + 1], "QueryAdvanced");
            EXPECT_EQ(advanced.fields["scanned"].number(), scanned += plan[i].entries) << shape.key_bits;
        }
    }
}

TEST_F(OnChain, AdviceAgreesWithReceiptsOnEveryTier) {
    const client::Workload workload{.markers = 200,
                                    .layout = genomics::CellLayout::parse("sex", {}),
                                    .hospitals = 3,
                                    .density = 0.1,
                                    .carriers = 1};
    ASSERT_EQ(workload.entries_per_hospital(), 40);
    const std::vector<std::uint64_t> sizes(workload.hospitals, 40);
    const std::array lives{rig->live_packed(workload.hospitals, workload.cells()), rig->live(Shape::t3(64), sizes),
                           rig->live(Shape::t4(64), sizes), rig->live(Shape::t5(64), sizes, workload.cells())};
    const auto tiers = advise(workload, bioeth::tiers::all()).tiers;
    for (std::size_t i = 0; i < lives.size(); ++i) {
        SCOPED_TRACE(tiers[i].tier);
        const auto& lived = lives[i];
        expect_near(tiers[i].setup.gas, gas_of(lived.storage) + gas_of(lived.aggregation) + gas_of(lived.finalize),
                    0.15, "setup");
        expect_near(tiers[i].upload.gas * workload.hospitals, gas_of(lived.uploads), 0.05, "uploads");
        expect_near(tiers[i].query.gas, gas_of(lived.query), 0.05, "query");
        EXPECT_EQ(tiers[i].upload.transactions * workload.hospitals, lived.uploads.size());
        EXPECT_EQ(tiers[i].query.transactions, lived.query.size());
    }
}

}  // namespace
}  // namespace bioeth::scan
