#include "cli/options/rule_options.hpp"

namespace bioeth::cli {

void RuleOptions::declare(Command verb) {
    const client::Rules defaults;
    verb.option("--noise", noise, "Add 0 to B-1 to each answer; a power of two, or 0 or 1 for exact").shown_as("B");
    privacy.declare(verb);
    verb.option("--floor", floor, "Release answers below K only as \"fewer than K\"").shown_as("K");
    verb.option("--min-contributors", min_contributors,
                fmt::format("Complete uploads needed to publish; {} by default", defaults.min_contributors))
        .shown_as("K");
    verb.option(
        "--max-people", max_people,
        fmt::format("Most people of one hospital; {} by default. Fewer make queries faster", defaults.max_people));
    verb.option("--max-contributors", max_contributors,
                fmt::format("Most hospitals; {} by default", defaults.max_contributors))
        .shown_as("H");
}

client::Rules RuleOptions::parse(client::Rules inherited, bool has_genotypes) const {
    auto rules = inherited;
    if (noise && !privacy.is_given()) inherited.privacy.reset();
    rules.privacy = privacy.terms(has_genotypes, inherited.privacy);
    rules.noise_bound = noise.value_or(rules.privacy ? 0 : inherited.noise_bound);
    // Noise from 0 to 0 is none, which the registry spells as 0.
    if (rules.noise_bound == 1) rules.noise_bound = 0;
    rules.floor = floor.value_or(inherited.floor);
    rules.min_contributors = min_contributors.value_or(inherited.min_contributors);
    rules.max_people = max_people.value_or(inherited.max_people);
    rules.max_contributors = max_contributors.value_or(inherited.max_contributors);
    const auto honest = rules.privacy ? rules.privacy->honest : 0;
    if (honest > std::max<std::uint64_t>(rules.min_contributors, 1) && honest <= rules.max_contributors) {
        rules.min_contributors = honest;
        note(fmt::format("--honest {0} sets --min-contributors to {0}", rules.min_contributors));
    }
    return rules;
}

}  // namespace bioeth::cli
