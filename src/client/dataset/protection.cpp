#include "client/dataset/protection.hpp"

#include <cmath>

#include "client/dataset/promise.hpp"
#include "core/reason.hpp"
#include "core/text.hpp"

namespace bioeth::client {
namespace {

std::string describe_subtraction(std::uint64_t floor, const AnswerShape& shape) {
    std::vector<std::string> ways;
    if (shape.has_filters) ways.emplace_back("everyone's count less a filtered one");
    if (shape.has_genes) ways.emplace_back("a gene's count less a common variant's");
    return fmt::format("the floor can be undone by subtraction: {} can show a number below {}", join(ways, ", or "),
                       floor);
}

std::string describe_floor_under_fresh_noise(std::uint64_t floor, std::uint64_t noise_bound) {
    return fmt::format(
        "this tier's noise is fresh at each asking, and repetition strips it: a floor of {} then hides {}. To hide "
        "counts up to N, set the floor to N + {}",
        floor, floor > noise_bound ? fmt::format("only counts up to {}", floor - noise_bound) : "no carrier",
        noise_bound);
}

/// The policies that would protect a dataset of this shape, or of a plainer one.
std::string describe_choices(const AnswerShape& shape, bool has_genotypes) {
    const bool is_fixed = shape.noise == NoiseKind::fixed;
    const std::string where = is_fixed ? "" : ", on the packed tier";
    std::vector<std::string> choices{"--epsilon 1 --delta 1e-6 --budget 1000" + where};
    choices.push_back("--noise 32 --floor 40" + where + (has_genotypes ? ", without --genotypes" : "") +
                      (shape.has_genes ? ", on a dictionary without genes" : ""));
    choices.push_back(fmt::format("--floor 10{}{}", shape.has_filters ? ", without --filters" : "",
                                  shape.has_genes ? ", on a dictionary without genes" : ""));
    return fmt::format(
        "Choose a policy, and measure it with `bioeth risk`:\n  {}\nor pass --allow-exact if every researcher is "
        "trusted with such counts",
        join(choices, "\n  "));
}

/// 0 is no limit.
bool is_looser(std::uint64_t limit, std::uint64_t old) {
    return old != 0 && (limit == 0 || limit > old);
}

std::optional<std::string> weakening_of_noise(const Policy& old, const Policy& next) {
    const auto& terms = next.rules.privacy;
    if (const auto& promised = old.rules.privacy) {
        if (terms && terms->epsilon() <= promised->epsilon() && terms->delta_units <= promised->delta_units &&
            terms->honest <= promised->honest)
            return std::nullopt;
        return fmt::format("it has --epsilon {} --delta {:g} --honest {}", describe_epsilon(promised->epsilon()),
                           promised->delta(), promised->honest);
    }
    const auto bound = Protection::of(old.rules, old.shape).noise_bound;
    // A uniform draw below B has a deviation of about B over the root of 12.
    const bool is_kept = terms ? terms->sigma(1) * std::sqrt(12.0) >= static_cast<double>(bound)
                               : next.rules.noise_bound >= old.rules.noise_bound &&
                                     Protection::of(next.rules, next.shape).noise_bound >= bound;
    if (is_kept) return std::nullopt;
    return fmt::format("it has --noise {}{}", old.rules.noise_bound, bound > 0 ? " that cannot be stripped" : "");
}

}  // namespace

Protection Protection::of(const Rules& rules, const AnswerShape& shape) {
    if (rules.privacy) return {.is_private = true, .floor = rules.floor};
    Protection left{.noise_bound = rules.noise_bound > 1 ? rules.noise_bound : 0, .floor = rules.floor};
    if (left.noise_bound > 0 && shape.noise == NoiseKind::fresh) {
        left.losses.push_back(rules.floor > 0 ? describe_floor_under_fresh_noise(rules.floor, rules.noise_bound)
                                              : "this tier's noise is fresh at each asking, and repetition strips it");
        left.floor -= std::min(left.floor, std::exchange(left.noise_bound, 0) - 1);
    } else if (left.noise_bound > 0 && shape.has_genes) {
        left.losses.emplace_back(
            "many genes can name one variant, each with noise of its own, and their answers together strip it");
        left.noise_bound = 0;
    }
    if (!left.has_noise() && left.floor > 1 && (shape.has_filters || shape.has_genes)) {
        left.losses.push_back(describe_subtraction(rules.floor, shape));
        left.floor = 0;
    }
    return left;
}

std::string Protection::why_exact() const {
    return losses.empty() ? "there is no noise, and no floor above 1" : join(losses, "; and ");
}

bool is_exact(const Dataset& dataset, const Panel& panel) {
    return Protection::of(dataset.rules, AnswerShape::of(tier_of(dataset).facts, panel)).is_exact();
}

void require_protection(const Rules& rules, const AnswerShape& shape, bool has_genotypes) {
    if (const auto protection = Protection::of(rules, shape); protection.is_exact())
        fail(Reason::answers_exact, protection.why_exact(), describe_choices(shape, has_genotypes));
}

std::optional<std::string> lack_of_noise(const Dataset& dataset, const std::function<Panel()>& panel) {
    if (dataset.rules.privacy) return std::nullopt;
    if (dataset.rules.noise_bound == 0) return "the dataset has no noise";
    const auto protection = Protection::of(dataset.rules, AnswerShape::of(tier_of(dataset).facts, panel()));
    return protection.has_noise() ? std::nullopt : std::optional{protection.losses.front()};
}

std::vector<std::string> caveats_on_floor(const Rules& rules, const AnswerShape& shape) {
    const auto protection = Protection::of(rules, shape);
    if (protection.is_exact() || rules.floor < 2) return {};
    if (!shape.has_filters && !shape.has_genes) return protection.losses;
    return {describe_subtraction(rules.floor, shape) + (rules.privacy
                                                            ? ". The promise of --epsilon does not rest on the floor"
                                                            : ", but for the noise. `bioeth risk` measures that")};
}

Policy policy_of(const Dataset& dataset, const Panel& panel) {
    return {dataset.rules, dataset.limits, AnswerShape::of(tier_of(dataset).facts, panel)};
}

std::vector<std::string> weakenings(const Policy& old, const Policy& next) {
    std::vector<std::string> found;
    if (auto noise = weakening_of_noise(old, next)) found.push_back(std::move(*noise));
    if (next.rules.floor < old.rules.floor) {
        found.push_back(fmt::format("it has --floor {}", old.rules.floor));
    } else if (const auto left = Protection::of(next.rules, next.shape);
               left.floor < Protection::of(old.rules, old.shape).floor) {
        found.push_back("its floor holds, but here " + left.why_exact());
    }
    if (next.rules.min_contributors < old.rules.min_contributors)
        found.push_back(fmt::format("it has --min-contributors {}", old.rules.min_contributors));
    if (is_looser(next.limits.queries, old.limits.queries) || next.limits.window_blocks < old.limits.window_blocks)
        found.push_back(fmt::format("it has --rate-limit {}/{}", old.limits.queries, old.limits.window_blocks));
    if (is_looser(next.limits.lifetime_queries, old.limits.lifetime_queries))
        found.push_back(fmt::format("it has --lifetime-cap {}", old.limits.lifetime_queries));
    return found;
}

}  // namespace bioeth::client
