#include "cli/reports/about_report.hpp"

#include <nlohmann/json.hpp>

#include "cli/reports/committee_report.hpp"

namespace bioeth::cli {

std::string describe_about(const client::About& about) {
    std::string text;
    if (!about.description.empty()) text += "\n" + labelled("description", about.description);
    if (!about.contact.empty()) text += "\n" + labelled("contact", about.contact);
    for (const auto& condition : about.conditions)
        text += "\n" + labelled(&condition == &about.conditions.front() ? "use" : "", condition.text());
    return text;
}

Json about_json(const client::About& about) {
    const auto or_null = [](std::string_view text) { return text.empty() ? Json{} : Json(text); };
    Json codes = Json::array();
    for (const auto& condition : about.conditions)
        codes.push_back(
            {{"id", condition.id}, {"label", or_null(condition.label())}, {"modifier", or_null(condition.modifier)}});
    return {{"description", or_null(about.description)}, {"contact", or_null(about.contact)}, {"duo", codes}};
}

}  // namespace bioeth::cli
