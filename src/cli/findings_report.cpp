#include "cli/findings_report.hpp"

#include "cli/context.hpp"

namespace bioeth::cli {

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
    for (const auto& line : findings.doubts) warn(line);
}

}  // namespace bioeth::cli
