#include "service/metrics.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <utility>

namespace bioeth::service {

void Metrics::add(const std::string& series, double amount) {
    const std::lock_guard lock{mutex_};
    counters_[series] += amount;
}

void Metrics::time_step(std::string_view step, double seconds) {
    const std::lock_guard lock{mutex_};
    auto& [within, count, sum] = steps_[std::string{step}];
    for (std::size_t i = 0; i < kBounds.size(); ++i) within[i] += seconds <= kBounds[i] ? 1 : 0;
    ++count;
    sum += seconds;
}

std::string Metrics::render(std::map<std::string, double> gauges) {
    double size = 0;
    double resident = 0;
    std::ifstream{"/proc/self/statm"} >> size >> resident;
    gauges["process_resident_memory_bytes"] = resident * getpagesize();
    std::string text;
    for (const auto& [name, value] : gauges) text += fmt::format("# TYPE {0} gauge\n{0} {1}\n", name, value);
    const std::lock_guard lock{mutex_};
    std::string family;
    for (const auto& [series, value] : counters_) {
        const auto name = series.substr(0, series.find('{'));
        if (std::exchange(family, name) != name) text += fmt::format("# TYPE {} counter\n", name);
        text += fmt::format("{} {}\n", series, value);
    }
    constexpr std::string_view kSteps = "bioeth_query_step_seconds";
    if (!steps_.empty()) text += fmt::format("# TYPE {} histogram\n", kSteps);
    for (const auto& [step, histogram] : steps_) {
        const auto add_bucket = [&, label = step](const auto& bound, std::uint64_t count) {
            text += fmt::format("{}_bucket{{step=\"{}\",le=\"{}\"}} {}\n", kSteps, label, bound, count);
        };
        for (std::size_t i = 0; i < kBounds.size(); ++i) add_bucket(kBounds[i], histogram.within[i]);
        add_bucket("+Inf", histogram.count);
        text += fmt::format("{0}_sum{{step=\"{1}\"}} {2}\n{0}_count{{step=\"{1}\"}} {3}\n", kSteps, step, histogram.sum,
                            histogram.count);
    }
    return text;
}

}  // namespace bioeth::service
