#pragma once

#include <gmock/gmock.h>

#include <thread>

#include "ceremony/dealer.hpp"
#include "ceremony/party.hpp"

namespace bioeth::ceremony {

/// A message on its way, which a test may change. Its sender signs it anew.
struct Draft {
    Heading heading;
    Bytes body;
    /// Given in its place, if it is set. Null is silence.
    std::optional<Outbox::Letter> instead = {};
};

/// Four founders on threads, whose messages a test sees and changes.
class FoundersTest : public testing::Test {
protected:
    /// Gives each founder's error, or nothing.
    ByFounder<std::string> run(const std::function<void(Channel&)>& work) {
        ByFounder<Outbox> outboxes;
        ByFounder<std::string> errors;
        ByFounder<std::jthread> threads;
        for (unsigned founder = 0; founder < kFounders; ++founder) {
            threads[founder] = std::jthread{[&, founder] {
                WatchedPost post{outboxes, founder, *this};
                Channel channel{{.plan = local.plan, .key = local.keys[founder], .post = post, .patience = patience}};
                try {
                    channel.run([&] { work(channel); });
                } catch (const Error& error) {
                    errors[founder] = error.what();
                }
            }};
        }
        for (auto& thread : threads) thread.join();
        return errors;
    }

    /// What each founder gets, where all must succeed.
    template <typename Work>
    auto results_of(Work work) {
        ByFounder<std::optional<std::invoke_result_t<Work, Party&>>> results;
        const auto errors = run([&](Channel& channel) {
            Party party{channel};
            results[channel.self()] = work(party);
        });
        EXPECT_THAT(errors, testing::Each(""));
        return results;
    }

    /// From the pieces of the first two founders.
    template <typename Word>
    static std::vector<Word> sum_of(const ByFounder<std::optional<Shared<Word>>>& shared) {
        std::vector<Word> sum(shared[0]->size());
        for (unsigned piece = 0; piece < kFounders; ++piece)
            add_times<Word>(sum, 1, (*shared[piece == 0 ? 1 : 0])[piece]);
        return sum;
    }

    LocalFounders local;
    Patience patience{.at_the_end = std::chrono::seconds{1}};
    /// Sees every message, one at a time.
    std::function<void(Draft&)> on_the_way = [](Draft&) {};

private:
    class WatchedPost final : public LocalPost {
    public:
        WatchedPost(ByFounder<Outbox>& outboxes, unsigned self, FoundersTest& test)
            : LocalPost{outboxes, self}, test_{test} {}

        Outbox::Letter fetch(unsigned sender, std::uint32_t step, std::size_t limit,
                             const std::stop_token& stop) override {
            const auto letter = LocalPost::fetch(sender, step, limit, stop);
            if (!letter) return nullptr;
            const auto message = Message::decode(*letter);
            Draft draft{message.heading, to_bytes(message.body)};
            {
                const std::lock_guard lock{test_.watching_};
                test_.on_the_way(draft);
            }
            if (draft.instead && !*draft.instead) std::this_thread::sleep_for(std::chrono::milliseconds{20});
            if (draft.instead) return *draft.instead;
            return std::make_shared<const Bytes>(signed_message(draft.heading, draft.body, test_.local.keys[sender]));
        }

    private:
        FoundersTest& test_;
    };

    std::mutex watching_;
};

}  // namespace bioeth::ceremony
