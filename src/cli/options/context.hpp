#pragma once

#include <optional>
#include <string>

#include "core/files.hpp"
#include "core/json.hpp"

namespace bioeth::cli {

/// The options that every verb shares.
struct Context {
    std::optional<std::string> home_option;
    std::string account = "coordinator";
    bool json = false;

    /// --home, else BIOETH_HOME, else bioeth in the XDG data folder.
    [[nodiscard]] fs::path home() const;
    /// Prints the result: `value` under --json, else `text`.
    void print(const Json& value, const std::string& text) const;
};

/// Progress and findings, on stderr.
void note(const std::string& line);
void warn(const std::string& line);
/// Asks at the terminal. False without one.
[[nodiscard]] bool is_confirmed(const std::string& question);

}  // namespace bioeth::cli
