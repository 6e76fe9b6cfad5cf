#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace bioeth {

/// The kind of a failure. Its value is the program's exit status.
enum class Errc { internal = 1, bad_input = 2, refused = 3, not_in_panel = 4, unreachable = 5 };

/// A failure to show to the user. Messages name the cause and hold no genotype, sample name or secret.
class Error : public std::runtime_error {
public:
    /// `reason` is a stable name for programs and tests, such as a contract's error. It may be empty.
    Error(Errc code, const std::string& message, std::string reason = {})
        : std::runtime_error{message}, code_{code}, reason_{std::move(reason)} {}

    [[nodiscard]] Errc code() const noexcept { return code_; }
    [[nodiscard]] const std::string& reason() const noexcept { return reason_; }

private:
    Errc code_;
    std::string reason_;
};

template <typename... Args>
[[noreturn]] void fail(Errc code, fmt::format_string<Args...> format, Args&&... args) {
    throw Error{code, fmt::format(format, std::forward<Args>(args)...)};
}

/// Fails with a refusal by policy that carries the stable name `reason`.
template <typename... Args>
[[noreturn]] void refuse(std::string reason, fmt::format_string<Args...> format, Args&&... args) {
    throw Error{Errc::refused, fmt::format(format, std::forward<Args>(args)...), std::move(reason)};
}

/// Checks an invariant of our own code. A failure is a bug, never bad input.
inline void ensure(bool holds, std::string_view what) {
    if (!holds) fail(Errc::internal, "internal error: {}", what);
}

[[nodiscard]] int http_status(Errc code);
[[nodiscard]] Errc errc_of_http_status(int status);

/// A stranger's text made safe for a terminal: control characters are escaped and long text is cut.
[[nodiscard]] std::string printable(std::string_view text, std::size_t longest = 80);

}  // namespace bioeth
