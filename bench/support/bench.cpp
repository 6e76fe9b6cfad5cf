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

}  // namespace

const protocol::PublicKeys& public_keys() {
    static const protocol::PublicKeys keys{key_folder().manifest().keys,
                                           [](const Digest& digest) { return key_folder().read(digest); }};
    return keys;
}

const fhe::ServerKey& server_key() {
    static const fhe::ServerKey key{key_folder().read(public_keys().set().server_key)};
    return key;
}

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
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
    return median_seconds(21, [&] { (void)key.apply_by_library(block, {0, 1, 2, 3}); });
}

Timing timed(int runs, const std::function<void()>& work, const std::function<void()>& settle) {
    std::vector<double> seconds;
    std::vector<double> bootstraps;
    settle();
    auto unit = bootstrap_seconds();
    for (int run = 0; run < runs; ++run) {
        seconds.push_back(median_seconds(1, work));
        settle();
        const auto before = std::exchange(unit, bootstrap_seconds());
        bootstraps.push_back(seconds.back() / std::midpoint(before, unit));
    }
    return {median(seconds), median(bootstraps)};
}

double memory_megabytes(pid_t process, const std::string& field) {
    std::ifstream status{fmt::format("/proc/{}/status", process)};
    for (std::string word; status >> word;) {
        if (double kibibytes = 0; word == field + ":" && status >> kibibytes) return kibibytes * 1024 / 1e6;
    }
    fail(Errc::internal, "process {} has no {}", process, field);
}

pid_t process_of(const std::string& service) {
    const auto status = test::network().json({"dev", "status"});
    for (const auto& each : status["services"]) {
        if (each["name"] == service) return each["pid"];
    }
    fail(Errc::internal, "the network has no {}", service);
}

}  // namespace bioeth::bench
