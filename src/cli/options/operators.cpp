#include "cli/options/operators.hpp"

#include "core/text.hpp"

namespace bioeth::cli {
namespace {

/// `form` is how the entry should look. It is not quoted, since a URL may hold a password.
std::pair<chain::Address, std::string_view> account_and_rest(const client::Home& home, const std::string& entry,
                                                             std::string_view form) {
    const auto separator = entry.find('=');
    if (separator == std::string::npos || entry.find("://") < separator) fail(Errc::bad_input, "each {}", form);
    return {home.address_of(entry.substr(0, separator)), std::string_view{entry}.substr(separator + 1)};
}

}  // namespace

std::vector<std::string> read_urls(std::string_view listed) {
    const auto urls = split(listed, ',');
    return {urls.begin(), urls.end()};
}

std::vector<protocol::CoprocessorSeat> read_seats(const client::Home& home, const std::vector<std::string>& entries) {
    std::vector<protocol::CoprocessorSeat> seats;
    for (const auto& entry : entries) {
        const auto [account, urls] = account_and_rest(home, entry, "--coprocessor and --key-party is ACCOUNT=URL");
        seats.push_back({account, read_urls(urls)});
    }
    return seats;
}

std::vector<protocol::KeyPartySeat> read_party_seats(const client::Home& home,
                                                     const std::vector<std::string>& entries) {
    std::vector<protocol::KeyPartySeat> seats;
    for (const auto& [account, urls] : read_seats(home, entries)) {
        if (urls.size() > 1) fail(Errc::bad_input, "a key party has one URL");
        seats.push_back({account, {}, urls.front()});
    }
    return seats;
}

void add_member_option(Command verb, std::vector<std::string>& entries) {
    verb.option("--member", entries, "Name an operator, a coordinator or a hospital in the file")
        .shown_as("\"ACCOUNT=NAME <CONTACT>\"");
}

void name_members(const client::Home& home, const std::vector<std::string>& entries, protocol::Network& network) {
    for (const auto& entry : entries) {
        auto [account, name] = account_and_rest(home, entry, "--member is \"ACCOUNT=NAME <CONTACT>\"");
        name = trim(name);
        std::string_view contact;
        if (const auto bracket = name.rfind('<'); bracket != std::string::npos && name.ends_with('>')) {
            contact = trim(name.substr(bracket + 1, name.size() - bracket - 2));
            name = trim(name.substr(0, bracket));
        }
        const protocol::Member member{std::string{name}, std::string{contact}};
        member.check();
        network.members[account] = member;
    }
}

}  // namespace bioeth::cli
