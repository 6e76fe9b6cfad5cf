#include "cli/options/rule_options.hpp"

#include "cli/options/context.hpp"
#include "core/number.hpp"

namespace bioeth::cli {

void RuleOptions::declare(Command verb, const std::optional<client::Rules>& defaults) {
    const auto by_default = [&](std::uint64_t client::Rules::*rule) {
        return defaults ? fmt::format("; {} by default", *defaults.*rule) : "";
    };
    verb.option("--noise", noise, "Add 0 to B-1 to each answer; a power of two, or 0 or 1 for exact").shown_as("B");
    privacy.declare(verb);
    verb.option("--floor", floor, "Release answers below K only as \"fewer than K\"").shown_as("K");
    verb.option("--min-contributors", min_contributors,
                "Complete uploads needed to publish" + by_default(&client::Rules::min_contributors))
        .shown_as("K");
    verb.option("--max-people", max_people,
                "Most people of one hospital" + by_default(&client::Rules::max_people) + ". Fewer make queries faster");
    verb.option("--max-contributors", max_contributors, "Most hospitals" + by_default(&client::Rules::max_contributors))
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

void LimitOptions::declare(Command command) {
    command.option("--rate-limit", rate_limit, "Most queries of one requester in any span of so many blocks")
        .shown_as("QUERIES/BLOCKS");
    command.option("--lifetime-cap", lifetime_cap, "Most queries of one requester, ever");
}

client::Limits LimitOptions::parse(client::Limits unchanged) const {
    if (rate_limit) {
        const auto slash = rate_limit->find('/');
        unchanged.queries = parse_digits(rate_limit->substr(0, slash)).value_or(0);
        unchanged.window_blocks =
            slash == std::string::npos ? 0 : parse_digits(rate_limit->substr(slash + 1)).value_or(0);
        if (unchanged.queries == 0 || unchanged.window_blocks == 0) {
            fail(Errc::bad_input, "--rate-limit takes QUERIES/BLOCKS, both positive, such as 10/7200, not '{}'",
                 printable(*rate_limit));
        }
    }
    if (lifetime_cap == 0) fail(Errc::bad_input, "--lifetime-cap must be at least 1");
    unchanged.lifetime_queries = lifetime_cap.value_or(unchanged.lifetime_queries);
    return unchanged;
}

}  // namespace bioeth::cli
