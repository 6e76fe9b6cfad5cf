#include "client/advice/workload.hpp"

#include <cmath>

namespace bioeth::client {

std::uint64_t Workload::entries_per_hospital() const {
    if (markers == 0) return entries;
    constexpr double kSexes = 5;
    constexpr double kAgeBands = 7;
    double cells_hit = 0;
    for (std::uint32_t offset = 0; offset < layout.cells_per_marker(); ++offset) {
        const auto selection = layout.selection(offset);
        const auto terms = static_cast<double>(layout.terms().size());
        const double values =
            (selection.sex ? kSexes : 1) * (selection.age ? kAgeBands : 1) * (selection.phenotype ? terms : 1);
        cells_hit += 1 - std::pow(1 - 1 / values, carriers);
    }
    return std::max<std::uint64_t>(std::llround(static_cast<double>(markers) * density * cells_hit), 1);
}

}  // namespace bioeth::client
