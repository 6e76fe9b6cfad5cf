#include "network/flood.hpp"

#include <list>

#include "core/clock.hpp"
#include "http/raw_client.hpp"
#include "protocol/holding_messages.hpp"
#include "protocol/routes.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;
using namespace std::chrono_literals;

/// The last numbers of their addresses. Those from kFirstIdler on only hold connections.
enum Peer { kGraphs = 2, kFiles, kJunk, kBadProofs, kGoodProofs, kChatter, kDownloads, kFirstIdler };

InputRequest prove_for(const Stranger& stranger, const std::string& dataset) {
    const auto found = find_dataset(stranger.session, dataset);
    return prove_inputs(stranger.session, found.beacon, found.id, {big_endian(0, 4)});
}

}  // namespace

Flood::Flood(const Consortium& consortium)
    : stranger_{consortium},
      port_{consortium.port_of("coprocessor-1")},
      proven_{prove_for(stranger_, stranger_.publish())} {
    const auto own = read_dataset(stranger_.session, proven_.context.dataset).name;
    while (paid_.size() < 6) paid_.push_back(stranger_.pay_for_query(own));
    paid_.push_back(stranger_.pay_for_query(stranger_.publish({"--tier", "t4", "--noise", "4", "--floor", "2"})));
    // Together they are more than the guests' store holds.
    for (std::uint64_t bytes = 0; bytes < 1'200'000 * kGuestMegabytes; bytes += dictionaries_.back().size())
        dictionaries_.push_back(read_file(stranger_.cli.made_up_dictionary(400'000 + dictionaries_.size())));
}

void Flood::note(const std::string& outcome) {
    const std::lock_guard lock{mutex_};
    ++outcomes_[outcome];
}

void Flood::count(const std::string& kind, const std::function<void()>& request) try {
    request();
    note(kind + ": ok");
} catch (const Error& error) {
    note(kind + ": " + (error.reason_name().empty() ? "failed" : error.reason_name()));
}

void Flood::repeat(std::chrono::milliseconds pause, std::function<void(std::size_t)> step) {
    threads_.emplace_back([pause, step = std::move(step)](const std::stop_token& stop) {
        for (std::size_t round = 0; !stop.stop_requested(); ++round) {
            step(round);
            std::this_thread::sleep_for(pause);
        }
    });
}

void Flood::send_files(std::size_t round) {
    const auto junk = random_bytes(1'000'000);
    count("junk file", [&] { stranger_.put_file(kJunk, stranger_.register_dataset(sha256(junk)), junk); });
    const auto& dictionary = dictionaries_[round % dictionaries_.size()];
    count("dictionary",
          [&] { stranger_.put_file(kFiles, stranger_.register_dataset(sha256(dictionary)), dictionary); });
    count("download",
          [&] { stranger_.send(kDownloads, "GET", std::string{kFilesRoute} + to_hex(sha256(dictionaries_[0]))); });
}

void Flood::hold_connections(const std::stop_token& stop) {
    // Each address goes past its own limit, and together they go past the server's.
    constexpr int kIdlers = 5;
    constexpr int kEach = 70;
    while (!stop.stop_requested()) {
        std::list<RawClient> idle;
        for (int i = 0; i < kIdlers * kEach; ++i) {
            idle.emplace_back(port_, loopback_peer(kFirstIdler + i / kEach));
            if (i + 1 == kEach) count("one connection more", [&] { stranger_.send(kFirstIdler, "GET", kHealthRoute); });
        }
        for (const Stopwatch held; held.seconds() < 12 && !stop.stop_requested();) std::this_thread::sleep_for(100ms);
    }
}

void Flood::start() {
    repeat(3s, [this](std::size_t round) {
        count("graph", [&] { stranger_.ask_for_result(kGraphs, contract_.sprawl(stranger_.session, round)); });
    });
    repeat(1s, [this](std::size_t round) {
        count("own query", [&] { stranger_.ask_for_result(kGraphs, paid_[round % paid_.size()]); });
    });
    repeat(2s, std::bind_front(&Flood::send_files, this));
    auto forged = proven_;
    forged.proven.list.words.back() += fhe::bit(62);
    repeat(25ms,
           [this, forged](std::size_t) { count("bad proof", [&] { stranger_.send_input(kBadProofs, forged); }); });
    for (int thread = 0; thread < 6; ++thread) {
        repeat(200ms,
               [this](std::size_t) { count("good proof", [&] { stranger_.send_input(kGoodProofs, proven_); }); });
    }
    repeat(2s, [this, own = read_dataset(stranger_.session, proven_.context.dataset)](std::size_t) {
        count("unpaid question", [&] { stranger_.send_questions(kGraphs, padded(stranger_.session, own, {0})); });
    });
    repeat(5ms, [this](std::size_t round) {
        const auto dataset = proven_.context.dataset;
        if (round % 2 == 0)
            return count("question", [&] {
                stranger_.send(kChatter, "POST", kHoldingsRoute, HoldingsRequest{dataset, 0}.encode());
            });
        count("copy", [&] {
            stranger_.send(kChatter, "POST", kCopiesRoute, CopyRequest{CopyKind::input, {}, 0, unix_time()}.encode());
        });
    });
    threads_.emplace_back(std::bind_front(&Flood::hold_connections, this));
}

std::map<std::string, int> Flood::stop() {
    for (auto& thread : threads_) thread.request_stop();
    threads_.clear();
    return outcomes_;
}

}  // namespace bioeth::test
