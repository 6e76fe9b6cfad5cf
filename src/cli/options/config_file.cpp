#include "cli/options/config_file.hpp"

#include <toml++/toml.h>

#include "core/files.hpp"

namespace bioeth::cli {
namespace {

constexpr std::size_t kLargestConfig = 100'000;

std::string as_typed(const toml::node& value, const std::string& path, const std::string& name) {
    if (const auto* text = value.as_string()) return text->get();
    if (const auto* number = value.as_integer()) return std::to_string(number->get());
    if (const auto* number = value.as_floating_point()) return fmt::format("{}", number->get());
    if (const auto* flag = value.as_boolean()) return flag->get() ? "true" : "false";
    fail(Errc::bad_input, "{}: '{}' must be a text, a number, true, false, or a list of such; the file has no sections",
         path, printable(name));
}

}  // namespace

std::vector<Setting> read_config_file(const std::string& path) try {
    std::vector<Setting> settings;
    for (const auto& [key, value] : toml::parse(text_of(read_file(path, kLargestConfig)))) {
        auto& [name, values] = settings.emplace_back(Setting{std::string{key.str()}, {}});
        if (const auto* list = value.as_array()) {
            for (const auto& item : *list) values.push_back(as_typed(item, path, name));
        } else {
            values.push_back(as_typed(value, path, name));
        }
    }
    return settings;
} catch (const toml::parse_error& error) {
    fail(Errc::bad_input,
         "{}:{}: this is not TOML in UTF-8. A line is like listen = \"0.0.0.0:443\", and each key comes once", path,
         error.source().begin.line);
}

}  // namespace bioeth::cli
