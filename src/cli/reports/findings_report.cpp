#include "cli/reports/findings_report.hpp"

#include "cli/options/context.hpp"
#include "core/error.hpp"

namespace bioeth::cli {
namespace {

bool stops_every_upload(const reading::Findings::Raised& raised) {
    return kind_of(raised.finding).reach == reading::FindingKind::all;
}

}  // namespace

std::string describe(const reading::Findings::Raised& raised) {
    return fmt::format("{} [{}{}]", raised.text, kind_of(raised.finding).name,
                       stops_every_upload(raised) ? "" : ", which matters only under --epsilon");
}

std::vector<std::string> describe_rows(const reading::Findings& findings) {
    std::vector<std::string> lines;
    for (const auto& [fate, rows] : findings.rows) {
        lines.push_back(rows.count == 1 ? fmt::format("1 row {} (at {})", fate, rows.first)
                                        : fmt::format("{} rows {} (first at {})", rows.count, fate, rows.first));
    }
    return lines;
}

void print_findings(const reading::Findings& findings) {
    for (const auto& line : findings.notes) note(line);
    for (const auto& line : describe_rows(findings)) note(line);
    for (const auto& line : findings.warnings) warn(line);
    for (const auto& raised : findings.raised) (stops_every_upload(raised) ? warn : note)(describe(raised));
}

void require_public_input(const reading::Findings& findings, bool is_meant) {
    if (findings.cohort_file.empty() || is_meant) return;
    fail(Errc::bad_input,
         "{} holds a cohort's genotypes or counts, and a dictionary is public: it would tell everyone which variants "
         "those people have. "
         "Build it from a public list, or pass --publish-variants",
         findings.cohort_file);
}

void add_publish_flag(Command command, bool& is_meant) {
    command.flag("--publish-variants", is_meant, "Take a file with genotypes, though its variants then become public");
}

}  // namespace bioeth::cli
