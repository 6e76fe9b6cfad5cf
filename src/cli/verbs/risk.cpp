#include "cli/options/panel_options.hpp"
#include "cli/options/privacy_options.hpp"
#include "cli/reports/findings_report.hpp"
#include "cli/reports/risk_report.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/dataset/protection.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

using namespace attack;

constexpr std::uint64_t kMostNoise = 4096;

struct RiskOptions {
    CohortOptions cohort;
    PanelOptions panel;
    std::optional<std::string> tier;
    std::uint64_t noise = 1;
    std::uint64_t floor = 0;
    PrivacyOptions privacy;
    bool genotypes = false;
    std::optional<std::uint64_t> hospitals;
    double max_power = 0.2;
    RiskStudy study;
    std::optional<std::string> plot;
};

const client::Tier& tier_of(const RiskOptions& options) {
    return tiers::chosen(options.tier, options.panel.dictionary.has_value());
}

AnswerRule proposed_rule(const RiskOptions& options, const std::optional<privacy::Terms>& terms) {
    const auto noise = std::max<std::uint64_t>(options.noise, 1);
    if (!std::has_single_bit(noise) || noise > kMostNoise) {
        fail(Errc::bad_input, "--noise takes a power of two up to {}", kMostNoise);
    }
    if (options.floor > 0xffffffff) fail(Errc::bad_input, "--floor is larger than any count");
    if (!(options.max_power > kFalsePositiveRate && options.max_power <= 1)) {
        fail(Errc::bad_input, "--max-power takes a share above {}, which guessing achieves, and up to 1",
             kFalsePositiveRate);
    }
    const bool is_fresh = tier_of(options).facts.noise == client::NoiseKind::fresh;
    if (terms && is_fresh) fail(Errc::bad_input, "--epsilon is for the packed tier, with --dict");
    if (terms && noise > 1) fail(Errc::bad_input, "--noise does not go with --epsilon, which brings its own");
    if (!terms && (options.genotypes || options.hospitals))
        fail(Errc::bad_input, "--genotypes and --hospitals matter only with --epsilon");
    if (terms && options.hospitals.value_or(terms->honest) < terms->honest)
        fail(Errc::bad_input, "--hospitals is less than --honest");
    // The attacker is taken to know the noise of all hospitals that the promise does not count on.
    return {static_cast<std::uint32_t>(noise), noise > 1 && is_fresh, static_cast<std::uint32_t>(options.floor),
            terms ? terms->sigma(terms->honest) : 0};
}

std::string name_of(const AnswerRule& rule) {
    auto name = rule.noise == 1 ? "exact" : fmt::format("{} noise {}", rule.fresh ? "fresh" : "fixed", rule.noise);
    if (rule.sigma > 0) name = fmt::format("sigma {:.4g}", rule.sigma);
    return rule.floor > 1 ? fmt::format("{}, floor {}", name, rule.floor) : name;
}

/// Weaker rules to compare with, and last the proposed one.
std::vector<AnswerRule> rules_up_to(const AnswerRule& proposed, const AnswerRule& with_hospital) {
    std::vector<AnswerRule> rules{{}};
    if (proposed.noise > 1) rules.insert(rules.end(), {{proposed.noise, true}, {proposed.noise, false}});
    if (proposed.sigma > 0) rules.push_back(with_hospital);
    std::erase_if(rules, [&](const AnswerRule& rule) { return name_of(rule) == name_of(proposed); });
    rules.push_back(proposed);
    return rules;
}

void assess(const Context& context, const RiskOptions& options) {
    const auto& cohort = options.cohort;
    const auto terms = options.privacy.terms(options.genotypes);
    const auto proposed = proposed_rule(options, terms);
    if (options.plot) require_distinct_output(*options.plot, cohort, options.panel);
    const auto layout = options.panel.layout();
    reading::Findings findings;
    const LocalCohort local{cohort, options.panel, findings};
    const auto& dictionary = local.dictionary();
    const auto population = read_population(local.request(), dictionary, layout, findings);
    const client::Rules rules{.noise_bound = options.noise, .floor = options.floor, .privacy = terms};
    const auto shape = client::AnswerShape::of(tier_of(options).facts, {dictionary, layout});
    std::ranges::move(caveats_on_floor(rules, shape), std::back_inserter(findings.warnings));
    print_findings(findings);
    // A cohort that does not match the panel would wrongly seem to be at no risk.
    findings.require_accepted({local.request().acceptance.findings, terms.has_value()});

    RiskReport report{.setting = fmt::format(
                          "{} members, {} markers{}, {}", population.profiles.size() / 3, dictionary.size(),
                          dictionary.genes().empty() ? "" : fmt::format(" and {} genes", dictionary.genes().size()),
                          layout.filters().empty() ? "no filters" : "filters " + layout.filters()),
                      .level = options.max_power,
                      .privacy = terms,
                      .hospitals = options.hospitals.value_or(terms ? terms->honest : 1),
                      .update = options.study.update};
    if (report.update)
        report.setting =
            fmt::format("An update of {} to {}",
                        *report.update == 1 ? "1 person" : fmt::format("{} people", *report.update), report.setting);
    if (const auto protection = client::Protection::of(rules, shape); protection.is_exact())
        report.why_exact = protection.why_exact();
    auto study = options.study;
    auto with_hospital = proposed.without_floor();
    auto as_answered = proposed;
    if (terms) {
        study.max_queries = std::min(study.max_queries, terms->budget);
        with_hospital.sigma = terms->sigma(1);
        as_answered.sigma = terms->sigma(report.hospitals);
    }
    for (const auto& rule : rules_up_to(proposed, with_hospital)) {
        note("simulating " + name_of(rule));
        if (name_of(rule) == name_of(with_hospital)) report.with_hospital = report.curves.size();
        report.curves.push_back({name_of(rule), simulate_attack(population, rule, study)});
    }
    if (terms) report.bound = proven_bound(*terms, report.curves.back().curve.queries);
    for (const auto& row : accuracy_under(as_answered, population, dictionary.size()))
        report.accuracy.emplace_back(to_string(dictionary.at(row.marker)), row);
    if (options.plot)
        write_file(*options.plot, bytes_of(plot_power(report.curves, report.level, report.setting, report.bound)));
    report.print(context);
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
    options->privacy.declare(verb);
    verb.flag("--genotypes", options->genotypes,
              "With --epsilon: for a dataset with genotypes, which needs more noise");
    verb.option("--hospitals", options->hospitals,
                "With --epsilon: how many add noise, for the cost; --honest by default")
        .shown_as("H");
    verb.option("--update", options->study.update, "Attack an update of N people, by asking before and after it")
        .shown_as("N");
    verb.option("--max-power", options->max_power, "Find the budget that keeps power below this share");
    verb.option("--max-queries", options->study.max_queries, "Most queries to simulate");
    verb.option("--trials", options->study.trials, "Random splits of the cohort to average over");
    verb.option("--seed", options->study.seed, "The same seed gives the same result");
    verb.option("--plot", options->plot, "Draw the table too").shown_as("SVG");
    verb.action([&context, options] { assess(context, *options); });
}

}  // namespace bioeth::cli
