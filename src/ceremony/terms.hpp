#pragma once

#include "ceremony/channel.hpp"
#include "ceremony/sharing.hpp"

namespace bioeth::ceremony {

/// Each of the two founders outside a pair gets its term from one member, and the term's hash from the other.
[[nodiscard]] constexpr bool sends_term(Pair pair, unsigned member, unsigned outsider) {
    const auto is_lower = [](unsigned set, unsigned founder) { return (set & ((1U << founder) - 1)) == 0; };
    return is_lower(pair, member) == is_lower(~pair, outsider);
}

/// The other pairs' terms, each of which has matched its hash.
struct CheckedTerms {
    ByFounder<Channel::Received> messages;
    /// Within the messages.
    std::vector<ByteView> terms = {};
};

/// `own` has the terms of those of the `pairs` that this founder is in. All have one size.
[[nodiscard]] CheckedTerms exchange_terms(Channel& channel, const std::string& label, std::span<const Pair> pairs,
                                          const std::map<Pair, ByteView>& own);

}  // namespace bioeth::ceremony
