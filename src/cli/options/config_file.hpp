#pragma once

#include <string>
#include <vector>

namespace bioeth::cli {

/// An option's long name without its dashes, and its values as they would be typed.
struct Setting {
    std::string name;
    std::vector<std::string> values;
};

/// A flat TOML file. Errc::bad_input names the line or the key at fault, and never a value, which may be a password.
[[nodiscard]] std::vector<Setting> read_config_file(const std::string& path);

}  // namespace bioeth::cli
