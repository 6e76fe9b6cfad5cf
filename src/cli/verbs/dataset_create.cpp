#include <nlohmann/json.hpp>

#include "cli/options/about_options.hpp"
#include "cli/options/connect.hpp"
#include "cli/options/panel_options.hpp"
#include "cli/options/rule_options.hpp"
#include "cli/verbs/dataset_verbs.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/dataset/protection.hpp"
#include "client/publish/coordinator.hpp"
#include "client/publish/update.hpp"
#include "genomics/variants/assembly.hpp"
#include "protocol/refusals.hpp"

namespace bioeth::cli {
namespace {

constexpr std::uint64_t kDefaultEntries = 1'000'000;

struct CreateOptions {
    std::string name;
    PanelOptions panel;
    std::optional<std::string> tier;
    std::optional<std::uint64_t> max_entries;
    RuleOptions rules;
    LimitOptions limits;
    AboutOptions about;
    std::optional<std::string> shares_quota_with;
    std::optional<std::string> supersedes;
    bool allow_exact = false;
    bool allow_weaker = false;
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
        check_publishable(*dictionary, tier);
        return {dictionary, panel.layout()};
    }
    return {std::nullopt, panel.layout(),
            client::AnyVariant{genomics::parse_build(*panel.build), options.max_entries.value_or(kDefaultEntries)}};
}

/// Those of the version before, and no looser than those of a dataset whose queries it shares.
client::Limits inherited_limits(const client::Dataset& old, const std::optional<client::Dataset>& peer) {
    if (!peer) return old.limits;
    const auto& shared = peer->limits;
    const auto tighter = [](std::uint64_t one, std::uint64_t other) {
        return one == 0 || other == 0 ? one + other : std::min(one, other);
    };
    return {tighter(old.limits.queries, shared.queries), std::max(old.limits.window_blocks, shared.window_blocks),
            tighter(old.limits.lifetime_queries, shared.lifetime_queries)};
}

void note_protection(const client::NewDataset& wanted) {
    const auto shape = client::AnswerShape::of(wanted.tier.facts, wanted.panel);
    const auto protection = client::Protection::of(wanted.rules, shape);
    if (protection.is_exact()) note("answers will be exact: " + protection.why_exact());
    for (const auto& caveat : caveats_on_floor(wanted.rules, shape)) warn(caveat);
}

void create(const Context& context, const CreateOptions& options) {
    const auto& plain = tiers::chosen(options.tier, options.panel.dictionary.has_value());
    const auto& tier = options.panel.genotypes ? tiers::with_genotypes(plain) : plain;
    const auto panel = panel_for(tier.facts, options);
    client::NewDataset wanted{options.name, panel, tier, {}, {}, {}, {}, options.allow_exact, options.allow_weaker};
    if (options.name.empty()) throw protocol::registry_error(Reason::name_invalid, {options.name});
    (void)options.about.parse();
    if (!options.supersedes) {
        // What is wrong in itself is refused with no network.
        (void)options.rules.parse({}, tier.facts.has_genotypes);
        (void)options.limits.parse({});
    }
    const auto session = connect(context);
    if (options.about.are_given()) (void)descriptions_of(session);
    if (options.shares_quota_with) wanted.shares_quota_with = find_dataset(session, *options.shares_quota_with);
    if (options.supersedes) {
        const auto named = find_dataset(session, *options.supersedes);
        const auto& old = wanted.supersedes.emplace(
            named.stage < client::Stage::finalized ? read_dataset(session, named.version.current) : named);
        wanted.rules = old.rules;
        wanted.limits = inherited_limits(old, wanted.shares_quota_with);
    }
    wanted.rules = options.rules.parse(wanted.rules, tier.facts.has_genotypes);
    wanted.limits = options.limits.parse(wanted.limits);
    const auto dataset = create_dataset(session, wanted);
    if (options.about.are_given())
        perform(session, plan_description(session, dataset, options.about.applied_to(session, dataset)),
                [](const std::string&) {});
    note_protection(wanted);
    if (wanted.supersedes) {
        note(fmt::format("the rules, which are those of {} but for the options given:\n{}", *options.supersedes,
                         describe_rules(dataset, nullptr)));
        if (dataset.version.number > 1) note(client::Update::of(session, dataset).describe(session.home()));
        warn_of_difference(*wanted.supersedes, dataset);
    }
    auto created = dataset_json(session, dataset);
    created.update(panel_json(panel));
    created["exact"] = is_exact(dataset, panel);
    context.print(created, fmt::format("created {} on the {} tier, {}", dataset.name, dataset.tier_name(),
                                       panel.any_variant ? "for any variant on " + panel.build()
                                                         : fmt::format("with {} variants", panel.markers())));
}

}  // namespace

void check_publishable(const genomics::Dictionary& dictionary, const client::TierFacts& tier) {
    dictionary.validate();
    if (tier.scans_on_chain && !dictionary.genes().empty())
        fail(Errc::bad_input, "the {} tier has no keys for genes; build the dictionary without --genes", tier.name);
}

void warn_of_difference(const client::Dataset& old, const client::Dataset& next) {
    if (next.rules.privacy) {
        warn(fmt::format("a new version spends anew: what {} may reveal of a person adds to what {} has", next.label(),
                         old.numbered_name()));
    } else {
        warn(fmt::format("whoever has answers from both {} and {} learns their difference, which may be one patient",
                         old.numbered_name(), next.numbered_name()));
    }
}

void add_dataset_create(Command dataset, const Context& context) {
    auto verb =
        dataset.verb("create", "Register a dataset and fix its rules. You become its coordinator",
                     "bioeth dataset create cardio --dict panel.dict --noise 32 --floor 40 --lifetime-cap 1000");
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
    verb.flag("--genotypes", options->panel.genotypes,
              "On packed and keyed, answer with homozygotes and allele counts too");
    options->rules.declare(verb, client::Rules{});
    options->limits.declare(verb);
    options->about.declare(verb);
    verb.option("--share-budget", options->shares_quota_with, "Count queries together with this dataset of yours")
        .shown_as("NAME");
    verb.option("--supersedes", options->supersedes, "Be the next version of this dataset of yours, under a new name")
        .shown_as("OLD");
    verb.flag("--allow-weaker", options->allow_weaker,
              "With --supersedes, take rules that protect less than the old ones");
    verb.flag("--allow-exact", options->allow_exact,
              "Go on though no noise or floor keeps small counts from being read");
    verb.action([&context, options] { create(context, *options); });
}

void add_dataset_verbs(Command program, const Context& context) {
    const auto dataset = program.group("dataset", "Create, govern and inspect datasets");
    add_dataset_create(dataset, context);
    add_dataset_revise(dataset, context);
    add_dataset_governance(dataset, context);
    add_dataset_withdraw(dataset, context);
    add_dataset_views(dataset, context);
}

}  // namespace bioeth::cli
