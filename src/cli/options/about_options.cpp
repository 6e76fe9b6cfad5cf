#include "cli/options/about_options.hpp"

#include "core/text.hpp"

namespace bioeth::cli {

void AboutOptions::declare(Command verb) {
    verb.option("--description", description, "One line on what the dataset holds. It becomes public").shown_as("TEXT");
    verb.option("--contact", contact, "An e-mail address or https URL to write to after a hit. It becomes public")
        .shown_as("CONTACT");
    verb.option("--duo", codes, "Conditions of use, such as HMB,NCU or DS=MONDO:0009061; none for none")
        .shown_as("CODES");
}

client::About AboutOptions::parse(client::About inherited) const {
    if (description) inherited.description = trim(*description);
    if (contact)
        inherited.contact = trim(contact->substr(contact->starts_with("mailto:") ? contact->find(':') + 1 : 0));
    auto& conditions = inherited.conditions;
    if (!codes.empty()) conditions.clear();
    const auto listed = join(codes, ",");
    for (const auto code : lower(listed) == "none" ? std::vector<std::string_view>{} : words(listed, ", ")) {
        const auto condition = client::UseCondition::parse(code);
        if (condition.label().empty())
            fail(Errc::bad_input, "{} is no condition of use in DUO {}", condition.id, client::kDuoRelease);
        if (std::ranges::count(conditions, condition) == 0) conditions.push_back(condition);
    }
    inherited.check();
    return inherited;
}

}  // namespace bioeth::cli
