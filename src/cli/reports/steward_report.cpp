#include "cli/reports/steward_report.hpp"

#include <fmt/chrono.h>

#include "cli/reports/findings_report.hpp"
#include "core/hash.hpp"

namespace bioeth::cli {
namespace {

using Lines = std::vector<std::string>;

constexpr int kFormat = 2;
constexpr std::size_t kMostFilesListed = 30;
constexpr std::size_t kLongestLine = 1000;

std::string section(std::string_view title, const Lines& lines) {
    auto text = fmt::format("\n{}\n", title);
    // A file's name may hold a line end, and must not pass for a line of the report.
    for (const auto& line : lines) text += fmt::format("  {}\n", printable(line, kLongestLine));
    return lines.empty() ? text + "  none\n" : text;
}

Lines files_of(const CohortOptions& cohort) {
    Lines lines;
    const auto add = [&lines](std::string_view role, const std::optional<std::string>& path) {
        if (path) lines.push_back(fmt::format("{:<13}{}", role, *path));
    };
    const auto listed = std::min(cohort.inputs.size(), kMostFilesListed);
    for (const auto& input : std::span{cohort.inputs}.first(listed)) add("cohort", input);
    if (listed < cohort.inputs.size()) add("cohort", fmt::format("and {} more files", cohort.inputs.size() - listed));
    add("--keep", cohort.keep);
    add("--remove", cohort.remove);
    add("--people", cohort.people);
    add("--ontology", cohort.ontology);
    add("--reference", cohort.reference);
    return lines;
}

Lines settings_of(const client::Panel& panel, const reading::Findings& findings) {
    const auto filters = panel.layout.filters();
    return {panel.any_variant ? fmt::format("panel        none: every variant on {}", panel.build())
                              : fmt::format("panel        {} variants on {}, SHA-256 {}", panel.markers(),
                                            panel.build(), sha256(panel.dictionary->bytes()).hex()),
            fmt::format("filters      {}", filters.empty() ? "none" : filters), "counted with " + findings.method};
}

std::string verdict_on(const reading::Findings& findings, const reading::Acceptance& acceptance) {
    std::set<reading::Finding> stopping;
    std::set<reading::Finding> accepted;
    for (const auto finding : findings.kinds()) {
        if (!reading::Acceptance{{}, acceptance.is_private}.is_stopped_by(finding)) continue;
        (acceptance.is_stopped_by(finding) ? stopping : accepted).insert(finding);
    }
    if (!stopping.empty()) return fmt::format("These findings stop an upload: {}.", names_of(stopping));
    if (!accepted.empty())
        return fmt::format("These findings would stop an upload, but were accepted: {}.", names_of(accepted));
    return findings.raised.empty()
               ? "Nothing in these files stops an upload."
               : "Nothing in these files stops an upload, unless the dataset has differential privacy.";
}

}  // namespace

void add_report_option(Command command, std::optional<std::string>& path) {
    command.option("--report", path, "Write what was counted, skipped and found, for a data steward to keep")
        .shown_as("FILE");
}

void save_report(const std::string& path, const std::string& purpose, const CohortOptions& cohort,
                 const client::Panel& panel, const reading::Findings& findings, bool is_private) {
    if (path == "-") fail(Errc::bad_input, "give --report the name of a file");
    auto text = fmt::format(
        "bioeth cohort report, format {}\nMade for {}, at {:%Y-%m-%d %H:%M} UTC, before anything was sent.\n", kFormat,
        printable(purpose), fmt::gmtime(std::time(nullptr)));
    text += section("Files", files_of(cohort));
    text += section("Settings", settings_of(panel, findings));
    text += section("People, markers and calls", findings.notes);
    text += section("Rows skipped or set apart", describe_rows(findings));
    text += section("Warnings", findings.warnings);
    Lines raised;
    for (const auto& each : findings.raised) raised.push_back(describe(each));
    text += section("Findings", raised);
    text += fmt::format("\n{}\n", verdict_on(findings, {request_of(cohort).acceptance.findings, is_private}));
    write_file(path, bytes_of(text), Visibility::owner);
}

}  // namespace bioeth::cli
