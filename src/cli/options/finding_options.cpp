#include "cli/options/finding_options.hpp"

#include "core/error.hpp"
#include "core/text.hpp"

namespace bioeth::cli {

void add_accept_option(Command command, std::vector<std::string>& names) {
    command.option("--accept", names, "Go on despite these findings, named as the error names them")
        .shown_as("FINDING");
}

std::set<reading::Finding> parse_findings(const std::vector<std::string>& names) {
    std::set<reading::Finding> findings;
    const auto listed = join(names, ",");
    for (const auto name : words(listed, ", ")) {
        if (const auto* kind = reading::finding_named(name)) {
            findings.insert(kind->finding);
            continue;
        }
        std::set<reading::Finding> all;
        for (const auto& kind : reading::finding_kinds()) all.insert(kind.finding);
        fail(Errc::bad_input, "'{}' is no finding; --accept takes: {}", printable(name), names_of(all));
    }
    return findings;
}

}  // namespace bioeth::cli
