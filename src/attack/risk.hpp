#pragma once

#include "attack/likelihood.hpp"
#include "attack/population.hpp"
#include "privacy/terms.hpp"

namespace bioeth::attack {

inline constexpr double kFalsePositiveRate = 0.05;

struct RiskStudy {
    std::uint64_t max_queries = 1000;
    /// Random splits of the cohort, at least two.
    std::uint64_t trials = 10;
    std::uint64_t seed = 1;
    /// Attacks the people of an update of this size, by the difference between two versions. They are then the members.
    std::optional<std::uint64_t> update = {};
};

/// Each by number of queries.
struct PowerCurve {
    std::vector<std::uint32_t> queries;
    /// The share of members whom the attacker identifies, at kFalsePositiveRate.
    std::vector<double> power;
    /// The standard error of `power` over the trials.
    std::vector<double> error;
    /// The same attack on two groups that were both held out. It should stay at kFalsePositiveRate.
    std::vector<double> control;
};

/// Simulates a membership attack on a dataset of one third of `population`. A study or a population that is too small
/// or too large is Errc::bad_input.
[[nodiscard]] PowerCurve simulate_attack(const Population& population, const AnswerRule& rule, const RiskStudy& study);

/// The chance that a member outranks all but kFalsePositiveRate of `strangers`, with ties broken at random. It is that
/// very rate when both come from one distribution.
[[nodiscard]] double power_of(std::span<const double> members, std::span<const double> strangers);

/// For each number of queries, the power that no attacker exceeds.
[[nodiscard]] std::vector<double> proven_bound(const privacy::Terms& terms, const std::vector<std::uint32_t>& queries);

/// The most queries up to which power stays below `level`: 0 if even one is too many.
[[nodiscard]] std::uint32_t safe_queries(const PowerCurve& curve, double level);

}  // namespace bioeth::attack
