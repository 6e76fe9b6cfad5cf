#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <stop_token>
#include <vector>

#include "core/bytes.hpp"

namespace bioeth::service {

/// One service's reply, or why there is none.
struct Outcome {
    std::optional<Bytes> reply;
    std::optional<Error> failure;
};

[[nodiscard]] Outcome outcome_of(const std::function<Bytes()>& ask);

/// Asks `count` services at once. Once `is_enough` holds, the rest get `grace` to finish, so that one that hangs
/// delays nobody for long. `is_enough` sees the outcomes so far, one call at a time.
[[nodiscard]] std::vector<Outcome> fan_out(std::size_t count,
                                           const std::function<Bytes(std::size_t, const std::stop_token&)>& ask,
                                           const std::function<bool(const std::vector<Outcome>&)>& is_enough,
                                           std::chrono::milliseconds grace);

[[nodiscard]] std::size_t count_replies(const std::vector<Outcome>& outcomes);

/// Explains why fewer than `needed` came through. If refusals alone rule out success, a service's refusal is thrown
/// unchanged. Else this is Errc::unreachable, with `summary` and each service's failure.
[[noreturn]] void fail_for_lack(const std::vector<Outcome>& outcomes, std::size_t needed, const std::string& summary);

}  // namespace bioeth::service
