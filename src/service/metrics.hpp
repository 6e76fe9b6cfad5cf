#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include "core/progress.hpp"

namespace bioeth::service {

inline constexpr std::string_view kMetricsType = "text/plain; version=0.0.4";

/// A service's counters and histograms. Safe to share among threads.
class Metrics {
public:
    /// `series` is a name with its labels.
    void add(const std::string& series, double amount);
    /// Adds to the histogram bioeth_query_step_seconds.
    void time_step(std::string_view step, double seconds);
    /// Gives what `work` does. It is one step of so many queries, which each get their share of its time.
    template <typename Work>
    auto timed(std::string_view step, std::size_t queries, const Work& work) {
        const Stopwatch stopwatch;
        auto result = work();
        for (auto left = queries; left > 0; --left) time_step(step, stopwatch.seconds() / static_cast<double>(queries));
        return result;
    }
    /// In Prometheus's text format, after `gauges` and the process's memory.
    [[nodiscard]] std::string render(std::map<std::string, double> gauges);

private:
    static constexpr std::array kBounds{0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 15.0, 60.0, 600.0};
    struct Histogram {
        /// How many took at most each bound.
        std::array<std::uint64_t, kBounds.size()> within{};
        std::uint64_t count = 0;
        double sum = 0;
    };

    std::mutex mutex_;
    std::map<std::string, double> counters_;
    std::map<std::string, Histogram> steps_;
};

}  // namespace bioeth::service
