#include "gateway/counting/pad_pool.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <set>

#include "support/child.hpp"

namespace bioeth::test {
namespace {

using gateway::PadPool;

client::Dataset dataset_named(const std::string& name) {
    return {.id = protocol::dataset_id(name), .name = name};
}

/// Its pads have no proof. In its place each has its number, in the order that they were made.
class Pads : public testing::Test {
protected:
    std::optional<client::Pad> make(const client::Dataset& dataset) {
        const auto number = ++made;
        if (dataset.name == "keyed") return std::nullopt;
        if (is_down) fail(Errc::unreachable, "cannot reach coprocessor 1");
        return client::Pad{[&](ByteView) {
            return protocol::InputRequest{{.dataset = dataset.id}, {fhe::CompactList{16}, big_endian(number, 8)}};
        }};
    }

    void wait_for_ready(std::size_t pads) {
        wait_until("the pads are made", [&] { return pool.ready() == pads; });
    }

    const client::Dataset cardio = dataset_named("cardio");
    std::atomic<std::uint64_t> made = 0;
    std::atomic<std::uint64_t> logged = 0;
    std::atomic<bool> is_down = false;
    PadPool pool{3, std::bind_front(&Pads::make, this), [this](const std::string&) { ++logged; }};
};

TEST_F(Pads, GoEachToOneOfTwentyQuestionsAtOnce) {
    pool.want(cardio);
    wait_for_ready(3);
    std::mutex mutex;
    std::multiset<std::uint64_t> taken;
    {
        const PadPool::Asking holds_off_new_pads{pool, cardio};
        std::vector<std::jthread> crowd(20);
        for (auto& thread : crowd) {
            thread = std::jthread{[&] {
                const auto pad = PadPool::Asking{pool, cardio}.take();
                const std::lock_guard lock{mutex};
                if (pad) taken.insert(from_big_endian(pad->proven().proven.proof));
            }};
        }
    }
    EXPECT_THAT(taken, testing::ElementsAre(1, 2, 3));
    wait_for_ready(3);
    EXPECT_EQ(made, 6);
}

TEST_F(Pads, ServeOnlyTheirOwnDataset) {
    pool.want(cardio);
    wait_for_ready(3);
    const auto keyed = dataset_named("keyed");
    EXPECT_FALSE(PadPool::Asking(pool, keyed).take());
    auto moved = cardio;
    moved.beacon = chain::Address::from(Bytes(20, 1));
    EXPECT_FALSE(PadPool::Asking(pool, moved).take());
    EXPECT_EQ(PadPool::Asking(pool, cardio).take().value().proven().context.dataset, cardio.id);
}

TEST_F(Pads, AreTriedAgainAfterAnOutageOnceAQuestionComes) {
    is_down = true;
    pool.want(cardio);
    wait_until("the failure is logged", [&] { return logged == 1; });
    is_down = false;
    EXPECT_FALSE(PadPool::Asking(pool, cardio).take());
    wait_for_ready(3);
    EXPECT_EQ(made, 4);
}

}  // namespace
}  // namespace bioeth::test
