#pragma once

#include "cli/options/command.hpp"
#include "client/network/home.hpp"
#include "protocol/committee.hpp"

namespace bioeth::cli {

/// With commas between them.
[[nodiscard]] std::vector<std::string> read_urls(std::string_view listed);
/// Each entry is ACCOUNT=URL[,URL...]. Committee::check() checks the URLs.
[[nodiscard]] std::vector<protocol::CoprocessorSeat> read_seats(const client::Home& home,
                                                                const std::vector<std::string>& entries);
/// The same with one URL each, and no signing keys yet.
[[nodiscard]] std::vector<protocol::KeyPartySeat> read_party_seats(const client::Home& home,
                                                                   const std::vector<std::string>& entries);

void add_member_option(Command verb, std::vector<std::string>& entries);
/// Adds them, in place of any that the accounts had.
void name_members(const client::Home& home, const std::vector<std::string>& entries, protocol::Network& network);

}  // namespace bioeth::cli
