#include "beside_release.hpp"

#include <nlohmann/json.hpp>
#include <regex>

#include "gateway/served.hpp"
#include "http/client.hpp"
#include "support/bench.hpp"
#include "support/dense_dataset.hpp"
#include "support/lookups.hpp"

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
void compare(Report& report, const std::string& work, int rounds, const Timer& before, const Timer& today,
             double least_ratio) {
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
class WarmGateway {
public:
    WarmGateway(const Cli& cli, const DenseDataset& dense, bool has_pads)
        : dense_{dense}, has_pads_{has_pads}, served_{"researcher", dense.name, {}, cli} {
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
        if (has_pads_) served_.wait_for_pads(2);
        return seconds;
    }

    [[nodiscard]] Timer timer() { return std::bind_front(&WarmGateway::time_a_count, this); }

private:
    const DenseDataset& dense_;
    bool has_pads_;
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
        const Stopwatch stopwatch;
        const auto rows = cli.json({"query", dense.name, "--file", scratch.write("list", list), "--as", "researcher"});
        const auto seconds = stopwatch.seconds();
        for (std::uint64_t i = 0; i < kListed; ++i) dense.check(i * step, rows.at(i).at("count"));
        return seconds;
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

void compare_queries(Report& report, const fs::path& release) {
    constexpr int kCounts = 7;
    const OldNetwork old{release};
    const DenseDataset old_small{old.cli(), 10'000, kComparedHospitals, kRules};
    const DenseDataset small{network(), 10'000, kComparedHospitals, kRules};
    compare(report, "a list of 16", 1, list_timer(old.cli(), old_small), list_timer(network(), small), 2);
    WarmGateway before{old.cli(), old_small, false};
    const auto compare_counts = [&](const std::string& work, const DenseDataset& dense, double least_ratio) {
        WarmGateway today{network(), dense, true};
        report_steps(report, work, [&] { compare(report, work, kCounts, before.timer(), today.timer(), least_ratio); });
    };
    compare_counts("a warm count, 10,000 cells", small, 2.5);
    compare_counts("a warm count, 16 million cells against 10,000", {network(), 16'000'000, kComparedHospitals, kRules},
                   1);
}

/// Runs a benchmark until it has printed so many times in seconds that match the pattern, and returns their median.
double printed_seconds(const Arguments& command, const std::string& pattern, std::size_t count) {
    const test::Scratch scratch;
    auto unbuffered = command;
    unbuffered.insert(unbuffered.begin(), {"/usr/bin/stdbuf", "-oL"});
    const test::Child benchmark{unbuffered, scratch.at("benchmark")};
    const std::regex line{pattern + R"( *([0-9.]+) s\b)"};
    std::vector<double> times;
    test::wait_until(command.front() + " has printed its times", [&] {
        // Looking more often would take time from the benchmark.
        std::this_thread::sleep_for(std::chrono::milliseconds{500});
        if (const auto errors = benchmark.err(); !errors.empty()) fail(Errc::internal, "{}: {}", command[0], errors);
        const auto printed = benchmark.out();
        times.clear();
        for (std::sregex_iterator each{printed.begin(), printed.end(), line}; each != std::sregex_iterator{}; ++each)
            times.push_back(std::stod((*each)[1]));
        return times.size() >= count;
    });
    return median(times);
}

void compare_packed_lookup(Report& report, const fs::path& release) {
    const auto before = [&] {
        return printed_seconds({release / "source/build/kernel_bench"}, R"(24 bits among 2\^24 cells)", 1);
    };
    const auto look_up = packed_lookup(24);
    compare(
        report, "the lookup alone, 24 bits among 2^24 cells", 5, before, [&] { return median_seconds(5, look_up); },
        1.8);
}

void compare_keyed_lookup(Report& report, const fs::path& release) {
    const auto script = test::outside_data("prototype/cpp/build");
    if (!script) {
        fmt::print("  SKIPPED: BIOETH_TEST_DATA has no prototype of the keyed lookup\n");
        return;
    }
    const auto prototype = release / "prototype";
    if (!fs::exists(prototype / "keyed_lookup"))
        ensure(test::run({*script, release / "source", prototype}).status == 0, "the prototype is built");
    const auto before = [&] { return printed_seconds({prototype / "keyed_lookup", "1000000", "4", "3"}, "\n", 3); };
    const auto look_up = keyed_lookup();
    compare(
        report, "the keyed lookup, against its prototype", 3, before, [&] { return median_seconds(3, look_up); }, 1.4);
}

}  // namespace

void run_beside_release(Report& report) {
    const auto release = test::built_release({"d21ca56", "--benchmark"});
    report.add("one bootstrap", 1000 * bootstrap_seconds(), "ms");
    compare_packed_lookup(report, release);
    compare_keyed_lookup(report, release);
    compare_queries(report, release);
}

}  // namespace bioeth::bench
