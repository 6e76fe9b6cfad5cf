#include "beside_release.hpp"

#include <nlohmann/json.hpp>

#include <future>
#include "gateway/served.hpp"
#include "http/client.hpp"
#include "support/bench.hpp"
#include "timers.hpp"

namespace bioeth::bench {
namespace {

using test::Arguments;
using test::Cli;
using test::network;

/// A shared machine's speed drifts, so the two take turns, and the figure is the median of their ratios.
void compare(Report& report, const std::string& work, int rounds, double least_ratio, const Timer& before,
             const Timer& today) {
    std::vector<double> old_times;
    std::vector<double> new_times;
    std::vector<double> ratios;
    for (int round = 0; round < rounds; ++round) {
        old_times.push_back(before());
        new_times.push_back(today());
        ratios.push_back(old_times.back() / new_times.back());
    }
    report.add(work + ", before", median(old_times), "s");
    report.add(work + ", today", median(new_times), "s");
    report.add(work + ", speed-up", median(ratios), "times", {.at_least = least_ratio});
}

/// The release's own local network, for as long as this lives.
class OldNetwork {
public:
    explicit OldNetwork(const fs::path& release) : cli_{folder_.at("home"), release / "bioeth"} {
        cli_.must({"dev", "up", "--keys", release / "keys"});
    }
    OldNetwork(const OldNetwork&) = delete;
    OldNetwork& operator=(const OldNetwork&) = delete;
    ~OldNetwork() { cli_.attempt({"dev", "down"}); }

    [[nodiscard]] const Cli& cli() const { return cli_; }

private:
    test::Scratch folder_;
    Cli cli_;
};

/// Never asks for a marker twice, so nothing is answered from memory.
class TimedGateway {
public:
    TimedGateway(const Cli& cli, const DenseDataset& dense) : cli_{cli}, dense_{dense} { empty_book(cli); }

    /// Of the first count after a start.
    double cold() {
        served_.reset();
        served_.emplace("researcher", dense_.name, Arguments{}, cli_);
        return at_once(1);
    }

    /// Of so many counts. It leaves the machine quiet, and the release's gateway with its proofs made ahead.
    double at_once(std::size_t counts) {
        const Stopwatch stopwatch;
        std::vector<std::future<void>> crowd(counts);
        for (auto& each : crowd) each = std::async(std::launch::async, &TimedGateway::ask, this, asked_ += 97);
        for (auto& each : crowd) each.get();
        const auto seconds = stopwatch.seconds();
        test::wait_until("the gateway is idle", [&] {
            return cli_.program() == test::bioeth_program() || test::metric(endpoint(), "bioeth_ready_pads") == 2;
        });
        return seconds;
    }

private:
    [[nodiscard]] http::Endpoint endpoint() const { return {"the gateway", served_.value().url()}; }

    void ask(std::uint64_t marker) const {
        const auto path = fmt::format(
            "/g_variants?requestedGranularity=count&referenceName=1&start={}&referenceBases=A&alternateBases=G",
            marker);
        const auto reply = http::fetch(endpoint(), {.path = path, .patience = std::chrono::hours{1}});
        dense_.check(marker, Json::parse(reply.body).at("responseSummary").at("numTotalResults"));
    }

    const Cli& cli_;
    const DenseDataset& dense_;
    std::optional<test::Served> served_;
    std::uint64_t asked_ = 0;
};

void profile(Report& report, const std::string& name, const std::function<void()>& work) {
    report_steps(report, name, {"the coprocessor", network().session("outsider").network().coprocessors.at(0).at(0)},
                 work);
}

void compare_packed(Report& report, const Cli& old) {
    const auto before = packed_dataset(old);
    const auto today = packed_dataset(network());
    compare(report, "`bioeth query`", 7, 2.5, query_timer(old, before), query_timer(network(), today));
    profile(report, "a listed question",
            [&] { compare(report, "a list of 128", 1, 1.6, list_timer(old, before), list_timer(network(), today)); });

    TimedGateway old_gateway{old, before};
    TimedGateway gateway{network(), today};
    compare(
        report, "a count through a new gateway", 3, 2.5, [&] { return old_gateway.cold(); },
        [&] { return gateway.cold(); });
    const auto compare_counts = [&](const std::string& work, int rounds, double least_ratio, std::size_t counts) {
        compare(
            report, work, rounds, least_ratio, [&] { return old_gateway.at_once(counts); },
            [&] { return gateway.at_once(counts); });
    };
    profile(report, "a warm count", [&] { compare_counts("a warm count", 9, 1, 1); });
    compare_counts("twenty counts at once", 1, 2.5, 20);
}

void compare_keyed(Report& report, const Cli& old, std::uint64_t hospitals, double least_ratio) {
    const auto work = fmt::format("a keyed query of {} hospitals", hospitals);
    const auto before = keyed_dataset(old, hospitals);
    const auto today = keyed_dataset(network(), hospitals);
    const auto ask_today = query_timer(network(), today);
    const auto ask_before = query_timer(old, before);
    const auto first = ask_today();
    report.add(work + ", the first after finalizing over a later one", first / median_of(3, ask_today), "times",
               {.at_most = 1.3});
    // The release converts tables at its first query.
    (void)ask_before();
    profile(report, work, [&] { compare(report, work, 3, least_ratio, ask_before, ask_today); });
}

}  // namespace

void run_beside_release(Report& report) {
    const OldNetwork old{test::built_release({"a480d94"})};
    report.add("one bootstrap", 1000 * bootstrap_seconds(), "ms");
    compare_packed(report, old.cli());
    compare_keyed(report, old.cli(), 4, 1.6);
    compare_keyed(report, old.cli(), 16, 1.4);
}

}  // namespace bioeth::bench
