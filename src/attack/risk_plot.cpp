#include "attack/risk_plot.hpp"

#include <cmath>

#include "svg/drawing.hpp"

namespace bioeth::attack {
namespace {

using svg::Drawing;

constexpr double kLeft = 64;
constexpr double kRight = 540;
constexpr double kTop = 60;
constexpr double kBottom = 360;
/// These colours stay distinct under every common kind of colour blindness.
constexpr std::array kColours{"#d55e00", "#e69f00", "#0072b2", "#009e73", "#cc79a7"};

double y_of(double power) {
    return kBottom - power * (kBottom - kTop);
}

}  // namespace

std::string plot_power(const std::vector<NamedCurve>& curves, double level, const std::string& caption,
                       const std::vector<double>& bound) {
    const auto& queries = curves.front().curve.queries;
    const auto most = std::max(10U, queries.back());
    const auto x_of = [most](double count) { return kLeft + (kRight - kLeft) * std::log(count) / std::log(most); };

    Drawing drawing{780, 410};
    drawing.label({kLeft, 22}, "Share of members identified, at 5% false positives");
    drawing.label({kLeft, 42}, caption);
    drawing.label({(kLeft + kRight) / 2, kBottom + 40}, "Queries about one person", "middle");
    for (int percent = 0; percent <= 100; percent += 20) {
        const double y = y_of(percent / 100.0);
        drawing.line({{kLeft, y}, {kRight, y}}, Drawing::kGrid);
        drawing.label({kLeft - 8, y + 4}, fmt::format("{}%", percent), "end");
    }
    for (std::uint32_t count = 1; count <= most; count *= 10) {
        drawing.line({{x_of(count), kTop}, {x_of(count), kBottom}}, Drawing::kGrid);
        drawing.label({x_of(count), kBottom + 18}, std::to_string(count), "middle");
    }

    double legend_y = kTop;
    const auto trace = [&](const std::vector<double>& powers, const std::string& name, const Drawing::Pen& pen) {
        std::vector<Drawing::Point> points;
        for (std::size_t i = 0; i < queries.size(); ++i) points.push_back({x_of(queries[i]), y_of(powers[i])});
        drawing.line(points, pen);
        drawing.legend({kRight + 16, legend_y}, name, pen);
        legend_y += 22;
    };
    for (std::size_t i = 0; i < curves.size(); ++i)
        trace(curves[i].curve.power, curves[i].name, {kColours[i % kColours.size()]});
    if (!bound.empty()) trace(bound, "proven bound", {.colour = "black"});
    trace(curves.back().curve.control, "control: no members", {.colour = "#777777", .dashes = "2 3"});
    trace(std::vector<double>(queries.size(), level), "chosen level", {.colour = "black", .dashes = "7 4"});
    return drawing.text();
}

}  // namespace bioeth::attack
