#include "attack/likelihood.hpp"

#include <algorithm>
#include <cmath>

namespace bioeth::attack {
namespace {

/// The chance that the attacker has one of the target's genotypes wrong. It keeps every ratio finite.
constexpr double kMismatch = 1e-6;
constexpr double kNegligible = 1e-12;

}  // namespace

Likelihood::Likelihood(std::uint32_t members, std::uint32_t reference_people, AnswerRule rule)
    : members_{members},
      reference_people_{reference_people},
      rule_{rule},
      log_factorials_(members + reference_people + 4) {
    for (std::size_t n = 1; n < log_factorials_.size(); ++n) {
        log_factorials_[n] = log_factorials_[n - 1] + std::log(static_cast<double>(n));
    }
}

double Likelihood::log_choose(std::uint32_t n, std::uint32_t k) const {
    return log_factorials_[n] - log_factorials_[k] - log_factorials_[n - k];
}

std::pair<std::uint32_t, std::uint32_t> Likelihood::shape_of(Prior prior) const {
    // The frequency f has the prior 1/f of neutral variants, updated by the reference and the target.
    const auto own = prior.target_carries ? 1U : 0U;
    return {std::max(1U, prior.reference_carriers + own), reference_people_ - prior.reference_carriers + 2 - own};
}

double Likelihood::chance_of_others(Prior prior, std::uint32_t others, std::uint32_t carriers) const {
    const auto [alpha, beta] = shape_of(prior);
    const auto log_beta = [this](std::uint32_t a, std::uint32_t b) {
        return log_factorials_[a - 1] + log_factorials_[b - 1] - log_factorials_[a + b - 1];
    };
    return std::exp(log_choose(others, carriers) + log_beta(alpha + carriers, beta + others - carriers) -
                    log_beta(alpha, beta));
}

double Likelihood::fit_of_part(const Evidence& cell, std::uint32_t other_carriers, std::uint32_t own) const {
    const double log_in = std::log(cell.share);
    const double log_out = std::log1p(-cell.share);
    double sum = 0;
    for (auto inside = std::max(cell.lowest, own) - own; inside <= other_carriers && inside + own <= cell.highest;
         ++inside) {
        const auto outside = other_carriers - inside;
        sum += cell.fit(inside + own, rule_) *
               std::exp(log_choose(other_carriers, inside) + inside * log_in + outside * log_out);
    }
    return sum;
}

double Likelihood::chance_of_evidence(Prior prior, std::span<const Evidence> cells, bool member) const {
    const auto others = members_ - (member ? 1 : 0);
    const auto own = member && prior.target_carries ? 1U : 0U;
    const auto& everyone = cells.front();
    double sum = 0;
    for (auto carriers = std::max(everyone.lowest, own) - own; carriers <= others && carriers + own <= everyone.highest;
         ++carriers) {
        double chance = chance_of_others(prior, others, carriers) * everyone.fit(carriers + own, rule_);
        if (chance <= sum * kNegligible) continue;
        // Overlapping cells are taken as independent given the total. That is exact where it matters most: when
        // nobody else is a carrier.
        for (const auto& cell : cells.subspan(1)) chance *= fit_of_part(cell, carriers, own);
        sum += chance;
    }
    return sum;
}

double Likelihood::log_ratio(Prior prior, std::span<const Evidence> cells) const {
    const double member = chance_of_evidence(prior, cells, true);
    const double stranger = chance_of_evidence(prior, cells, false);
    if (member + stranger == 0) return 0;
    const double odds = member / (member + stranger);
    return std::log((odds + kMismatch) / (1 - odds + kMismatch));
}

std::vector<double> Likelihood::chances_of_answers(Prior prior, bool member) const {
    const auto others = members_ - (member ? 1 : 0);
    const auto own = member && prior.target_carries ? 1U : 0U;
    std::vector<double> chances(members_ + rule_.noise);
    for (std::uint32_t carriers = 0; carriers <= others; ++carriers) {
        const double chance = chance_of_others(prior, others, carriers) / rule_.noise;
        for (std::uint32_t noise = 0; noise < rule_.noise && chance > kNegligible; ++noise) {
            const auto answer = carriers + own + noise;
            chances[answer < rule_.floor ? 0 : answer] += chance;
        }
    }
    return chances;
}

double Likelihood::information_under_gaussian_noise(Prior prior) const {
    // Here both cases are taken as normal. It only decides the order of the questions.
    const auto [alpha, beta] = shape_of(prior);
    const double weight = alpha + beta;
    const double frequency = alpha / weight;
    const double variance =
        members_ * frequency * (1 - frequency) * (weight + members_) / (weight + 1) + rule_.sigma * rule_.sigma;
    const double shift = (prior.target_carries ? 1 : 0) - frequency;
    const double shown =
        rule_.floor == 0 ? 1 : std::erfc((rule_.floor - members_ * frequency) / std::sqrt(2 * variance)) / 2;
    return -shown * std::expm1(-shift * shift / (8 * variance));
}

double Likelihood::information(Prior prior) const {
    if (rule_.sigma > 0) return information_under_gaussian_noise(prior);
    const auto member = chances_of_answers(prior, true);
    const auto stranger = chances_of_answers(prior, false);
    double distance = 0;
    for (std::size_t answer = 0; answer < member.size(); ++answer) {
        distance += std::pow(std::sqrt(member[answer]) - std::sqrt(stranger[answer]), 2) / 2;
    }
    return distance;
}

}  // namespace bioeth::attack
