#include "client/dataset/about.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

constexpr std::string_view kAboutFormat = "bioeth-about-v1";
// With every quote escaped, they still fit the contract's 4,096 bytes.
constexpr std::size_t kLongestDescription = 1000;
constexpr std::size_t kLongestContact = 200;
constexpr std::size_t kMostConditions = 24;

constexpr std::string_view kWebScheme = "https://";

bool has_only(std::string_view text, std::string_view signs) {
    return !text.empty() && std::ranges::all_of(text, [&](char each) {
        return is_letter(each) || is_digit(each) || signs.find(each) != std::string_view::npos;
    });
}

/// Only what needs no escaping in a link, so that an address cannot bring further recipients or a text with it.
bool is_contact(std::string_view text) {
    if (text.starts_with(kWebScheme)) return has_only(text.substr(kWebScheme.size()), "-._~:/?#&=+%");
    const auto parts = split(text, '@');
    return parts.size() == 2 && has_only(parts[0], "-._+'") && has_only(parts[1], "-.") &&
           parts[1].find('.') != std::string_view::npos;
}

}  // namespace

void About::check() const {
    if (!is_plain_line(description, kLongestDescription))
        fail(Errc::bad_input, "a description is one line of at most {} bytes of UTF-8", kLongestDescription);
    if (!contact.empty() && (contact.size() > kLongestContact || !is_contact(contact))) {
        fail(Errc::bad_input, "a contact is one e-mail address or https URL, of at most {} characters, and not '{}'",
             kLongestContact, printable(contact));
    }
    if (conditions.size() > kMostConditions)
        fail(Errc::bad_input, "a dataset has at most {} DUO codes", kMostConditions);
}

std::string About::contact_url() const {
    return contact.empty() || contact.starts_with(kWebScheme) ? contact : "mailto:" + contact;
}

std::string About::document() const {
    check();
    Json codes = Json::array();
    for (const auto& condition : conditions) codes.push_back(condition.code());
    return Json{{"format", kAboutFormat}, {"description", description}, {"contact", contact}, {"duo", codes}}.dump();
}

About About::parse(std::string_view document) try {
    const auto fields = Json::parse(document);
    if (fields.at("format") != kAboutFormat) fail(Errc::bad_input, "it has a newer format; upgrade bioeth");
    About about{fields.at("description"), fields.at("contact")};
    for (const auto& code : fields.at("duo")) about.conditions.push_back(UseCondition::parse(code.get<std::string>()));
    about.check();
    return about;
} catch (const Json::exception&) {
    fail(Errc::bad_input, "it is malformed");
}

chain::Contract descriptions_of(const Session& session) {
    const auto& chain = session.chain();
    if (!chain.registries.has_versions())
        fail(Reason::needs_upgrade, "a description needs a contract that this network lacks");
    return {chain.rpc, "Descriptions", chain.registries.newest().read("DESCRIPTIONS").as<chain::Address>()};
}

About stored_about(const Session& session, const Dataset& dataset) {
    if (!session.chain().registries.has_versions()) return {};
    const auto document = descriptions_of(session).read("getDescription", {dataset.version.line}).text();
    try {
        return document.empty() ? About{} : About::parse(document);
    } catch (const Error& error) {
        fail(Errc::bad_input, "the description of {}, with its contact and conditions of use, cannot be read: {}",
             dataset.name, error.what());
    }
}

About about_of(const Session& session, const Dataset& dataset) try {
    return stored_about(session, dataset);
} catch (const Error& error) {
    if (error.code() != Errc::bad_input) throw;
    return {error.what()};
}

}  // namespace bioeth::client
