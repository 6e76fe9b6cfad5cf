#include "query_plot.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "genomics/text.hpp"
#include "support/bench.hpp"
#include "support/svg.hpp"

namespace bioeth::bench {
namespace {

constexpr double kLeft = 64;
constexpr double kRight = 600;
constexpr double kTop = 44;
constexpr double kBottom = 314;
/// Both axes are logarithmic, from 10 entries and from 1 second.
constexpr int kSizeDecades = 5;
constexpr int kTimeDecades = 3;

double x_of(double size) {
    return std::lerp(kLeft, kRight, std::log10(size / 10) / kSizeDecades);
}

double y_of(double seconds) {
    return std::lerp(kBottom, kTop, std::log10(seconds) / kTimeDecades);
}

/// Seconds by size.
std::map<std::uint64_t, double> times_of(const std::string& tier) {
    std::map<std::uint64_t, double> times;
    for (const auto& file : fs::directory_iterator{results_folder()}) {
        if (file.path().extension() != ".json") continue;
        for (const auto& entry : Json::parse(read_file(file.path()))) {
            const auto figure = entry.at("figure").get<std::string>();
            for (const auto word : genomics::words(figure, " :")) {
                const auto size = parse_digits(word);
                if (size && figure == query_figure(tier, *size) && entry.at("unit") == "s")
                    times[*size] = entry.at("value");
            }
        }
    }
    return times;
}

std::string axes() {
    auto drawing = svg::label(kLeft, 24, "One query, from start to count", "font-weight=\"bold\"") +
                   svg::label((kLeft + kRight) / 2, kBottom + 38, "entries, slots or cells", "text-anchor=\"middle\"");
    for (int decade = 0; decade <= kTimeDecades; ++decade) {
        const double seconds = std::pow(10, decade);
        drawing += svg::grid_line(kLeft, kRight, y_of(seconds)) +
                   svg::label(kLeft - 8, y_of(seconds) + 4, fmt::format("{} s", seconds), "text-anchor=\"end\"");
    }
    for (int decade = 0; decade <= kSizeDecades; ++decade) {
        const double size = std::pow(10, decade + 1);
        drawing += svg::label(x_of(size), kBottom + 18, fmt::format("{}", size), "text-anchor=\"middle\"");
    }
    return drawing;
}

}  // namespace

std::string query_figure(const std::string& tier, std::uint64_t size) {
    return fmt::format("{} of {}: `bioeth query`", tier, size);
}

std::string plot_query_times() {
    const std::array<std::pair<std::string, std::string_view>, 4> colours{
        {{"t3", "#b35806"}, {"t4", "#762a83"}, {"t5", "#1b7837"}, {"packed", "#2166ac"}}};
    auto drawing = axes();
    double legend_y = kTop;
    for (const auto& [tier, colour] : colours) {
        svg::Series series{colour};
        for (const auto& [size, seconds] : times_of(tier)) series.add(x_of(static_cast<double>(size)), y_of(seconds));
        drawing += series.draw(tier, kLeft + 10, legend_y += 16);
    }
    return svg::document(kRight + 40, kBottom + 50, drawing);
}

}  // namespace bioeth::bench
