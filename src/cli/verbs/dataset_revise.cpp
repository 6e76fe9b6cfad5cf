#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/options/rule_options.hpp"
#include "cli/verbs/dataset_verbs.hpp"
#include "client/dataset/protection.hpp"
#include "client/publish/coordinator.hpp"
#include "client/publish/update.hpp"

namespace bioeth::cli {
namespace {

struct ReviseOptions {
    std::string name;
    std::optional<std::string> dictionary;
    std::optional<std::uint64_t> max_entries;
    std::optional<std::string> filters;
    std::optional<std::string> terms;
    RuleOptions rules;
    LimitOptions limits;
};

client::Panel revised_panel(client::Panel panel, const client::TierFacts& tier, const ReviseOptions& options) {
    if (options.dictionary && !panel.is_listed())
        fail(Errc::bad_input, "this dataset answers for any variant, and takes no --dict");
    if (options.max_entries && panel.is_listed())
        fail(Errc::bad_input, "--max-entries is for a dataset with no --dict");
    if (options.max_entries) panel.any_variant.value().max_entries = *options.max_entries;
    if (options.dictionary) {
        auto dictionary = genomics::Dictionary::open(*options.dictionary);
        check_publishable(dictionary, tier);
        // Scripts and gateways follow the name, and would go on asking by the old positions.
        if (dictionary.build() != panel.build())
            fail(Errc::bad_input, "{} is on {}, and the dataset on {}; another build takes a new dataset",
                 *options.dictionary, dictionary.build(), panel.build());
        panel.dictionary = std::move(dictionary);
    }
    if (!options.filters && !options.terms) return panel;
    const auto filters = options.filters.value_or(panel.layout.filters());
    auto terms = filters.find("phenotype") == std::string::npos ? std::vector<std::string>{} : panel.layout.terms();
    panel.layout = genomics::CellLayout::parse(filters, options.terms ? genomics::read_terms(*options.terms) : terms);
    panel.layout.has_genotypes = tier.has_genotypes;
    return panel;
}

void revise(const Context& context, const ReviseOptions& options) {
    const auto session = connect(context);
    const auto base = find_current_version(session, options.name);
    const auto& tier = tier_of(base);
    const auto old_panel = panel_of(session, base);
    const client::NewDataset wanted{.panel = revised_panel(old_panel, tier.facts, options),
                                    .tier = tier,
                                    .rules = options.rules.parse(base.rules, tier.facts.has_genotypes),
                                    .limits = options.limits.parse(base.limits),
                                    .supersedes = base,
                                    .allow_exact = is_exact(base, old_panel)};
    const auto dataset = create_dataset(session, wanted);
    const auto update = client::Update::of(session, dataset);
    warn_of_difference(update.before, dataset);
    auto shown = dataset_json(session, dataset);
    shown.update(panel_json(wanted.panel));
    shown["missing"] = addresses_json(update.missing);
    context.print(shown, fmt::format("opened {}; questions go to {} until it is finalized\n{}", dataset.label(),
                                     update.before.label(), update.describe(session.home())));
}

}  // namespace

void add_dataset_revise(Command dataset, const Context& context) {
    auto verb =
        dataset.verb("revise", "Open the next version, with the same panel, rules, roster, grants and spent quota",
                     "bioeth dataset revise cardio");
    const auto options = std::make_shared<ReviseOptions>();
    verb.option("name", options->name, "The dataset").required().shown_as("NAME");
    verb.option("--dict", options->dictionary, "Another list of variants, for which every hospital uploads again")
        .shown_as("DICT");
    verb.option("--max-entries", options->max_entries, "With no dictionary, most entries of one hospital");
    verb.option("--filters", options->filters, "Other filters, as for `dataset create`").shown_as("F");
    verb.option("--terms", options->terms, "Other phenotype terms, one a line").shown_as("FILE");
    options->rules.declare(verb, std::nullopt);
    options->limits.declare(verb);
    verb.action([&context, options] { revise(context, *options); });
}

}  // namespace bioeth::cli
