#pragma once

#include <cstdint>
#include <string>

namespace bioeth::client {

/// An estimate. Seconds are for two recent server cores and a chain that mines at once.
struct Cost {
    std::uint64_t gas = 0;
    std::uint64_t transactions = 0;
    std::uint64_t hcu = 0;
    double seconds = 0;
};

/// "950", "36.1k" or "18.6M".
[[nodiscard]] std::string describe_amount(std::uint64_t amount);

}  // namespace bioeth::client
