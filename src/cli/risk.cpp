#include <nlohmann/json.hpp>

#include "attack/risk_plot.hpp"
#include "cli/findings_report.hpp"
#include "cli/panel_options.hpp"
#include "cli/verbs.hpp"
#include "client/contributor.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

using namespace attack;

constexpr std::uint64_t kMostNoise = 4096;
constexpr std::string_view kAttacker =
    "The attacker knows the target's genotypes and traits, the dataset's size and answer rule, and carrier frequencies "
    "from another third of this cohort. It asks the most telling markers first, and repeats questions or asks "
    "overlapping cells where that pays. A better attacker may exist.";

struct RiskOptions {
    CohortOptions cohort;
    PanelOptions panel;
    std::optional<std::string> tier;
    std::uint64_t noise = 1;
    std::uint64_t floor = 0;
    double max_power = 0.2;
    RiskStudy study;
    std::optional<std::string> plot;
};

AnswerRule proposed_rule(const RiskOptions& options) {
    const auto noise = std::max<std::uint64_t>(options.noise, 1);
    if (!std::has_single_bit(noise) || noise > kMostNoise) {
        fail(Errc::bad_input, "--noise takes a power of two up to {}", kMostNoise);
    }
    if (options.floor > 0xffffffff) fail(Errc::bad_input, "--floor is larger than any count");
    if (!(options.max_power > kFalsePositiveRate && options.max_power <= 1)) {
        fail(Errc::bad_input, "--max-power takes a share above {}, which guessing achieves, and up to 1",
             kFalsePositiveRate);
    }
    const bool is_fresh =
        tiers::chosen(options.tier, options.panel.dictionary.has_value()).facts.noise == client::NoiseKind::fresh;
    return {static_cast<std::uint32_t>(noise), noise > 1 && is_fresh, static_cast<std::uint32_t>(options.floor)};
}

std::string name_of(const AnswerRule& rule) {
    auto name = rule.noise == 1 ? "exact" : fmt::format("{} noise {}", rule.fresh ? "fresh" : "fixed", rule.noise);
    return rule.floor > 1 ? fmt::format("{}, floor {}", name, rule.floor) : name;
}

/// Weaker rules to compare with, and last the proposed one.
std::vector<AnswerRule> rules_up_to(const AnswerRule& proposed) {
    std::vector<AnswerRule> rules{{}, {proposed.noise, true}, {proposed.noise, false}};
    if (proposed.noise == 1) rules.resize(1);
    std::erase_if(rules, [&](const AnswerRule& rule) { return name_of(rule) == name_of(proposed); });
    rules.push_back(proposed);
    return rules;
}

std::string table_of(const std::vector<NamedCurve>& curves) {
    const auto& proposed = curves.back().curve;
    std::string text = "queries";
    for (const auto& [name, curve] : curves) text += '\t' + name;
    text += "\tstandard error\tcontrol";
    for (std::size_t point = 0; point < proposed.queries.size(); ++point) {
        text += fmt::format("\n{}", proposed.queries[point]);
        for (const auto& [name, curve] : curves) text += fmt::format("\t{:.3f}", curve.power[point]);
        text += fmt::format("\t{:.3f}\t{:.3f}", proposed.error[point], proposed.control[point]);
    }
    return text;
}

void report(const Context& context, const std::vector<NamedCurve>& curves, double level, const std::string& setting) {
    const auto& [policy, proposed] = curves.back();
    const auto budget = safe_budget(proposed, level);
    const bool reached = budget < proposed.queries.back();
    Json result{{"setting", setting},       {"attacker", kAttacker},       {"false_positive_rate", kFalsePositiveRate},
                {"policy", policy},         {"max_power", level},          {"budget", budget},
                {"level_reached", reached}, {"queries", proposed.queries}, {"control", proposed.control}};
    for (const auto& [name, curve] : curves) {
        result["curves"].push_back({{"policy", name},
                                    {"power", curve.power},
                                    {"standard_error", curve.error},
                                    {"budget", safe_budget(curve, level)}});
    }
    const auto verdict = budget == 0
                             ? fmt::format("one query already gives power of {} or more", level)
                             : fmt::format("power stays below {} up to {} queries{}", level, budget,
                                           reached ? " in a requester's lifetime" : ", the most that were simulated");
    context.print(
        result,
        fmt::format("# Power to identify a member, at 5% false positives. {}.\n# {}\n# Budget under {}: {}.\n{}",
                    setting, kAttacker, policy, verdict, table_of(curves)));
}

