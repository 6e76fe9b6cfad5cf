#pragma once

#include <mutex>

#include "network/stranger.hpp"

namespace bioeth::test {

/// A stranger who sends a consortium's first coprocessor all that it can, up to and past each limit, from several
/// loopback addresses. It is paced, since it shares the machine with what it floods.
class Flood {
public:
    static constexpr std::uint64_t kGuestMegabytes = 30;

    /// With limits that two cores can reach in two minutes.
    [[nodiscard]] static ConsortiumPlan plan() {
        return {.coprocessors = {{{"--guest-store", std::to_string(kGuestMegabytes), "--bad-proofs", "5"}}}};
    }

    /// Does the slow work ahead: proofs, dictionaries, and paid queries on a dataset of its own.
    explicit Flood(const Consortium& consortium);

    void start();
    /// How often each kind of request had each outcome, as in "junk file: NotADictionary" or "download: ok".
    std::map<std::string, int> stop();

private:
    /// Runs `step` again and again on a thread of its own, with the number of the round.
    void repeat(std::chrono::milliseconds pause, std::function<void(std::size_t)> step);
    void count(const std::string& kind, const std::function<void()>& request);
    void note(const std::string& outcome);
    void send_files(std::size_t round);
    void hold_connections(const std::stop_token& stop);

    Stranger stranger_;
    std::uint16_t port_;
    OutsiderContract contract_{stranger_.session};
    std::vector<protocol::ResultRequest> paid_;
    std::vector<Bytes> dictionaries_;
    protocol::InputRequest proven_;
    std::mutex mutex_;
    std::map<std::string, int> outcomes_;
    std::vector<std::jthread> threads_;
};

}  // namespace bioeth::test
