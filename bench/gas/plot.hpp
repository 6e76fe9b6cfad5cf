#pragma once

#include <string>
#include <vector>

namespace bioeth::bench {

struct GasPoint {
    double entries;
    double paper;
    double ours;
};

struct GasChart {
    std::string title;
    /// In rising order of entries.
    std::vector<GasPoint> points;
};

/// The charts side by side, as an SVG document.
[[nodiscard]] std::string plot_gas(const std::vector<GasChart>& charts);

}  // namespace bioeth::bench
