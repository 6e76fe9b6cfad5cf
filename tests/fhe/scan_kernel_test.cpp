#include <gtest/gtest.h>

#include <random>

#include "fhe/inputs/selector.hpp"
#include "keys.hpp"
#include "noise_model.hpp"
#include "test_graph.hpp"

namespace bioeth::coprocessor {
namespace {

using fhe::Keys;
using protocol::Handle;

std::uint64_t evaluate(const Plan& plan) {
    return Keys::shared().decrypt(Evaluator{Keys::shared().server}.run(plan));
}

std::size_t fused_links(const Plan& plan) {
    std::size_t links = 0;
    for (const auto& [handle, step] : plan.steps) links += step.links.size();
    return links;
}

TEST(ScanKernel, EqualsOpByOpEvaluationOnRandomChains) {
    // Few keys make duplicates and misses common, and counts near 255 make sums wrap.
    constexpr std::array<std::uint64_t, 3> kKeys{0x0f, 0xf0, 0x1f};
    for (unsigned seed = 0; seed < 12; ++seed) {
        std::mt19937 random{seed};
        TestGraph graph{Keys::shared().public_key};
        const auto question = graph.input(kKeys[random() % 3], 8);
        auto picked = random() % 2 == 0 ? graph.trivial(0, 8) : graph.input(random() % 256, 8);
        constexpr std::size_t kLinks = 3;
        for (std::size_t link = 0; link < kLinks; ++link) {
            const auto key = kKeys[random() % 3];
            const auto matches = random() % 3 == 0 ? graph.eq(question, key) : graph.eq(graph.input(key, 8), question);
            auto count = random() % 5 == 0 ? graph.trivial(random() % 2, 8) : graph.input(255 - random() % 99, 8);
            if (random() % 3 == 0) count = graph.add(count, graph.input(255 - random() % 99, 8));
            picked = graph.select(matches, count, picked);
        }
        const auto fused = graph.plan(picked, Fusion::on);
        ASSERT_EQ(fused_links(fused), kLinks);
        EXPECT_EQ(evaluate(fused), graph.plain(picked)) << "seed " << seed;
        EXPECT_EQ(evaluate(graph.plan(picked, Fusion::off)), graph.plain(picked)) << "seed " << seed;
    }
}

TEST(ScanKernel, TellsKeysApartByAnyOneDigit) {
    for (const unsigned bits : {32, 64}) {
        TestGraph graph{Keys::shared().public_key};
        const std::uint64_t key = 0x9e3779b97f4a7c15 >> (64 - bits);
        const auto question = graph.input(key, bits);
        auto picked =
            graph.select(graph.eq(graph.input(key, bits), question), graph.input(0xfedcba98, 32), graph.trivial(0, 32));
        // Any later link that matched would win.
        for (unsigned position = 0; position < bits; position += bits == 32 ? 3 : 21) {
            picked = graph.select(graph.eq(graph.input(key ^ fhe::bit(position), bits), question),
                                  graph.input(position, 32), picked);
        }
        EXPECT_EQ(evaluate(graph.plan(picked, Fusion::on)), 0xfedcba98) << bits;
    }
}

TEST(ScanKernel, CarriesAMatchOverTheCutOfAChainOf1025Links) {
    TestGraph graph{Keys::shared().public_key};
    const auto hit = graph.eq(graph.input(7, 8), graph.input(7, 8));
    auto picked = graph.select(hit, graph.input(0xe4, 8), graph.trivial(0, 8));
    // Noise is not at issue here, and keys in the clear compare far sooner.
    const auto miss = graph.eq(graph.trivial(1, 8), 2);
    for (int link = 0; link < 1024; ++link) picked = graph.select(miss, graph.input(link % 200, 8), picked);
    const auto plan = graph.plan(picked, Fusion::on);
    ASSERT_EQ(plan.steps.at(picked).links.size(), 1024);
    EXPECT_EQ(evaluate(plan), 0xe4);
}

// The kernel refreshes what it picks, which hides the noise. So this repeats its CMux gates, with a few selectors in
// turn. tests/long_chain runs the kernel itself at this length.
TEST(ScanKernel, TheLongestChainKeepsItsNoiseWithinTheMargin) {
    using namespace fhe;
    const auto& keys = Keys::shared();
    const auto selector_of = [&](Word flag) {
        const auto fresh = keys.server.apply(keys.integer(flag, 2)[0], {0, 1});
        return make_selector(keys.server, keys.server.to_small(fresh.shifted(63 - kBlockScaleLog)).plus(bit(62)));
    };
    const auto hit = selector_of(1);
    std::vector<Gate> misses;
    while (misses.size() < 32) misses.push_back(selector_of(0));

    // A few frequencies dominate the noise, so all the coefficients of one chain make only a few samples.
    constexpr int kChains = 16;
    constexpr std::size_t kSamples = 64;
    double squares = 0;
    for (int chain = 0; chain < kChains; ++chain) {
        const auto zeros = keys.encrypt(std::vector<Word>(kRingSize), 0).as_glwe();
        auto picked = hit.choose({}, zeros);
        for (std::size_t link = 1; link < kMostScanLinks; ++link)
            picked = misses[link % misses.size()].choose(std::move(picked), zeros);
        for (std::size_t i = 0; i < kRingSize; i += kRingSize / kSamples) {
            const auto phase = Keys::phase(constant_input(rotated(picked, i)).words, keys.input_bits);
            squares += std::pow(static_cast<std::int64_t>(phase), 2);
        }
    }
    const double measured = std::log2(squares / (kChains * kSamples)) / 2;
    const double derived = std::log2(noise::selection_variance(kMostScanLinks)) / 2;
    fmt::print("noise after {} links: measured 2^{:.2f}, derived bound 2^{:.2f}\n", kMostScanLinks, measured, derived);
    // One bit is for the scatter that so few selectors leave. The margin must hold even then.
    const double allowed = derived + 1;
    EXPECT_LT(measured, allowed);
    EXPECT_GT(measured, derived - 3) << "the derivation no longer describes the chain";
    EXPECT_LT(noise::tail_log2(/*margin=*/std::exp2(60), std::exp2(2 * allowed)), -128);
}

TEST(Evaluator, GetsRightWhatTheKernelDoesNotRecognise) {
    TestGraph graph{Keys::shared().public_key};
    const auto question = graph.input(7, 8);
    const auto hit = graph.eq(graph.input(7, 8), question);
    const auto miss = graph.eq(graph.input(8, 8), question);
    const auto count = graph.input(200, 8);
    const auto zero = graph.trivial(0, 8);
    const auto inner = graph.select(hit, count, zero);
    const std::vector<std::pair<Handle, std::size_t>> results_and_links{
        {graph.select(graph.ne(question, question), count, question), 0},
        {graph.select(graph.both(hit, graph.invert(miss)), count, zero), 0},
        {graph.select(hit, graph.negate(count), zero), 0},
        {graph.select(graph.eq(graph.cast(graph.input(0x107, 16), 8), question), count, zero), 0},
        {graph.select(hit, hit, miss), 0},
        {graph.select(hit, inner, zero), 1},
        {graph.add(graph.select(miss, question, inner), inner), 3}};
    for (const auto& [result, links] : results_and_links) {
        const auto plan = graph.plan(result, Fusion::on);
        EXPECT_EQ(fused_links(plan), links);
        EXPECT_EQ(evaluate(plan), graph.plain(result));
    }
}

TEST(Plan, CutsLongChainsAndNeedsNoDeepStack) {
    TestGraph graph{Keys::shared().public_key};
    const auto key = graph.input(1, 8);
    auto doubled = key;
    for (int i = 0; i < 50'000; ++i) doubled = graph.add(doubled, doubled);
    EXPECT_EQ(graph.plan(graph.select(graph.eq(key, key), doubled, key), Fusion::on).rounds.size(), 50'002);

    auto picked = graph.trivial(0, 8);
    for (std::size_t i = 0; i <= fhe::kMostScanLinks; ++i) picked = graph.select(graph.eq(key, key), key, picked);
    const auto plan = graph.plan(picked, Fusion::on);
    EXPECT_EQ(plan.steps.at(picked).links.size(), fhe::kMostScanLinks);
    EXPECT_EQ(fused_links(plan), fhe::kMostScanLinks + 1);
}

}  // namespace
}  // namespace bioeth::coprocessor
