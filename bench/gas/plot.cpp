#include "plot.hpp"

#include <cmath>

#include "support/svg.hpp"

namespace bioeth::bench {
namespace {

constexpr double kPanelWidth = 440;
constexpr double kPanelHeight = 320;
constexpr double kLeft = 56;
constexpr double kRight = 416;
constexpr double kTop = 44;
constexpr double kBottom = 272;
constexpr double kMillion = 1e6;

struct Axis {
    /// Ticks fall on 1, 2 or 5 times a power of ten.
    explicit Axis(double largest) {
        const double power = std::pow(10, std::floor(std::log10(largest / 4)));
        step = power * (largest / power <= 8 ? 1 : largest / power <= 16 ? 2 : 5);
        ticks = static_cast<int>(std::ceil(largest / step));
    }
    [[nodiscard]] double place(double value, double from, double to) const {
        return from + (to - from) * value / (step * ticks);
    }

    double step;
    int ticks;
};

using svg::label;

std::string draw(const GasChart& chart) {
    const auto& last = chart.points.back();
    const Axis across{last.entries};
    const Axis up{std::max(last.paper, last.ours) / kMillion};
    auto drawing = label(kLeft, 24, chart.title, "font-weight=\"bold\"") +
                   label((kLeft + kRight) / 2, kBottom + 38, "entries", "text-anchor=\"middle\"");
    for (int tick = 0; tick <= up.ticks; ++tick) {
        const double y = up.place(tick * up.step, kBottom, kTop);
        drawing += svg::grid_line(kLeft, kRight, y);
        drawing += label(kLeft - 8, y + 4, fmt::format("{:g}M", tick * up.step), "text-anchor=\"end\"");
    }
    for (int tick = 0; tick <= across.ticks; ++tick) {
        drawing += label(across.place(tick * across.step, kLeft, kRight), kBottom + 18,
                         fmt::format("{:g}", tick * across.step), "text-anchor=\"middle\"");
    }
    const auto series = [&](double GasPoint::*gas, std::string_view name, std::string_view colour, double legend_y) {
        svg::Series line{colour};
        for (const auto& point : chart.points) {
            line.add(across.place(point.entries, kLeft, kRight), up.place(point.*gas / kMillion, kBottom, kTop));
        }
        drawing += line.draw(name, kLeft + 10, legend_y);
    };
    series(&GasPoint::paper, "the paper, as published", "#b35806", kTop + 16);
    series(&GasPoint::ours, "this project, measured", "#2166ac", kTop + 32);
    return drawing;
}

}  // namespace

std::string plot_gas(const std::vector<GasChart>& charts) {
    std::string drawing;
    for (std::size_t i = 0; i < charts.size(); ++i) {
        drawing += fmt::format("<g transform=\"translate({})\">\n{}</g>\n", kPanelWidth * static_cast<double>(i),
                               draw(charts[i]));
    }
    return svg::document(kPanelWidth * static_cast<double>(charts.size()), kPanelHeight, drawing);
}

}  // namespace bioeth::bench
