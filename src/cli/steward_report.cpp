#include "cli/steward_report.hpp"

#include <fmt/chrono.h>

#include "cli/findings_report.hpp"
#include "core/hash.hpp"

namespace bioeth::cli {
namespace {

using Lines = std::vector<std::string>;

constexpr int kFormat = 1;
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

Lines settings_of(const CohortOptions& cohort, const client::Panel& panel) {
    const auto threshold = [](std::uint64_t least) { return least == 0 ? "any" : fmt::format("at least {}", least); };
    const auto filters = panel.layout.filters();
    return {panel.open ? fmt::format("panel        none: every variant on {}", panel.build())
                       : fmt::format("panel        {} variants on {}, SHA-256 {}", panel.markers(), panel.build(),
                                     sha256(panel.dictionary->bytes()).hex()),
            fmt::format("filters      {}", filters.empty() ? "none" : filters),
            fmt::format("calls        GQ {}, DP {}; those that failed a filter {}", threshold(cohort.min_gq),
                        threshold(cohort.min_dp), cohort.pass_only ? "are left out" : "count")};
}

std::string_view verdict_on(const reading::Findings& findings, bool allows_poor_match) {
    if (findings.doubts.empty()) return "Nothing in these files stops an upload.";
    return allows_poor_match ? "The doubts above would stop an upload, but --allow-poor-match overrides them."
                             : "The doubts above stop an upload.";
}

}  // namespace

void add_report_option(Command command, std::optional<std::string>& path) {
    command.option("--report", path, "Write what was counted, skipped and doubted, for a data steward to keep")
        .shown_as("FILE");
}

void save_report(const std::string& path, const std::string& purpose, const CohortOptions& cohort,
                 const client::Panel& panel, const reading::Findings& findings) {
    if (path == "-") fail(Errc::bad_input, "give --report the name of a file");
    auto text = fmt::format(
        "bioeth cohort report, format {}\nMade for {}, at {:%Y-%m-%d %H:%M} UTC, before anything was sent.\n", kFormat,
        printable(purpose), fmt::gmtime(std::time(nullptr)));
    text += section("Files", files_of(cohort));
    text += section("Settings", settings_of(cohort, panel));
    text += section("People, markers and calls", findings.notes);
    text += section("Rows skipped or set apart", describe_rows(findings));
    text += section("Warnings", findings.warnings);
    text += section("Doubts", findings.doubts);
    text += fmt::format("\n{}\n", verdict_on(findings, cohort.allow_poor_match));
    write_file(path, bytes_of(text), Visibility::owner);
}

}  // namespace bioeth::cli
