#include "client/dataset/cost.hpp"

#include <fmt/core.h>

namespace bioeth::client {

std::string describe_amount(std::uint64_t amount) {
    if (amount < 1000) return std::to_string(amount);
    auto scaled = static_cast<double>(amount) / 1000;
    std::string_view units = "kMGTPE";
    for (; scaled >= 999.5; units.remove_prefix(1)) scaled /= 1000;
    return fmt::format("{:.3g}{}", scaled, units.front());
}

}  // namespace bioeth::client
