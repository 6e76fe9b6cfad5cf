#include "support/bench.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "core/progress.hpp"

namespace bioeth::bench {
namespace {

protocol::KeyFolder key_folder() {
    return protocol::KeyFolder{test::test_keys() / "public"};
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
    std::ranges::sort(times);
    return times[times.size() / 2];
}

double bootstrap_seconds() {
    const auto& key = server_key();
    const auto block = key.to_block(public_keys().key().rerandomized(fhe::CompactList{1}, {}).expand(0, 1).front());
    return median_seconds(51, [&] { (void)key.apply(block, {0, 1, 2, 3}); });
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
    fmt::print("  {:<62}{:>12.{}f} {}{}\n", figure, value, value < 100 ? 2 : 0, unit, verdict);
    (void)std::fflush(stdout);
    entries_ += (entries_.empty() ? "  " : ",\n  ") + entry.dump();
    fs::create_directories(BIOETH_BENCH_RESULTS);
    write_file(fs::path{BIOETH_BENCH_RESULTS} / (name_ + ".json"), bytes_of("[\n" + entries_ + "\n]\n"));
}

void Report::add_time(const std::string& figure, double seconds, std::optional<double> most_bootstraps) {
    add(figure, seconds, "s");
    add(figure, seconds / bootstrap_seconds(), "bootstraps", {.at_most = most_bootstraps});
}

}  // namespace bioeth::bench
