#pragma once

#include <cstdint>

namespace bioeth::attack {

/// How a dataset turns a count into an answer: it adds noise, and then gives 0 for anything below the floor.
struct AnswerRule {
    /// Noise is uniform on 0 to this less one, so 1 means none.
    std::uint32_t noise = 1;
    /// Drawn at each asking, as on the scan tiers. Otherwise it is fixed for each cell, as on the packed tier.
    bool fresh = false;
    std::uint32_t floor = 0;
    /// Of Gaussian noise, in place of the uniform.
    double sigma = 0;

    /// What is left of it for someone who asks again and again.
    [[nodiscard]] AnswerRule stripped() const;
    /// A hospital on the attacker's side adds the floor to each of its counts, and the attacker takes it off again.
    [[nodiscard]] AnswerRule without_floor() const { return {noise, fresh, 0, sigma}; }
};

/// What the answers about one cell, which covers the target, say of its true count.
struct Evidence {
    /// The share of all people that the cell covers.
    double share = 1;
    std::uint32_t lowest = 0;
    std::uint32_t highest = 0xffffffff;
    /// How many of the answers were below the floor.
    std::uint32_t floored = 0;
    /// If the variance is not 0, counts near the centre fit best.
    double centre = 0;
    double variance = 0;

    /// `noisy` is from before the floor, and the attacker learns only what the floor lets through.
    void hear(std::int64_t noisy, const AnswerRule& rule);
    /// How well a true count fits, up to a factor that is the same for every count.
    [[nodiscard]] double fit(std::uint32_t count, const AnswerRule& rule) const;
};

/// Of the people in `whole` who are not in `part`.
[[nodiscard]] Evidence difference_of(const Evidence& whole, const Evidence& part);

}  // namespace bioeth::attack
