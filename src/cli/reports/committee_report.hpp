#pragma once

#include "client/network/home.hpp"
#include "committee/plan.hpp"

namespace bioeth::cli {

/// One line of a report, with its text in the second column.
[[nodiscard]] std::string labelled(std::string_view label, std::string_view text);

/// Its address, and its name and contact or null.
[[nodiscard]] Json member_json(const client::Home& home, const chain::Address& account);
[[nodiscard]] Json committee_json(const client::Home& home, const protocol::Committee& committee);
/// The operators, and how many of them could open counts. `with_urls` adds where they serve.
[[nodiscard]] std::string describe_powers(const client::Home& home, const protocol::Committee& committee,
                                          bool with_urls = false);
/// All that an operator agrees to by approving the plan.
[[nodiscard]] std::string describe_change(const client::Home& home, const protocol::Committee& current,
                                          const committee::Plan& plan);

/// For an owner that takes its calls by hand, such as a timelock.
[[nodiscard]] Json call_json(const chain::Call& call);
[[nodiscard]] std::string describe_call(const chain::Call& call);

}  // namespace bioeth::cli
