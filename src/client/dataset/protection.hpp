#pragma once

#include "client/dataset/tier.hpp"

// What a dataset's rules are worth against someone who asks whatever helps them.

namespace bioeth::client {

/// How a dataset's answers relate to one another.
struct AnswerShape {
    NoiseKind noise;
    bool has_filters;
    bool has_genes;

    [[nodiscard]] static AnswerShape of(const TierFacts& tier, const Panel& panel) {
        return {tier.noise, panel.layout.cells_per_marker() > 1, panel.genes() > 0};
    }
};

/// What is left of the noise and the floor.
struct Protection {
    bool is_private = false;
    std::uint64_t noise_bound = 0;
    std::uint64_t floor = 0;
    /// Why that is less than the rules state.
    std::vector<std::string> losses = {};

    [[nodiscard]] static Protection of(const Rules& rules, const AnswerShape& shape);

    [[nodiscard]] bool has_noise() const { return is_private || noise_bound > 0; }
    /// Whether small counts can be read exactly.
    [[nodiscard]] bool is_exact() const { return !has_noise() && floor < 2; }
    [[nodiscard]] std::string why_exact() const;
};

/// As Protection::is_exact(), for a dataset that has a tier.
[[nodiscard]] bool is_exact(const Dataset& dataset, const Panel& panel);

/// Reason::answers_exact, with the policies that would do, unless the rules protect small counts.
void require_protection(const Rules& rules, const AnswerShape& shape, bool has_genotypes);

/// Why everyone who could ask would read the dataset's counts exactly, above any floor. Nothing if noise stops them.
[[nodiscard]] std::optional<std::string> lack_of_noise(const Dataset& dataset, const std::function<Panel()>& panel);

/// What wears the floor down, on a dataset that has some protection left. Mostly nothing.
[[nodiscard]] std::vector<std::string> caveats_on_floor(const Rules& rules, const AnswerShape& shape);

/// All that protects a dataset's people.
struct Policy {
    Rules rules;
    Limits limits;
    AnswerShape shape;
};

[[nodiscard]] Policy policy_of(const Dataset& dataset, const Panel& panel);

/// Each way in which `next` protects less than `old`.
[[nodiscard]] std::vector<std::string> weakenings(const Policy& old, const Policy& next);

}  // namespace bioeth::client
