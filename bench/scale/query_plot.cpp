#include "query_plot.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "support/report.hpp"
#include "support/time_plot.hpp"

namespace bioeth::bench {
namespace {

/// Seconds by size.
std::map<std::uint64_t, double> times_of(const std::string& tier) {
    std::map<std::uint64_t, double> times;
    for (const auto& file : fs::directory_iterator{results_folder()}) {
        if (file.path().extension() != ".json") continue;
        for (const auto& entry : Json::parse(read_file(file.path()))) {
            const auto figure = entry.at("figure").get<std::string>();
            for (const auto word : words(figure, " :")) {
                const auto size = parse_digits(word);
                if (size && figure == query_figure(tier, *size) && entry.at("unit") == "s")
                    times[*size] = entry.at("value");
            }
        }
    }
    return times;
}

}  // namespace

std::string query_figure(const std::string& tier, std::uint64_t size) {
    return fmt::format("{} of {}: `bioeth query`", tier, size);
}

std::string plot_query_times() {
    TimePlot plot{
        "One query, from start to count", "entries, slots or cells", {10, 100, 1000, 10'000, 100'000, 1'000'000}};
    for (const std::string tier : {"t3", "t4", "t5", "packed"}) plot.series.push_back({tier, times_of(tier)});
    return plot.svg();
}

}  // namespace bioeth::bench
