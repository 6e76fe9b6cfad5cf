#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace bioeth::bench {

/// Query times on two logarithmic axes, where growth in proportion is a line that rises a decade in a decade.
struct TimePlot {
    struct Series {
        std::string tier;
        /// Seconds by size.
        std::map<std::uint64_t, double> times;
    };

    std::string title;
    std::string size_label;
    /// The sizes that the axis marks, from its start to its end.
    std::vector<std::uint64_t> size_marks;
    std::vector<Series> series;

    [[nodiscard]] std::string svg() const;
};

}  // namespace bioeth::bench
