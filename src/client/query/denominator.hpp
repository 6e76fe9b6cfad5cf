#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <optional>
#include <string>

namespace bioeth::client {

/// How many people a count is of. It has a noise and a floor of its own.
struct Denominator {
    /// As released. Nothing below the floor.
    std::optional<std::uint64_t> people;
    /// The true number lies from the one to the other.
    std::uint64_t least;
    std::uint64_t most;

    /// "2,003", "about 2,003" or "a number below the floor".
    [[nodiscard]] std::string text() const {
        if (!people) return "a number below the floor";
        return fmt::format("{}{}", least == most ? "" : "about ", fmt::group_digits(*people));
    }
    /// "3 of 2,003".
    [[nodiscard]] std::string share(std::string_view count) const { return fmt::format("{} of {}", count, text()); }
};

}  // namespace bioeth::client
