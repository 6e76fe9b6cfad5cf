#pragma once

#include <charconv>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string_view>

namespace bioeth {

/// Decimal digits and nothing else, of a value that fits.
template <std::unsigned_integral Number = std::uint64_t>
[[nodiscard]] std::optional<Number> parse_digits(std::string_view text) {
    Number value = 0;
    const auto* const last = text.data() + text.size();
    const auto [end, problem] = std::from_chars(text.data(), last, value);
    if (problem != std::errc{} || end != last) return std::nullopt;
    return value;
}

}  // namespace bioeth
