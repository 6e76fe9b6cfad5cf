#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace bioeth::cli {

/// One declared option or positional argument.
class Option {
public:
    explicit Option(CLI::Option* option) : option_{option} {}

    Option required();
    Option one_of(const std::vector<std::string>& choices);
    /// The word that stands for the value in help, such as FILE.
    Option shown_as(const std::string& placeholder);

private:
    CLI::Option* option_;
};

/// A verb of the program. This wrapper keeps CLI11, which is slow to compile, in one source file.
/// A name without a dash declares a positional argument. Targets must outlive the parse.
class Command {
public:
    explicit Command(CLI::App* app) : app_{app} {}

    /// A verb that only holds further verbs.
    Command group(const std::string& name, const std::string& summary);
    /// `example` is a whole command line, shown at the end of the help.
    Command verb(const std::string& name, const std::string& summary, const std::string& example);
    /// Leaves the verb out of help.
    Command hidden();

    Option option(const std::string& names, std::string& target, const std::string& help);
    Option option(const std::string& names, std::optional<std::string>& target, const std::string& help);
    Option option(const std::string& names, std::vector<std::string>& target, const std::string& help);
    /// Numbers are decimal digits alone. Help shows the target's first value as the default.
    Option option(const std::string& names, std::uint64_t& target, const std::string& help);
    Option option(const std::string& names, std::optional<std::uint64_t>& target, const std::string& help);
    Option option(const std::string& names, double& target, const std::string& help);
    Option option(const std::string& names, std::optional<double>& target, const std::string& help);
    void flag(const std::string& names, bool& target, const std::string& help);

    /// Runs after the whole command line has been read. It reports a failure by throwing Error.
    void action(std::function<void()> run);

private:
    CLI::App* app_;
};

/// Such as "0.2.0".
[[nodiscard]] std::string_view program_version();

/// Lets `declare` add the verbs, runs the one that was asked for, and returns the exit status.
int run_program(int argc, const char* const* argv, const std::function<void(Command)>& declare);

}  // namespace bioeth::cli
