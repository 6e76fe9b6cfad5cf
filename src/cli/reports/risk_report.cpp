#include "cli/reports/risk_report.hpp"

#include <nlohmann/json.hpp>

namespace bioeth::cli {
namespace {

using namespace attack;

constexpr std::string_view kAttacker =
    "The attacker knows the target's genotypes and traits, the dataset's size and answer rule, and carrier frequencies "
    "from another third of this cohort. It asks the most telling markers first, and where that pays it repeats "
    "questions, asks overlapping cells, or subtracts cells and genes. A better attacker may exist.";
constexpr std::string_view kUpdateAttacker =
    "The attacker asks whether the target is in the update. It knows the target's genotypes and traits, the update's "
    "size, the answer rule, and carrier frequencies from another third of this cohort. It asks each question in both "
    "versions, which takes two queries, and uses the difference. It asks the most telling markers first, and where "
    "that pays it repeats questions or asks overlapping cells. A better attacker may exist.";

std::string verdict_on(const PowerCurve& curve, double level) {
    const auto budget = safe_queries(curve, level);
    if (budget == 0) return fmt::format("one query already gives power of {} or more", level);
    return fmt::format("power stays below {} up to {} queries{}", level, budget,
                       budget < curve.queries.back() ? " in a requester's lifetime" : ", the most that were simulated");
}

std::string table_of(const RiskReport& report) {
    const auto& proposed = report.curves.back().curve;
    std::string text = "queries";
    for (const auto& [name, curve] : report.curves) text += '\t' + name;
    text += report.privacy ? "\tstandard error\tcontrol\tproven bound" : "\tstandard error\tcontrol";
    for (std::size_t point = 0; point < proposed.queries.size(); ++point) {
        text += fmt::format("\n{}", proposed.queries[point]);
        for (const auto& [name, curve] : report.curves) text += fmt::format("\t{:.3f}", curve.power[point]);
        text += fmt::format("\t{:.3f}\t{:.3f}", proposed.error[point], proposed.control[point]);
        if (report.privacy) text += fmt::format("\t{:.3f}", report.bound[point]);
    }
    return text;
}

}  // namespace

void RiskReport::print(const Context& context) const {
    const auto& [policy, proposed] = why_exact ? curves.front() : curves.back();
    const auto& [weakened, colluding] = why_exact ? curves.front() : curves[with_hospital];
    const auto budget = safe_queries(proposed, level);
    const auto attacker = update ? kUpdateAttacker : kAttacker;
    Json result{{"setting", setting},
                {"attacker", attacker},
                {"false_positive_rate", kFalsePositiveRate},
                {"policy", policy},
                {"exact", why_exact.has_value()},
                {"max_power", level},
                {"budget", budget},
                {"level_reached", budget < proposed.queries.back()},
                {"queries", proposed.queries},
                {"control", proposed.control},
                {"with_hospital", {{"policy", weakened}, {"budget", safe_queries(colluding, level)}}},
                {"cost", Json::array()}};
    if (update) result["update"] = *update;
    for (const auto& [name, curve] : curves) {
        result["curves"].push_back({{"policy", name},
                                    {"power", curve.power},
                                    {"standard_error", curve.error},
                                    {"budget", safe_queries(curve, level)}});
    }
    auto text = fmt::format("# Power to identify a member, at 5% false positives. {}.\n# {}\n# Budget under {}: {}.\n",
                            setting, attacker, policy, verdict_on(proposed, level));
    if (why_exact && curves.size() > 1)
        text += fmt::format("# The policy {} counts as exact: {}.\n", curves.back().name, *why_exact);
    if (weakened != policy)
        text += fmt::format("# Hospitals on the attacker's side reduce that to {}: {}.\n", weakened,
                            verdict_on(colluding, level));
    if (privacy) {
        const double in_all = proven_bound(*privacy, {static_cast<std::uint32_t>(privacy->budget)}).front();
        result.update({{"bound", bound}, {"bound_at_budget", in_all}, {"sigma", privacy->sigma(hospitals)}});
        text += fmt::format("# Proven: with all {} queries, no attacker has power above {:.3f}{}.\n", privacy->budget,
                            in_all,
                            privacy->honest > 1 ? fmt::format(", if {} hospitals are honest", privacy->honest) : "");
    }
    for (const auto& [variant, row] : accuracy) {
        result["cost"].push_back({{"kind", row.kind},
                                  {"variant", variant},
                                  {"carriers", row.carriers},
                                  {"error", row.error},
                                  {"hidden", row.hidden}});
        text += fmt::format(
            "# Cost for the {} {}, with {} carrier{} here: 95% of answers are off by at most {} ({:.0f}%){}{}.\n",
            row.kind, printable(variant), row.carriers, row.carriers == 1 ? "" : "s", row.error,
            100.0 * static_cast<double>(row.error) / static_cast<double>(row.carriers),
            privacy ? fmt::format(" under the noise of {} hospital{}", hospitals, hospitals == 1 ? "" : "s") : "",
            row.hidden >= 0.005 ? fmt::format(", and the floor hides {:.0f}% of them", 100 * row.hidden) : "");
    }
    context.print(result, text + table_of(*this));
}

}  // namespace bioeth::cli
