#pragma once

#include <string>

#include "attack/risk.hpp"

namespace bioeth::attack {

struct NamedCurve {
    std::string name;
    PowerCurve curve;
};

/// An SVG of power against queries, with a line at `level` and one for any proven `bound`. The curves share their
/// numbers of queries.
[[nodiscard]] std::string plot_power(const std::vector<NamedCurve>& curves, double level, const std::string& caption,
                                     const std::vector<double>& bound = {});

}  // namespace bioeth::attack
