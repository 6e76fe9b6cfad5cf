#pragma once

#include <cstdint>
#include <string>

namespace bioeth::bench {

/// The name under which a report must hold a query's time for it to be plotted.
[[nodiscard]] std::string query_figure(const std::string& tier, std::uint64_t size);

/// An SVG of query time against size for each tier, from the latest results of every run.
[[nodiscard]] std::string plot_query_times();

}  // namespace bioeth::bench
