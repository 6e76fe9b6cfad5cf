#pragma once

#include "client/query/requester.hpp"

namespace bioeth::gateway {

/// Nothing where the number of people is not known.
using Everyone = std::optional<client::Denominator>;

/// The answer for one cell.
struct Part {
    genomics::Selection selection;
    client::Answer answer;
};

/// The sum of cells that share no person. The noise and the floor apply to each cell separately.
struct Tally {
    std::vector<Part> parts;

    [[nodiscard]] std::uint64_t count() const;
    /// The true count lies from least() to most(), both included.
    [[nodiscard]] std::uint64_t least() const;
    [[nodiscard]] std::uint64_t most() const;
    [[nodiscard]] std::uint64_t queries_spent() const;
    /// On a dataset with differential privacy.
    [[nodiscard]] std::optional<client::Estimate> estimate() const;
    /// Noise alone can lift a count above zero, so a hit takes more than noise can give.
    [[nodiscard]] bool is_hit() const;
    [[nodiscard]] bool is_exact() const { return least() == most(); }
    [[nodiscard]] bool is_below_floor() const;
    /// Nothing unless every part has them.
    [[nodiscard]] std::optional<client::Genotypes> genotypes() const;
    /// For a tally of everyone.
    [[nodiscard]] client::Denominator as_denominator() const {
        return {is_below_floor() ? std::nullopt : std::optional{count()}, least(), most()};
    }
    /// "32", "25 to 32", "fewer than 5", "about 32" or "probably fewer than 9".
    [[nodiscard]] std::string text() const;
};

}  // namespace bioeth::gateway
