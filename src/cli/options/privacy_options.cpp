#include "cli/options/privacy_options.hpp"

#include "core/error.hpp"

namespace bioeth::cli {

void PrivacyOptions::declare(Command verb) {
    verb.option("--epsilon", epsilon,
                "On packed, differential privacy: how much all answers together may reveal of one person")
        .shown_as("E");
    verb.option("--delta", delta, "With --epsilon: the slack of that promise, such as 1e-6").shown_as("D");
    verb.option("--budget", budget, "With --epsilon: the most queries ever, over all requesters").shown_as("Q");
    verb.option("--honest", honest,
                "With --epsilon: count on so many hospitals' noise, and have each add less; 1 by default")
        .shown_as("K");
}

std::optional<privacy::Terms> PrivacyOptions::terms(bool has_genotypes,
                                                    const std::optional<privacy::Terms>& inherited) const {
    if (inherited) {
        return privacy::Terms::for_wish({epsilon.value_or(inherited->epsilon()), delta.value_or(inherited->delta()),
                                         budget.value_or(inherited->budget), honest.value_or(inherited->honest)},
                                        has_genotypes);
    }
    if (!is_given()) return std::nullopt;
    if (!epsilon || !delta || !budget)
        fail(Errc::bad_input, "differential privacy takes all of --epsilon, --delta and --budget");
    return privacy::Terms::for_wish({*epsilon, *delta, *budget, honest.value_or(1)}, has_genotypes);
}

}  // namespace bioeth::cli
