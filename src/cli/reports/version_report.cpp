#include "cli/reports/version_report.hpp"

#include <nlohmann/json.hpp>

#include "cli/reports/committee_report.hpp"
#include "client/dataset/holders.hpp"
#include "core/progress.hpp"

namespace bioeth::cli {

using client::Dataset;
using client::Session;

std::string describe_state(const Dataset& dataset) {
    return fmt::format("{}{}{}", name_of(dataset.stage), dataset.version.is_stopped() ? ", stopped" : "",
                       dataset.superseded_by.is_zero() ? "" : ", deprecated");
}

std::string describe_versions(const Session& session, const Dataset& dataset) {
    if (dataset.version.newest == dataset.version.line) return "";
    std::string text;
    for (const auto& id : session.chain().registries.versions_of(dataset.version.line)) {
        const auto each = read_dataset(session, id);
        const bool answers =
            id == each.version.current && each.stage == client::Stage::finalized && !each.version.is_stopped();
        text +=
            "\n" + labelled(text.empty() ? "versions" : "",
                            fmt::format("{}: {}{}", each.label(), describe_state(each), answers ? ", answers" : ""));
    }
    return text;
}

std::string report_erasures(const Session& session, const Dataset& dataset, Json& coprocessors) {
    const auto versions = session.chain().registries.versions_of(dataset.version.line);
    const auto current = read_dataset(session, dataset.version.current);
    auto awaited = sources_of(session, current);
    std::erase_if(awaited, [&](const protocol::Source& each) { return !current.has_withdrawn(each.account); });

    std::string text;
    const auto replies = erasures_of(session, dataset);
    for (std::size_t i = 0; i < std::min(replies.size(), coprocessors.size()); ++i) {
        auto& listed = coprocessors[i]["erased"] = Json::array();
        auto left = awaited;
        for (const auto& erasure : replies[i].value_or(protocol::Erasures{}).done) {
            const auto number = std::ranges::find(versions, erasure.origin) - versions.begin() + 1;
            listed.push_back(
                {{"contributor", checksummed(erasure.contributor)}, {"version", number}, {"time", erasure.time}});
            text += fmt::format("\ncoprocessor {}  erased the table of {} from version {} on {}", i + 1,
                                session.home().label_of(erasure.contributor), number, describe_time(erasure.time));
            std::erase_if(left, [&](const auto& each) {
                return each.account == erasure.contributor && each.origin == erasure.origin;
            });
        }
        for (const auto& each : left)
            text += fmt::format("\ncoprocessor {}  has yet to show that it has let go of the table of {}", i + 1,
                                session.home().label_of(each.account));
    }
    return text;
}

}  // namespace bioeth::cli
