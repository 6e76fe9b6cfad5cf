#include "cli/options/command.hpp"

#include <CLI/CLI.hpp>
#include <cstdio>
#include <span>

#include "cli/options/config_file.hpp"
#include "core/error.hpp"
#include "core/json.hpp"
#include "core/log.hpp"
#include "core/number.hpp"
#include "core/url_secrets.hpp"

namespace bioeth::cli {
namespace {

/// CLI11 would read 010 as eight and -1 as a huge number.
std::uint64_t parse_decimal(const std::string& names, const std::string& text) {
    const auto value = parse_digits(text);
    if (!value) fail(Errc::bad_input, "{} takes a whole number, not '{}'", names, printable(text));
    return *value;
}

template <typename Target>
CLI::Option* add_decimal(CLI::App& app, const std::string& names, Target& target, const std::string& help) {
    const auto store = [names, &target](const std::string& text) { target = parse_decimal(names, text); };
    return app.add_option_function<std::string>(names, store, help)->type_name("N");
}

std::string verbs_given(const CLI::App& app) {
    const auto chosen = app.get_subcommands();
    return app.get_name() + (chosen.empty() ? "" : " " + verbs_given(*chosen.front()));
}

/// Gives each key of --config to the chosen verb, or to the program if it is a global option.
class ConfigForVerb : public CLI::ConfigBase {
public:
    explicit ConfigForVerb(const CLI::App& program) : program_{program} {}

    std::vector<CLI::ConfigItem> from_config(std::istream& /*opened*/) const override {
        const auto path = program_.get_config_ptr()->as<std::string>();
        std::vector<CLI::ConfigItem> found;
        for (auto& [name, values] : read_config_file(path)) {
            CLI::ConfigItem item{{}, name, std::move(values)};
            for (const auto* app = &program_; !takes(*app, name); item.parents.push_back(app->get_name())) {
                if (app->get_subcommands().empty())
                    fail(Errc::bad_input, "{}: `{}` has no option --{}", path, verbs_given(program_), printable(name));
                app = app->get_subcommands().front();
            }
            if (!item.inputs.empty()) found.push_back(std::move(item));
        }
        return found;
    }

private:
    static bool takes(const CLI::App& app, const std::string& name) {
        const auto* option = app.get_option_no_throw("--" + name);
        return option != nullptr && option->get_configurable();
    }

    const CLI::App& program_;
};

/// A failure with no reason of its own is named by its kind.
std::string reason_to_print(const Error& error) {
    constexpr std::array kKinds{"Internal", "BadInput", "Refused", "NotInPanel", "Unreachable"};
    return error.reason_name().empty() ? kKinds.at(static_cast<std::size_t>(error.code()) - 1) : error.reason_name();
}

/// Read from the arguments, since parsing may fail before it gets to the flag.
bool wants_json(std::span<const char* const> arguments) {
    for (const std::string_view argument : arguments) {
        if (argument == "--") break;
        if (argument == "--json") return true;
    }
    return false;
}

/// CLI11 reports a missing verb before an unknown word, which hides the typing mistake.
std::string describe(const CLI::App& app, const CLI::ParseError& error) {
    const auto unknown = app.remaining(true);
    const auto cause = unknown.empty() ? error.what() : fmt::format("'{}' is not known here", printable(unknown[0]));
    return fmt::format("{}; see `{} --help`", cause, verbs_given(app));
}

}  // namespace

Option Option::required() {
    return Option{option_->required()};
}

Option Option::one_of(const std::vector<std::string>& choices) {
    return Option{option_->check(CLI::IsMember(choices).description(""))->type_name(CLI::detail::join(choices, "|"))};
}

Option Option::shown_as(const std::string& placeholder) {
    return Option{option_->type_name(placeholder)};
}

Command Command::group(const std::string& name, const std::string& summary) {
    return Command{app_->add_subcommand(name, summary)->require_subcommand(1)->footer("")};
}

Command Command::verb(const std::string& name, const std::string& summary, const std::string& example) {
    return Command{app_->add_subcommand(name, summary)->footer("Example:\n  " + example)};
}

Command Command::hidden() {
    return Command{app_->group("")};
}

Option Command::option(const std::string& names, std::string& target, const std::string& help) {
    return Option{app_->add_option(names, target, help)->capture_default_str()};
}

Option Command::option(const std::string& names, std::optional<std::string>& target, const std::string& help) {
    const auto store = [&target](const std::string& text) { target = text; };
    return Option{app_->add_option_function<std::string>(names, store, help)};
}

Option Command::option(const std::string& names, std::vector<std::string>& target, const std::string& help) {
    return Option{app_->add_option(names, target, help)};
}

Option Command::option(const std::string& names, std::uint64_t& target, const std::string& help) {
    return Option{add_decimal(*app_, names, target, help)->default_str(std::to_string(target))};
}

Option Command::option(const std::string& names, std::optional<std::uint64_t>& target, const std::string& help) {
    return Option{add_decimal(*app_, names, target, help)};
}

Option Command::option(const std::string& names, double& target, const std::string& help) {
    return Option{app_->add_option(names, target, help)->type_name("X")->capture_default_str()};
}

Option Command::option(const std::string& names, std::optional<double>& target, const std::string& help) {
    return Option{app_->add_option(names, target, help)->type_name("X")};
}

void Command::flag(const std::string& names, bool& target, const std::string& help) {
    app_->add_flag(names, target, help);
}

void Command::action(std::function<void()> run) {
    app_->callback(std::move(run));
}

std::string_view program_version() {
    return BIOETH_VERSION;
}

int run_program(int argc, const char* const* argv, const std::function<void(Command)>& declare) {
    CLI::App app{"A genomic Beacon whose counts, questions and answers stay encrypted.", "bioeth"};
    // Verbs inherit this, so the global options may follow them.
    app.fallthrough();
    app.set_version_flag("--version", "bioeth " BIOETH_VERSION);
    declare(Command{&app});
    app.set_config("--config", "", "A TOML file with further options, such as listen = \"0.0.0.0:443\"")
        ->type_name("FILE");
    app.config_formatter(std::make_shared<ConfigForVerb>(app));
    app.require_subcommand(1)->footer("Start with `bioeth demo`. Every verb has a --help with an example.");
    const auto report = [&](const Error& error) {
        const auto message = without_url_secrets(error.what());
        print_to_stderr("bioeth: error: " + message);
        if (wants_json({argv, static_cast<std::size_t>(argc)}))
            print_to_stderr(failure_json(message, reason_to_print(error)));
        return static_cast<int>(error.code());
    };
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& success) {
        return app.exit(success);
    } catch (const CLI::ParseError& error) {
        return report({Errc::bad_input, describe(app, error)});
    } catch (const Error& error) {
        return report(error);
    } catch (const std::exception& error) {
        return report({Errc::internal, error.what()});
    }
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
        return report({Errc::bad_input, "cannot write to standard output"});
    }
    return 0;
}

}  // namespace bioeth::cli
