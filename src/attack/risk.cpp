#include "attack/risk.hpp"

#include <cmath>
#include <numeric>

#include "attack/attack_trial.hpp"
#include "privacy/accounting.hpp"

namespace bioeth::attack {
namespace {

/// With fewer than 20 strangers, not even the highest score is significant at 5%.
constexpr std::size_t kFewestPeople = 60;
constexpr std::uint64_t kMostQueries = 100000;
constexpr std::uint64_t kMostTrials = 1000;

/// One trial's power with each strategy: by number of queries, and within that by tactic and depth.
using ByStrategy = std::vector<double>;

std::vector<std::uint32_t> query_counts(std::uint32_t most) {
    std::vector<std::uint32_t> counts;
    for (std::uint32_t scale = 1; scale < most; scale *= 10) {
        for (const std::uint32_t step : {1, 2, 3, 5, 7}) {
            if (step * scale < most) counts.push_back(step * scale);
        }
    }
    counts.push_back(most);
    return counts;
}

/// Each trial's power with the strategy that did best in the other trials. Choosing by its own result would overstate
/// the power.
std::vector<double> with_best_strategy(const std::vector<ByStrategy>& trials) {
    ByStrategy total(trials.front().size());
    for (const auto& trial : trials) std::ranges::transform(total, trial, total.begin(), std::plus{});
    std::vector<double> powers;
    for (const auto& trial : trials) {
        auto elsewhere = total;
        std::ranges::transform(elsewhere, trial, elsewhere.begin(), std::minus{});
        powers.push_back(trial[std::ranges::max_element(elsewhere) - elsewhere.begin()]);
    }
    return powers;
}

/// The strategies that stay within the number of queries at `point`. Linked markers repeat each other's errors, so
/// stopping early can pay.
std::vector<ByStrategy> affordable(std::vector<ByStrategy> trials, std::size_t point, std::size_t points) {
    for (auto& trial : trials) trial.resize((point + 1) * trial.size() / points);
    return trials;
}

double mean_of(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double standard_error_of(const std::vector<double>& values) {
    const double mean = mean_of(values);
    double squares = 0;
    for (const double value : values) squares += (value - mean) * (value - mean);
    return std::sqrt(squares / static_cast<double>(values.size() * (values.size() - 1)));
}

void check(const Population& population, const RiskStudy& study) {
    if (population.profiles.size() < kFewestPeople) {
        fail(Errc::bad_input, "the simulation needs at least {} people, and the cohort has {}", kFewestPeople,
             population.profiles.size());
    }
    if (study.max_queries == 0 || study.max_queries > kMostQueries)
        fail(Errc::bad_input, "the simulation takes 1 to {} queries", kMostQueries);
    if (study.trials < 2 || study.trials > kMostTrials)
        fail(Errc::bad_input, "the simulation takes 2 to {} trials", kMostTrials);
    // The third that is held out must supply an update and as many strangers.
    if (const auto most = population.profiles.size() / 6;
        study.update && (*study.update == 0 || *study.update > most)) {
        fail(Errc::bad_input, "the simulation takes an update of 1 to {} people, a sixth of the cohort's {}", most,
             population.profiles.size());
    }
}

}  // namespace

double power_of(std::span<const double> members, std::span<const double> strangers) {
    std::vector<double> sorted{strangers.begin(), strangers.end()};
    std::ranges::sort(sorted);
    const double significant_ranks = kFalsePositiveRate * static_cast<double>(sorted.size() + 1);
    double found = 0;
    for (const double score : members) {
        const auto ties = std::ranges::equal_range(sorted, score);
        const auto above = static_cast<double>(sorted.end() - ties.end());
        found += std::clamp((significant_ranks - above) / static_cast<double>(ties.size() + 1), 0.0, 1.0);
    }
    return found / static_cast<double>(members.size());
}

PowerCurve simulate_attack(const Population& population, const AnswerRule& rule, const RiskStudy& study) {
    check(population, study);
    PowerCurve curve{query_counts(static_cast<std::uint32_t>(study.max_queries))};
    std::vector<ByStrategy> powers(study.trials);
    auto controls = powers;
    for (std::uint32_t trial = 0; trial < study.trials; ++trial) {
        const auto scores = AttackTrial{population, study.seed, trial, study.update}.attack(rule, curve.queries);
        for (std::size_t point = 0; point < curve.queries.size(); ++point) {
            for (const auto& strategy : scores) {
                const std::span all{strategy[point]};
                const auto held_out = all.subspan(all.size() / 2);
                const auto half = held_out.size() / 2;
                powers[trial].push_back(power_of(all.first(held_out.size()), held_out));
                controls[trial].push_back(power_of(held_out.first(half), held_out.subspan(half)));
            }
        }
    }
    for (std::size_t point = 0; point < curve.queries.size(); ++point) {
        const auto by_trial = with_best_strategy(affordable(powers, point, curve.queries.size()));
        curve.power.push_back(mean_of(by_trial));
        curve.error.push_back(standard_error_of(by_trial));
        curve.control.push_back(mean_of(with_best_strategy(affordable(controls, point, curve.queries.size()))));
    }
    return curve;
}

std::vector<double> proven_bound(const privacy::Terms& terms, const std::vector<std::uint32_t>& queries) {
    std::vector<double> bound;
    bound.reserve(queries.size());
    for (const auto count : queries)
        bound.push_back(privacy::most_power(terms.rho(count, terms.honest), kFalsePositiveRate));
    return bound;
}

std::uint32_t safe_queries(const PowerCurve& curve, double level) {
    const auto unsafe = std::ranges::find_if(curve.power, [level](double power) { return power >= level; });
    return unsafe == curve.power.begin() ? 0 : curve.queries[unsafe - curve.power.begin() - 1];
}

}  // namespace bioeth::attack
