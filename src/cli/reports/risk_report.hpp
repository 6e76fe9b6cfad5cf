#pragma once

#include "attack/accuracy.hpp"
#include "attack/risk_plot.hpp"
#include "cli/options/context.hpp"

namespace bioeth::cli {

/// What `bioeth risk` has found.
struct RiskReport {
    std::string setting;
    double level;
    /// Weaker rules to compare with, and last the proposed one.
    std::vector<attack::NamedCurve> curves;
    /// The place in `curves` of the rule that a colluding hospital leaves.
    std::size_t with_hospital;
    std::optional<privacy::Terms> privacy;
    /// By number of queries, under differential privacy.
    std::vector<double> bound;
    /// Each with its variant.
    std::vector<std::pair<std::string, attack::Accuracy>> accuracy;
    std::uint64_t hospitals;
    /// If the proposed rule protects nothing. The verdict is then that on exact counts, the first of `curves`, whatever
    /// the simulated attacker has found under it.
    std::optional<std::string> why_exact = {};
    /// If the attack is on an update, its number of people.
    std::optional<std::uint64_t> update = {};

    void print(const Context& context) const;
};

}  // namespace bioeth::cli
