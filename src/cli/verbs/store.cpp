#include <nlohmann/json.hpp>

#include "cli/verbs/verbs.hpp"
#include "coprocessor/store/backup.hpp"
#include "core/progress.hpp"

namespace bioeth::cli {
namespace {

struct StoreOptions {
    std::string backup;
    std::optional<std::string> database;

    [[nodiscard]] fs::path store(const Context& context) const {
        if (database && database->find("://") != std::string::npos)
            fail(Errc::bad_input, "this is for SQLite; PostgreSQL has pg_dump and pg_restore");
        return database.value_or(context.home() / coprocessor::kStoreFile);
    }
};

void back_up(const Context& context, const StoreOptions& options) {
    coprocessor::back_up_store(options.store(context), options.backup);
    context.print({{"file", options.backup}, {"bytes", fs::file_size(options.backup)}},
                  fmt::format("wrote {}, {}", options.backup, describe_size(fs::file_size(options.backup))));
}

void restore(const Context& context, const StoreOptions& options) {
    const auto earlier = coprocessor::restore_store(options.backup, options.store(context));
    context.print({{"earlier", earlier ? Json(earlier->string()) : Json{}}},
                  "restored; start the coprocessor, which catches up from the chain" +
                      (earlier ? fmt::format(". Then delete {}*", earlier->string()) : ""));
}

}  // namespace

void add_store_verbs(Command program, const Context& context) {
    auto group = program.group("store", "Back up or restore a coprocessor's SQLite database");
    const auto options = std::make_shared<StoreOptions>();
    const auto declare = [&](const std::string& name, const std::string& summary) {
        auto verb = group.verb(name, summary, fmt::format("bioeth store {} backup.sqlite", name));
        verb.option("file", options->backup, "The backup").required().shown_as("FILE");
        verb.option("--database", options->database, "As for `bioeth coprocessor`").shown_as("PATH");
        return verb;
    };
    declare("backup", "Copy it as it is at one moment, while the service goes on").action([&context, options] {
        back_up(context, *options);
    });
    declare("restore", "Put a backup of any release in its place, while the service is stopped")
        .action([&context, options] { restore(context, *options); });
}

}  // namespace bioeth::cli
