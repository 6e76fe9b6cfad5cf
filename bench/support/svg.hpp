#pragma once

#include <fmt/core.h>

#include <string>

namespace bioeth::bench::svg {

[[nodiscard]] inline std::string document(double width, double height, std::string_view content) {
    return fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {} {}\" font-family=\"sans-serif\" font-size=\"12\">\n"
        "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        width, height, content);
}

[[nodiscard]] inline std::string label(double x, double y, std::string_view text, std::string_view style) {
    return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, style, text);
}

[[nodiscard]] inline std::string grid_line(double left, double right, double y) {
    return fmt::format("<path d=\"M{} {:.1f}H{}\" stroke=\"#ddd\"/>\n", left, y, right);
}

/// Dots, and a line through them.
class Series {
public:
    explicit Series(std::string_view colour) : colour_{colour} {}

    void add(double x, double y) {
        line_ += fmt::format("{:.1f},{:.1f} ", x, y);
        dots_ += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"3\" fill=\"{}\"/>\n", x, y, colour_);
    }

    /// With its name at the given place.
    [[nodiscard]] std::string draw(std::string_view name, double x, double y) const {
        return dots_ +
               fmt::format("<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"2\"/>\n", line_,
                           colour_) +
               label(x, y, name, fmt::format("fill=\"{}\" font-weight=\"bold\"", colour_));
    }

private:
    std::string colour_;
    std::string line_;
    std::string dots_;
};

}  // namespace bioeth::bench::svg
