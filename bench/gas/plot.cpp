#include "plot.hpp"

#include <fmt/core.h>

#include <cmath>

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

std::string label(double x, double y, std::string_view text, std::string_view style) {
    return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, style, text);
}

std::string draw(const GasChart& chart) {
    const auto& last = chart.points.back();
    const Axis across{last.entries};
    const Axis up{std::max(last.paper, last.ours) / kMillion};
    auto svg = label(kLeft, 24, chart.title, "font-weight=\"bold\"") +
               label((kLeft + kRight) / 2, kBottom + 38, "entries", "text-anchor=\"middle\"");
    for (int tick = 0; tick <= up.ticks; ++tick) {
        const double y = up.place(tick * up.step, kBottom, kTop);
        svg += fmt::format("<path d=\"M{} {:.1f}H{}\" stroke=\"#ddd\"/>\n", kLeft, y, kRight);
        svg += label(kLeft - 8, y + 4, fmt::format("{:g}M", tick * up.step), "text-anchor=\"end\"");
    }
    for (int tick = 0; tick <= across.ticks; ++tick) {
        svg += label(across.place(tick * across.step, kLeft, kRight), kBottom + 18,
                     fmt::format("{:g}", tick * across.step), "text-anchor=\"middle\"");
    }
    const auto series = [&](double GasPoint::*gas, std::string_view name, std::string_view colour, double legend_y) {
        std::string line;
        for (const auto& point : chart.points) {
            const double x = across.place(point.entries, kLeft, kRight);
            const double y = up.place(point.*gas / kMillion, kBottom, kTop);
            line += fmt::format("{:.1f},{:.1f} ", x, y);
            svg += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"3\" fill=\"{}\"/>\n", x, y, colour);
        }
        svg += fmt::format("<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"2\"/>\n", line, colour);
        svg += label(kLeft + 10, legend_y, name, fmt::format("fill=\"{}\" font-weight=\"bold\"", colour));
    };
    series(&GasPoint::paper, "the paper, as published", "#b35806", kTop + 16);
    series(&GasPoint::ours, "this project, measured", "#2166ac", kTop + 32);
    return svg;
}

}  // namespace

std::string plot_gas(const std::vector<GasChart>& charts) {
    auto svg = fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {} {}\" font-family=\"sans-serif\" font-size=\"12\">\n"
        "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        kPanelWidth * static_cast<double>(charts.size()), kPanelHeight);
    for (std::size_t i = 0; i < charts.size(); ++i) {
        svg += fmt::format("<g transform=\"translate({})\">\n{}</g>\n", kPanelWidth * static_cast<double>(i),
                           draw(charts[i]));
    }
    return svg + "</svg>\n";
}

}  // namespace bioeth::bench
