#include "support/bench.hpp"

#include <fstream>
#include <nlohmann/json.hpp>
#include <numeric>

#include "core/progress.hpp"

namespace bioeth::bench {
namespace {

protocol::KeyFolder key_folder() {
    return protocol::KeyFolder{test::test_keys() / "public"};
}

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

}  // namespace

const protocol::PublicKeys& public_keys() {
    static const protocol::PublicKeys keys{Digest{}, [](const Digest& digest) {
                                               return digest.is_zero() ? read_file(key_folder().manifest_path())
                                                                       : key_folder().read(digest);
                                           }};
    return keys;
}

const fhe::ServerKey& server_key() {
    static const fhe::ServerKey key{key_folder().read(public_keys().manifest().server_key)};
    return key;
}

double median_seconds(int runs, const std::function<void()>& work) {
    std::vector<double> times;
    for (int run = 0; run < runs; ++run) {
        const Stopwatch stopwatch;
        work();
        times.push_back(stopwatch.seconds());
    }
    return median(times);
}

double bootstrap_seconds() {
    const auto& key = server_key();
    const auto block = key.to_block(public_keys().key().rerandomized(fhe::CompactList{1}, {}).expand(0, 1).front());
    return median_seconds(21, [&] { (void)key.apply(block, {0, 1, 2, 3}); });
}

Timing timed(int runs, const std::function<void()>& work) {
    std::vector<double> seconds;
    std::vector<double> bootstraps;
    auto unit = bootstrap_seconds();
    for (int run = 0; run < runs; ++run) {
        seconds.push_back(median_seconds(1, work));
        const auto before = std::exchange(unit, bootstrap_seconds());
        bootstraps.push_back(seconds.back() / std::midpoint(before, unit));
    }
    return {median(seconds), median(bootstraps)};
}

fs::path results_folder() {
    fs::create_directories(BIOETH_BENCH_RESULTS);
    return BIOETH_BENCH_RESULTS;
}

double memory_megabytes(pid_t process, const std::string& field) {
    std::ifstream status{fmt::format("/proc/{}/status", process)};
    for (std::string word; status >> word;) {
        if (double kibibytes = 0; word == field + ":" && status >> kibibytes) return kibibytes * 1024 / 1e6;
    }
    fail(Errc::internal, "process {} has no {}", process, field);
}

Report::Report(std::string name) : name_{std::move(name)} {
    fmt::print("\n{}\n", name_);
}

void Report::add(const std::string& figure, double value, const std::string& unit, const Target& target) {
    Json entry{{"figure", figure}, {"value", value}, {"unit", unit}};
    std::string verdict;
    if (const auto bound = target.at_most ? target.at_most : target.at_least) {
        const bool met = target.at_most ? value <= *bound : value >= *bound;
        entry.update({{target.at_most ? "at_most" : "at_least", *bound}, {"met", met}});
        verdict = fmt::format("  target {} {}: {}", target.at_most ? "<=" : ">=", *bound, met ? "met" : "MISSED");
    }
    fmt::print("  {:<62}{:>12.{}f} {}{}\n", figure, value, value < 1 ? 4 : value < 100 ? 2 : 0, unit, verdict);
    (void)std::fflush(stdout);
    entries_ += (entries_.empty() ? "  " : ",\n  ") + entry.dump();
    write_file(results_folder() / (name_ + ".json"), bytes_of("[\n" + entries_ + "\n]\n"));
}

void Report::add_time(const std::string& figure, const Timing& timing, std::optional<double> most_bootstraps) {
    add(figure, timing.seconds, "s");
    add(figure, timing.bootstraps, "bootstraps", {.at_most = most_bootstraps});
}

}  // namespace bioeth::bench