void assess(const Context& context, const RiskOptions& options) {
    const auto& cohort = options.cohort;
    const auto proposed = proposed_rule(options);
    if (options.plot) require_distinct_output(*options.plot, cohort, options.panel);
    const auto layout = options.panel.layout();
    reading::Findings findings;
    const LocalCohort local{cohort, options.panel, findings};
    const auto& dictionary = local.dictionary();
    const auto population = read_population(local.request(), dictionary, layout, findings);
    if (proposed.fresh && proposed.floor > 0)
        findings.warnings.push_back(client::describe_floor_under_fresh_noise(proposed.floor, proposed.noise));
    print_findings(findings);
    // A cohort that does not match the panel would wrongly seem to be at no risk.
    client::require_plausible_match(request_of(cohort), findings);

    std::vector<NamedCurve> curves;
    for (const auto& rule : rules_up_to(proposed)) {
        note("simulating " + name_of(rule));
        curves.push_back({name_of(rule), simulate_attack(population, rule, options.study)});
    }
    const auto setting = fmt::format("{} members, {} markers, {}", population.profiles.size() / 3, dictionary.size(),
                                     layout.filters().empty() ? "no filters" : "filters " + layout.filters());
    if (options.plot) write_file(*options.plot, bytes_of(plot_power(curves, options.max_power, setting)));
    report(context, curves, options.max_power, setting);
}

}  // namespace

void add_risk_verb(Command program, const Context& context) {
    auto verb =
        program.verb("risk", "Simulate a membership attack on your cohort, on this machine alone",
                     "bioeth risk examples/hospital-?.vcf --dict panel.dict --noise 8 --floor 10 --plot risk.svg");
    const auto options = std::make_shared<RiskOptions>();
    verb.option("--dict", options->panel.dictionary, "The dataset's variants").shown_as("DICT");
    verb.option("--build", options->panel.build, "With no --dict, any variant may be asked, as on the keyed tier")
        .shown_as("BUILD");
    add_cohort_options(verb, options->cohort);
    verb.option("--filters", options->panel.filters, "The dataset's filters, whose cells the attacker may ask")
        .shown_as("F");
    verb.option("--terms", options->panel.terms, "The phenotype filter's terms, one a line").shown_as("FILE");
    const auto has_fixed_noise = [](const client::TierFacts& tier) { return tier.noise == client::NoiseKind::fixed; };
    verb.option("--tier", options->tier,
                fmt::format("Noise is fixed on {}, and fresh on the others",
                            client::list_names(tiers::all(), has_fixed_noise, "and")))
        .one_of(tiers::names());
    verb.option("--noise", options->noise, "Answers gain 0 to B-1; 0 or 1 is exact").shown_as("B");
    verb.option("--floor", options->floor, "Answers below K become 0").shown_as("K");
    verb.option("--max-power", options->max_power, "Find the budget that keeps power below this share");
    verb.option("--max-queries", options->study.max_queries, "Most queries to simulate");
    verb.option("--trials", options->study.trials, "Random splits of the cohort to average over");
    verb.option("--seed", options->study.seed, "The same seed gives the same result");
    verb.option("--plot", options->plot, "Draw the table too").shown_as("SVG");
    verb.action([&context, options] { assess(context, *options); });
}

}  // namespace bioeth::cli
