#include "beside_release.hpp"

#include <nlohmann/json.hpp>

#include "gateway/served.hpp"
#include "http/client.hpp"
#include "support/bench.hpp"
#include "support/dense_dataset.hpp"

namespace bioeth::bench {
namespace {

using test::Arguments;
using test::Cli;
using test::network;

/// Does some work, and returns its seconds.
using Timer = std::function<double()>;

const Arguments kRules{"--max-people", "1000", "--max-contributors", "4"};
constexpr std::uint64_t kComparedHospitals = 4;

/// A shared machine's speed drifts, so the two take turns, and the figure is the median of their ratios.
void compare(Report& report, const std::string& work, int rounds, const Timer& before, const Timer& today) {
    // No slower than the release, with room for a shared machine's drift.
    constexpr double kLeastRatio = 0.85;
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
    report.add(work + ", speed-up", median(ratios), "times", {.at_least = kLeastRatio});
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

void empty_book(const Cli& cli) {
    fs::remove_all(client::Home{cli.home()}.book_folder());
}

/// Never asks for a marker twice, so nothing is answered from memory.
class WarmGateway {
public:
    WarmGateway(const Cli& cli, const DenseDataset& dense) : dense_{dense}, served_{"researcher", dense.name, {}, cli} {
        empty_book(cli);
        (void)time_a_count();
    }

    /// It leaves the machine quiet.
    double time_a_count() {
        constexpr std::uint64_t kMostCounts = 19;
        const auto marker = dense_.markers - 1 - asked_++ * (dense_.markers / kMostCounts);
        const auto path = fmt::format(
            "/g_variants?requestedGranularity=count&referenceName=1&start={}&referenceBases=A&alternateBases=G",
            marker);
        const Stopwatch stopwatch;
        const auto reply =
            http::fetch({"the gateway", served_.url()}, {.path = path, .patience = std::chrono::hours{1}});
        const auto seconds = stopwatch.seconds();
        dense_.check(marker, Json::parse(reply.body).at("responseSummary").at("numTotalResults"));
        served_.wait_for_pads(2);
        return seconds;
    }

    [[nodiscard]] Timer timer() { return std::bind_front(&WarmGateway::time_a_count, this); }

private:
    const DenseDataset& dense_;
    test::Served served_;
    std::uint64_t asked_ = 0;
};

Timer list_timer(const Cli& cli, const DenseDataset& dense) {
    return [&] {
        constexpr std::uint64_t kListed = 16;
        const auto step = dense.markers / kListed;
        std::string list;
        for (std::uint64_t i = 0; i < kListed; ++i) list += test::made_up_variant(i * step) + "\n";
        const test::Scratch scratch;
        empty_book(cli);
        const Stopwatch stopwatch;
        const auto rows = cli.json({"query", dense.name, "--file", scratch.write("list", list), "--as", "researcher"});
        const auto seconds = stopwatch.seconds();
        for (std::uint64_t i = 0; i < kListed; ++i) dense.check(i * step, rows.at(i).at("count"));
        return seconds;
    };
}

Timer query_timer(const Cli& cli, const DenseDataset& dense) {
    return [&cli, &dense, marker = dense.markers]() mutable {
        const Stopwatch stopwatch;
        --marker;
        dense.check(marker, cli.count(dense.name, test::made_up_variant(marker)));
        return stopwatch.seconds();
    };
}

/// Reports the mean time of each of the coprocessor's steps during `work`.
void report_steps(Report& report, const std::string& name, const std::function<void()>& work) {
    const http::Endpoint coprocessor{"the coprocessor",
                                     network().session("outsider").network().coprocessors.at(0).at(0)};
    const auto total = [&](const std::string& step, const std::string& kind) {
        return test::metric(coprocessor, fmt::format(R"(bioeth_query_step_seconds_{}{{step="{}"}})", kind, step));
    };
    std::map<std::string, std::pair<double, double>> before;
    for (const auto* step : {"verify", "pad", "lookup", "squash"})
        before[step] = {total(step, "sum"), total(step, "count")};
    work();
    for (const auto& [step, so_far] : before) {
        report.add(fmt::format("{}, step {}", name, step),
                   (total(step, "sum") - so_far.first) / (total(step, "count") - so_far.second), "s");
    }
}

void compare_packed(Report& report, const Cli& old) {
    constexpr std::uint64_t kCells = 10'000;
    const DenseDataset before{old, kCells, kComparedHospitals, kRules};
    const DenseDataset today{network(), kCells, kComparedHospitals, kRules};
    compare(report, "`bioeth query`", 5, query_timer(old, before), query_timer(network(), today));
    compare(report, "a list of 16", 1, list_timer(old, before), list_timer(network(), today));
    WarmGateway old_gateway{old, before};
    WarmGateway gateway{network(), today};
    report_steps(report, "a warm count",
                 [&] { compare(report, "a warm count", 5, old_gateway.timer(), gateway.timer()); });
}

void compare_keyed(Report& report, const Cli& old) {
    constexpr std::uint64_t kEntries = 100'000;
    Arguments rules{"--build", "GRCh38", "--max-entries", std::to_string(kEntries)};
    rules.insert(rules.end(), kRules.begin(), kRules.end());
    const DenseDataset before{old, kEntries, kComparedHospitals, rules};
    const DenseDataset today{network(), kEntries, kComparedHospitals, rules};
    compare(report, "a keyed query", 3, query_timer(old, before), query_timer(network(), today));
}

}  // namespace

void run_beside_release(Report& report) {
    const OldNetwork old{test::built_release({"a480d94"})};
    report.add("one bootstrap", 1000 * bootstrap_seconds(), "ms");
    compare_packed(report, old.cli());
    compare_keyed(report, old.cli());
}

}  // namespace bioeth::bench
