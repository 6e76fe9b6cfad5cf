#include <nlohmann/json.hpp>

#include "cli/connect.hpp"
#include "cli/dataset_verbs.hpp"
#include "cli/panel_options.hpp"
#include "cli/privacy_options.hpp"
#include "cli/verbs.hpp"
#include "client/coordinator.hpp"
#include "core/number.hpp"
#include "genomics/variants/assembly.hpp"

namespace bioeth::cli {
namespace {

constexpr std::uint64_t kDefaultEntries = 1'000'000;

struct CreateOptions {
    std::string name;
    PanelOptions panel;
    std::optional<std::string> tier;
    std::optional<std::uint64_t> max_entries;
    client::Rules rules;
    PrivacyOptions privacy;
    LimitOptions limits;
    std::optional<std::string> shares_budget_with;
    std::optional<std::string> supersedes;
};

client::Panel panel_for(const client::TierFacts& tier, const CreateOptions& options) {
    const auto& panel = options.panel;
    if (tier.needs_dictionary && !panel.dictionary && options.tier)
        fail(Errc::bad_input, "--dict is required on the {} tier; make one with `bioeth dict build`", tier.name);
    if (tier.needs_dictionary && options.max_entries)
        fail(Errc::bad_input, "--max-entries is for a dataset with --build and no --dict");
    if (!tier.needs_dictionary && panel.dictionary)
        fail(Errc::bad_input, "the {} tier answers for any variant, and takes --build in place of --dict", tier.name);
    if (!tier.needs_dictionary && !panel.build && options.tier)
        fail(Errc::bad_input, "--build is required on the {} tier, as in --build GRCh38", tier.name);
    if (const auto dictionary = panel.open_dictionary()) {
        dictionary->validate();
        if (tier.scans_on_chain && !dictionary->genes().empty())
            fail(Errc::bad_input, "the {} tier has no keys for genes; build the dictionary without --genes", tier.name);
        return {dictionary, panel.layout()};
    }
    return {std::nullopt, panel.layout(),
            client::OpenPanel{genomics::parse_build(*panel.build), options.max_entries.value_or(kDefaultEntries)}};
}

void create(const Context& context, const CreateOptions& options) {
    const auto& plain = tiers::chosen(options.tier, options.panel.dictionary.has_value());
    const auto& tier = options.panel.genotypes ? tiers::with_genotypes(plain) : plain;
    const auto panel = panel_for(tier.facts, options);
    auto rules = options.rules;
    // Noise from 0 to 0 is none, which the registry spells as 0.
    if (rules.noise_bound == 1) rules.noise_bound = 0;
    rules.privacy = options.privacy.terms(tier.facts.has_genotypes);
    if (rules.privacy && rules.privacy->honest > std::max<std::uint64_t>(rules.min_contributors, 1)) {
        rules.min_contributors = rules.privacy->honest;
        note(fmt::format("--honest {0} sets --min-contributors to {0}", rules.min_contributors));
    }
    if (const auto why =
            client::describe_subtraction(rules.floor, panel.layout.cells_per_marker() > 1, panel.genes() > 0))
        warn(*why + (rules.privacy ? ". The promise of --epsilon does not rest on the floor" : ""));
    const client::NewDataset wanted{
        options.name, panel, tier, rules, options.limits.parse(), options.shares_budget_with, options.supersedes};
    const auto session = connect(context);
    const auto dataset = create_dataset(session, wanted);
    if (rules.noise_bound == 0 && !rules.privacy) note("answers will be exact, since there is no --noise");
    if (tier.facts.noise == client::NoiseKind::fresh && rules.noise_bound > 0 && rules.floor > 0)
        warn(client::describe_floor_under_fresh_noise(rules.floor, rules.noise_bound));
    if (options.supersedes && rules.privacy) {
        warn(fmt::format("a new version spends anew: what {} may reveal of a person adds to what {} has", dataset.name,
                         *options.supersedes));
    } else if (options.supersedes) {
        warn(fmt::format("whoever has answers from both {} and {} learns their difference, which may be one patient",
                         *options.supersedes, dataset.name));
    }
    auto created = dataset_json(session, dataset);
    created.update(panel_json(panel));
    context.print(created, fmt::format("created {} on the {} tier, {}", dataset.name, dataset.tier_name(),
                                       panel.open ? "for any variant on " + panel.build()
                                                  : fmt::format("with {} variants", panel.markers())));
}

}  // namespace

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

void add_dataset_create(Command dataset, const Context& context) {
    auto verb =
        dataset.verb("create", "Register a dataset and fix its rules. You become its coordinator",
                     "bioeth dataset create cardio --dict panel.dict --min-contributors 4 --rate-limit 10/7200");
    const auto options = std::make_shared<CreateOptions>();
    verb.option("name", options->name, "Letters, digits, dots, dashes and underscores").required().shown_as("NAME");
    verb.option("--dict", options->panel.dictionary, "The variants, from `dict build`. It becomes public")
        .shown_as("DICT");
    verb.option("--build", options->panel.build, "With no --dict, answer for any variant on this genome build")
        .shown_as("BUILD");
    verb.option("--max-entries", options->max_entries,
                fmt::format("With no --dict, most entries of one hospital, as `count` reports them; {} by default",
                            kDefaultEntries));
    verb.option("--tier", options->tier, "How counts are stored and searched; packed with --dict, and else keyed")
        .one_of(tiers::names());
    verb.option("--filters", options->panel.filters,
                "Of sex, age and phenotype: sex,age offers each alone, sex+age together")
        .shown_as("F");
    verb.option("--terms", options->panel.terms, "The phenotype terms on offer, one a line").shown_as("FILE");
    verb.flag("--genotypes", options->panel.genotypes, "On packed, answer with allele counts and frequencies too");
    verb.option("--noise", options->rules.noise_bound,
                "Add 0 to B-1 to each answer; a power of two, or 0 or 1 for exact")
        .shown_as("B");
    options->privacy.declare(verb);
    verb.option("--floor", options->rules.floor, "Release answers below K only as \"fewer than K\"").shown_as("K");
    verb.option("--min-contributors", options->rules.min_contributors, "Complete uploads needed to publish")
        .shown_as("K");
    verb.option("--max-people", options->rules.max_people, "Most people of one hospital. Fewer make queries faster");
    verb.option("--max-contributors", options->rules.max_contributors, "Most hospitals").shown_as("H");
    options->limits.declare(verb);
    verb.option("--share-budget", options->shares_budget_with, "Count queries together with this dataset of yours")
        .shown_as("NAME");
    verb.option("--supersedes", options->supersedes, "Deprecate this dataset of yours when the new one is finalized")
        .shown_as("OLD");
    verb.action([&context, options] { create(context, *options); });
}

void add_dataset_verbs(Command program, const Context& context) {
    const auto dataset = program.group("dataset", "Create, govern and inspect datasets");
    add_dataset_create(dataset, context);
    add_dataset_governance(dataset, context);
    add_dataset_views(dataset, context);
}

}  // namespace bioeth::cli
