#include <nlohmann/json.hpp>

#include "cli/verbs/verbs.hpp"
#include "client/advice/advice.hpp"
#include "core/progress.hpp"
#include "tiers/table.hpp"

namespace bioeth::cli {
namespace {

using client::describe_amount;
using client::TierAdvice;

struct AdviseOptions {
    client::Workload workload;
    std::optional<std::string> dictionary;
    std::optional<std::uint64_t> markers;
    std::optional<std::uint64_t> entries;
    std::optional<std::string> id_bits;
    std::string filters;
    std::optional<std::string> terms;
};

client::Workload workload_of(const AdviseOptions& options) {
    if (int{options.dictionary.has_value()} + int{options.markers.has_value()} + int{options.entries.has_value()} != 1)
        fail(Errc::bad_input, "give the panel as either --dict or --markers, or give --entries for any variant");
    auto workload = options.workload;
    if (options.entries) {
        if (*options.entries == 0) fail(Errc::bad_input, "--entries must be at least 1");
        workload.entries = *options.entries;
    } else if (options.dictionary) {
        if (options.id_bits) fail(Errc::bad_input, "--id-bits goes with --markers; a dictionary has its own");
        const auto dictionary = genomics::Dictionary::open(*options.dictionary);
        workload.markers = dictionary.size_with_genes();
        workload.id_bits = dictionary.id_bits();
    } else {
        workload.markers = *options.markers;
        workload.id_bits = options.id_bits == "128" ? 128 : 32;
    }
    workload.layout = genomics::CellLayout::parse(
        options.filters, options.terms ? genomics::read_terms(*options.terms) : std::vector<std::string>{});
    return workload;
}

Json json_of(const client::Cost& cost) {
    return {{"gas", cost.gas}, {"transactions", cost.transactions}, {"hcu", cost.hcu}, {"seconds", cost.seconds}};
}

Json json_of(const TierAdvice& tier) {
    Json value{{"tier", tier.tier}, {"leak", tier.leak}, {"possible", tier.obstacle.empty()}};
    if (!tier.obstacle.empty()) {
        value["obstacle"] = tier.obstacle;
        return value;
    }
    if (!tier.objection.empty()) value["objection"] = tier.objection;
    value.update({{"setup", json_of(tier.setup)},
                  {"upload", json_of(tier.upload)},
                  {"query", json_of(tier.query)},
                  {"chunk_entries", tier.chunk_entries},
                  {"total_gas", tier.total_gas}});
    return value;
}

std::string table_of(const std::vector<TierAdvice>& tiers) {
    std::string text = fmt::format("{:<26}", "");
    for (const auto& tier : tiers) text += fmt::format("{:>10}", tier.tier);
    const auto row = [&](std::string_view title, const std::function<std::string(const TierAdvice&)>& cell) {
        text += fmt::format("\n{:<26}", title);
        for (const auto& tier : tiers) text += fmt::format("{:>10}", tier.obstacle.empty() ? cell(tier) : "-");
    };
    row("setup: gas", [](const auto& tier) { return describe_amount(tier.setup.gas); });
    row("an upload: gas", [](const auto& tier) { return describe_amount(tier.upload.gas); });
    row("  transactions", [](const auto& tier) { return describe_amount(tier.upload.transactions); });
    row("  time", [](const auto& tier) { return describe_duration(tier.upload.seconds); });
    row("a query: gas", [](const auto& tier) { return describe_amount(tier.query.gas); });
    row("  transactions", [](const auto& tier) { return describe_amount(tier.query.transactions); });
    row("  HCU", [](const auto& tier) { return describe_amount(tier.query.hcu); });
    row("  time", [](const auto& tier) { return describe_duration(tier.query.seconds); });
    row("  entries in a safe chunk",
        [](const auto& tier) { return tier.chunk_entries > 0 ? std::to_string(tier.chunk_entries) : "-"; });
    row("everything: gas", [](const auto& tier) { return describe_amount(tier.total_gas); });
    return text;
}

void print_advice(const Context& context, const client::Workload& workload) {
    const auto advice = advise(workload, tiers::all());
    const auto entries = workload.entries_per_hospital();
    auto text = fmt::format(
        "{}; {} hospitals with about {} non-zero each; {} queries. Gas and time are estimates.\n"
        "Gas is at the prices of Prague and Osaka; under Amsterdam's, new storage costs over four times as "
        "much.\n\n{}\n\n"
        "Besides who uploads and who asks when, an observer learns:\n",
        workload.markers == 0 ? "Any variant" : fmt::format("{} cells", workload.cells()), workload.hospitals, entries,
        workload.queries, table_of(advice.tiers));
    Json tiers = Json::array();
    std::string verdicts;
    for (const auto& tier : advice.tiers) {
        tiers.push_back(json_of(tier));
        text += fmt::format("  {:<8}{}\n", tier.tier, tier.leak);
        const auto& reason = tier.obstacle.empty() ? tier.objection : tier.obstacle;
        if (!reason.empty()) verdicts += fmt::format("Not {}: {}.\n", tier.tier, reason);
    }
    const bool found = !advice.recommended.empty();
    text +=
        "\n" + verdicts +
        (found ? fmt::format("Recommended: --tier {}, which takes the least gas of those that fit.", advice.recommended)
               : "No tier fits. Split the panel, or offer fewer filters.");
    context.print({{"cells", workload.cells()},
                   {"entries_per_hospital", entries},
                   {"gas_rules", "prague"},
                   {"tiers", tiers},
                   {"recommended", found ? Json(advice.recommended) : Json()}},
                  text);
}

}  // namespace

void add_advise_verb(Command program, const Context& context) {
    auto verb =
        program.verb("advise", "Compare what each tier would cost and reveal, and recommend one. Needs no network",
                     "bioeth advise --markers 10000 --hospitals 8 --density 0.01 --filters sex --queries 500");
    const auto options = std::make_shared<AdviseOptions>();
    auto& workload = options->workload;
    verb.option("--dict", options->dictionary, "The panel").shown_as("DICT");
    verb.option("--markers", options->markers, "The panel's size, in place of --dict");
    verb.option("--entries", options->entries, "With no panel, a hospital's entries, as `count --build` reports them");
    verb.option("--id-bits", options->id_bits, "With --markers, the width of their ids; 32 by default")
        .one_of({"32", "128"});
    verb.option("--hospitals", workload.hospitals, "Hospitals that upload");
    verb.option("--max-people", workload.max_people, "The most people in one hospital");
    verb.option("--density", workload.density, "Share of the markers that a hospital has carriers of");
    verb.option("--carriers", workload.carriers,
                "Its carriers of such a marker, which decides how many filtered cells they fill");
    verb.option("--filters", options->filters, "As for `dataset create`").shown_as("F");
    verb.option("--terms", options->terms, "As for `dataset create`").shown_as("FILE");
    verb.option("--queries", workload.queries, "Queries over the dataset's life");
    verb.flag("--public-presence", workload.public_presence,
              "Everyone may see which cells a hospital fills, which admits t5");
    verb.flag("--stock-fhevm", workload.stock_fhevm,
              "The network has Zama's coprocessors, which rules out packed and keyed");
    verb.action([&context, options] { print_advice(context, workload_of(*options)); });
}

}  // namespace bioeth::cli
