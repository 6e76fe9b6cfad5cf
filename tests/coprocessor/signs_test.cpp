#include <gtest/gtest.h>

#include "chain/block_logs.hpp"
#include "coprocessor/follow/event_recorder.hpp"
#include "core/secret.hpp"

namespace bioeth::coprocessor {
namespace {

TEST(Signs, LetFewOfOtherPeoplesCrowdedBlocksThrough) {
    std::uint8_t last = 0;
    const auto next_address = [&] { return chain::Address::from(Bytes(20, ++last)); };
    protocol::Network network{.rpc = "http://127.0.0.1:1"};
    for (auto* contract : {&network.contracts.acl, &network.contracts.executor, &network.contracts.registry})
        *contract = next_address();
    std::set<chain::Address> served;
    while (served.size() < 6)
        served.insert(
            network.contracts.beacons.emplace_back(protocol::BeaconEntry{{"PackedBeacon"}, next_address()}).address);
    const protocol::Deployment deployment{network};
    const auto signs = EventRecorder{deployment, served}.signs();
    chain::LogFilter by_address{{served.begin(), served.end()}};
    by_address.addresses.push_back(network.contracts.registry);

    constexpr int kBlocks = 2000;
    int by_signs = 0;
    int by_addresses = 0;
    for (int count = 0; count < kBlocks; ++count) {
        chain::BlockHeader block{.transactions = {Digest{}}};
        // With 59% of its bits set, a bloom seems to hold one item in five.
        const auto dice = random_bytes(2048);
        block.bloom.resize(256);
        for (std::size_t bit = 0; bit < dice.size(); ++bit)
            block.bloom[bit / 8] |= (dice[bit] < 150 ? 1 : 0) << bit % 8;
        by_signs += may_hold(block, signs) ? 1 : 0;
        by_addresses += may_hold(block, {by_address}) ? 1 : 0;
    }
    EXPECT_NEAR(by_addresses, 0.79 * kBlocks, 0.06 * kBlocks);
    EXPECT_NEAR(by_signs, 0.22 * kBlocks, 0.06 * kBlocks);
}

}  // namespace
}  // namespace bioeth::coprocessor
