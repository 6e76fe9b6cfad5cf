#include "support/time_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "svg/drawing.hpp"

namespace bioeth::bench {
namespace {

using svg::Drawing;

constexpr double kLeft = 64;
constexpr double kRight = 600;
constexpr double kTop = 44;
constexpr double kBottom = 314;

const std::map<std::string, Drawing::Pen> kPens{
    {"t3", {"#b35806"}}, {"t4", {"#762a83"}}, {"t5", {"#1b7837"}}, {"packed", {"#2166ac"}}, {"keyed", {"#01665e"}}};

}  // namespace

std::string TimePlot::svg() const {
    const auto x_of = [&](std::uint64_t size) {
        const auto start = std::log10(size_marks.front());
        return std::lerp(kLeft, kRight, (std::log10(size) - start) / (std::log10(size_marks.back()) - start));
    };
    // The axis shows 1 to 10 s, and as many more decades as the times need.
    int first_decade = 0;
    int last_decade = 1;
    for (const auto& line : series) {
        for (const auto& [size, seconds] : line.times) {
            first_decade = std::min(first_decade, static_cast<int>(std::floor(std::log10(seconds))));
            last_decade = std::max(last_decade, static_cast<int>(std::ceil(std::log10(seconds))));
        }
    }
    const auto y_of = [&](double seconds) {
        return std::lerp(kBottom, kTop, (std::log10(seconds) - first_decade) / (last_decade - first_decade));
    };

    Drawing drawing{kRight + 40, kBottom + 50};
    drawing.label({kLeft, 24}, title);
    drawing.label({(kLeft + kRight) / 2, kBottom + 38}, size_label, "middle");
    for (int decade = first_decade; decade <= last_decade; ++decade) {
        const double seconds = std::pow(10, decade);
        drawing.line({{kLeft, y_of(seconds)}, {kRight, y_of(seconds)}}, Drawing::kGrid);
        drawing.label({kLeft - 8, y_of(seconds) + 4}, fmt::format("{} s", seconds), "end");
    }
    for (const auto size : size_marks) drawing.label({x_of(size), kBottom + 18}, std::to_string(size), "middle");
    double legend_y = kTop;
    for (const auto& [tier, times] : series) {
        std::vector<Drawing::Point> points;
        points.reserve(times.size());
        for (const auto& [size, seconds] : times) points.push_back({x_of(size), y_of(seconds)});
        drawing.line(points, kPens.at(tier));
        drawing.dots(points, kPens.at(tier));
        drawing.legend({kLeft + 10, legend_y += 16}, tier, kPens.at(tier));
    }
    return drawing.text();
}

}  // namespace bioeth::bench
