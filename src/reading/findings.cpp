#include "reading/findings.hpp"

#include "core/error.hpp"

namespace bioeth::reading {

bool Acceptance::is_stopped_by(Finding finding) const {
    const auto& kind = kind_of(finding);
    if (is_private && kind.breaks_privacy) return true;
    return (is_private || kind.reach == FindingKind::all) && !findings.contains(finding);
}

void Findings::raise_or_warn(bool is_grave, Finding finding, std::string text) {
    is_grave ? raise(finding, std::move(text)) : warnings.push_back(std::move(text));
}

std::set<Finding> Findings::kinds() const {
    std::set<Finding> all;
    for (const auto& each : raised) all.insert(each.finding);
    return all;
}

void Findings::require_accepted(const Acceptance& acceptance) const {
    std::string message;
    std::set<Finding> acceptable;
    std::set<Finding> barred;
    for (const auto& [finding, text] : raised) {
        if (!acceptance.is_stopped_by(finding)) continue;
        message += fmt::format("\n  {}: {}", kind_of(finding).name, text);
        (acceptance.is_private && kind_of(finding).breaks_privacy ? barred : acceptable).insert(finding);
    }
    if (message.empty()) return;
    if (!barred.empty()) {
        message += fmt::format(
            "\nWith {}, one person could move a count by more than differential privacy hides, so --accept does not "
            "lift that",
            names_of(barred));
    }
    if (!acceptable.empty()) {
        message += fmt::format("\nIf this is as it should be, pass {}", acceptable == std::set{Finding::poor_match}
                                                                            ? "--allow-poor-match"
                                                                            : "--accept " + names_of(acceptable));
    }
    fail(Errc::bad_input, "stopped by what the files show:{}", message);
}

}  // namespace bioeth::reading
