#include "cli/options/context.hpp"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <nlohmann/json.hpp>

#include "core/log.hpp"
#include "core/text.hpp"

namespace bioeth::cli {
namespace {

std::optional<fs::path> path_from_environment(const char* name) {
    const char* value = std::getenv(name);
    if (value == nullptr || *value == '\0') return std::nullopt;
    return fs::absolute(value);
}

}  // namespace

fs::path Context::home() const {
    if (home_option) {
        if (home_option->empty()) fail(Errc::bad_input, "--home is empty");
        return fs::absolute(*home_option);
    }
    if (auto chosen = path_from_environment("BIOETH_HOME")) return *chosen;
    if (auto data = path_from_environment("XDG_DATA_HOME")) return *data / "bioeth";
    if (auto user = path_from_environment("HOME")) return *user / ".local/share/bioeth";
    fail(Errc::bad_input, "there is no home folder to keep state in; pass --home or set BIOETH_HOME");
}

void Context::print(const Json& value, const std::string& text) const {
    const auto shown = json ? value.dump(-1, ' ', false, Json::error_handler_t::replace) : text;
    if (!shown.empty()) fmt::print("{}\n", shown);
    // Scripts wait for it, and notes that follow must not overtake it. A failure is reported at the exit.
    (void)std::fflush(stdout);
}

void note(const std::string& line) {
    print_to_stderr(line);
}

void warn(const std::string& line) {
    print_to_stderr(fmt::format("warning: {}", line));
}

bool is_confirmed(const std::string& question) {
    if (isatty(STDIN_FILENO) != 1 || isatty(STDERR_FILENO) != 1) return false;
    std::cerr << question << " [y/N] ";
    std::string answer;
    std::getline(std::cin, answer);
    return is_one_of(lower(trim(answer)), {"y", "yes"});
}

}  // namespace bioeth::cli
