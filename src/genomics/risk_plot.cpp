#include "genomics/risk_plot.hpp"

#include <cmath>
#include <pugixml.hpp>
#include <sstream>

namespace bioeth::genomics {
namespace {

constexpr double kLeft = 64;
constexpr double kRight = 540;
constexpr double kTop = 60;
constexpr double kBottom = 360;
/// Told apart with any common kind of colour blindness.
constexpr std::array kColours{"#d55e00", "#e69f00", "#0072b2", "#009e73", "#cc79a7"};

/// Built as XML, so that text is escaped.
class Drawing {
public:
    Drawing() : root_{document_.append_child("svg")} {
        set(root_, {{"xmlns", "http://www.w3.org/2000/svg"},
                    {"viewBox", "0 0 780 410"},
                    {"font-family", "sans-serif"},
                    {"font-size", "13"}});
        set(root_.append_child("rect"), {{"width", "100%"}, {"height", "100%"}, {"fill", "white"}});
    }

    void line(const std::vector<std::pair<double, double>>& points, const char* colour, int width,
              const char* dashes = "none") {
        std::string text;
        for (const auto& [x, y] : points) text += fmt::format("{:.1f},{:.1f} ", x, y);
        set(root_.append_child("polyline"), {{"points", text},
                                             {"fill", "none"},
                                             {"stroke", colour},
                                             {"stroke-width", std::to_string(width)},
                                             {"stroke-dasharray", dashes}});
    }

    void label(double x, double y, const std::string& text, const char* anchor = "start") {
        auto node = root_.append_child("text");
        set(node, {{"x", fmt::format("{:.1f}", x)}, {"y", fmt::format("{:.1f}", y)}, {"text-anchor", anchor}});
        node.text() = text.c_str();
    }

    [[nodiscard]] std::string text() const {
        std::ostringstream out;
        document_.save(out, " ");
        return out.str();
    }

private:
    static void set(pugi::xml_node node, std::initializer_list<std::pair<const char*, std::string>> attributes) {
        for (const auto& [name, value] : attributes) node.append_attribute(name) = value.c_str();
    }

    pugi::xml_document document_;
    pugi::xml_node root_;
};

double y_of(double power) {
    return kBottom - power * (kBottom - kTop);
}

}  // namespace

std::string plot_power(const std::vector<NamedCurve>& curves, double level, const std::string& caption) {
    const auto& queries = curves.front().curve.queries;
    const auto most = std::max(10U, queries.back());
    const auto x_of = [most](double count) { return kLeft + (kRight - kLeft) * std::log(count) / std::log(most); };

    Drawing drawing;
    drawing.label(kLeft, 22, "Share of members identified, at 5% false positives");
    drawing.label(kLeft, 42, caption);
    drawing.label((kLeft + kRight) / 2, kBottom + 40, "Queries about one person", "middle");
    for (int percent = 0; percent <= 100; percent += 20) {
        const double y = y_of(percent / 100.0);
        drawing.line({{kLeft, y}, {kRight, y}}, "#dddddd", 1);
        drawing.label(kLeft - 8, y + 4, fmt::format("{}%", percent), "end");
    }
    for (std::uint32_t count = 1; count <= most; count *= 10) {
        drawing.line({{x_of(count), kTop}, {x_of(count), kBottom}}, "#dddddd", 1);
        drawing.label(x_of(count), kBottom + 18, std::to_string(count), "middle");
    }

    double legend_y = kTop;
    const auto trace = [&](const std::vector<double>& powers, const std::string& name, const char* colour,
                           const char* dashes) {
        std::vector<std::pair<double, double>> points;
        for (std::size_t i = 0; i < queries.size(); ++i) points.emplace_back(x_of(queries[i]), y_of(powers[i]));
        drawing.line(points, colour, 2, dashes);
        drawing.line({{kRight + 16, legend_y}, {kRight + 40, legend_y}}, colour, 2, dashes);
        drawing.label(kRight + 46, legend_y + 4, name);
        legend_y += 22;
    };
    for (std::size_t i = 0; i < curves.size(); ++i)
        trace(curves[i].curve.power, curves[i].name, kColours[i % kColours.size()], "none");
    trace(curves.back().curve.control, "control: no members", "#777777", "2 3");
    trace(std::vector<double>(queries.size(), level), "chosen level", "black", "7 4");
    return drawing.text();
}

}  // namespace bioeth::genomics
