#include <nlohmann/json.hpp>

#include "cli/options/panel_options.hpp"
#include "cli/reports/findings_report.hpp"
#include "cli/reports/steward_report.hpp"
#include "cli/verbs/verbs.hpp"
#include "genomics/cohort/counts_table.hpp"

namespace bioeth::cli {
namespace {

using namespace genomics;

struct CountOptions {
    CohortOptions cohort;
    PanelOptions panel;
    std::optional<std::string> output;
    std::optional<std::string> report;
};

Json rows_of(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout) {
    auto rows = Json::array();
    for_each_row(counts, layout, [&](const CountRow& row) {
        const auto& [position, offset, numbers] = row;
        const auto [sex, age, phenotype] = describe(layout.selection(offset));
        auto& shown = rows.emplace_back(Json::object());
        if (position >= dictionary.size()) {
            shown["gene"] = dictionary.genes()[position - dictionary.size()].name;
        } else {
            const auto [chrom, pos, ref, alt] = dictionary.at(position);
            shown = {{"chrom", chrom}, {"pos", pos}, {"ref", ref}, {"alt", alt}};
        }
        shown.update({{"sex", sex}, {"age", age}, {"phenotype", phenotype}, {"carriers", numbers[kCarriers]}});
        if (!layout.has_genotypes || position >= dictionary.size()) return;
        shown.update({{"homozygous", numbers[kHomozygous]},
                      {"hemizygous", numbers[kHemizygous]},
                      {"allele_count", numbers[kCarriers] + numbers[kHomozygous]},
                      {"allele_number", numbers[kCalledAlleles]}});
    });
    return rows;
}

void count(const Context& context, const CountOptions& options) {
    const auto& cohort = options.cohort;
    const bool to_file = options.output && *options.output != "-";
    if (to_file) require_distinct_output(*options.output, cohort, options.panel);
    if (options.report) {
        require_distinct_output(*options.report, cohort, options.panel);
        if (to_file && fs::weakly_canonical(fs::absolute(*options.report)) ==
                           fs::weakly_canonical(fs::absolute(*options.output))) {
            fail(Errc::bad_input, "--report and --output name the same file");
        }
    }
    const auto layout = options.panel.layout();
    reading::Findings findings;
    const LocalCohort local{cohort, options.panel, findings};
    const auto& dictionary = local.dictionary();
    const auto counts = count_carriers(local.request(), dictionary, layout, findings);
    const auto counted = local.has_panel() ? CountedVariants::panel : CountedVariants::everything;
    client::Panel panel{dictionary, layout};
    if (counted == CountedVariants::everything) {
        panel.any_variant = {dictionary.build(), count_entries(counts, dictionary, layout)};
        findings.notes.push_back(fmt::format("{} entries: a keyed dataset needs at least so many --max-entries",
                                             panel.any_variant->max_entries));
        if (!cohort.reference && !cohort.assume_normalized)
            findings.warnings.emplace_back(
                "an upload with no dictionary will need --reference, or --assume-normalized");
    }
    print_findings(findings);

    if (options.report) save_report(*options.report, "a count on this machine", cohort, panel, findings);
    if (to_file) save_counts_table(counts, dictionary, layout, findings, *options.output, counted);
    if (context.json) {
        std::uint64_t cells = 0;
        for_each_row(counts, layout, [&](const CountRow&) { ++cells; });
        Json result{{"people", counts.people ? Json(*counts.people) : Json()}, {"cells", cells}};
        result["findings"] = Json::array();
        for (const auto finding : findings.kinds()) result["findings"].push_back(kind_of(finding).name);
        if (panel.any_variant) result["entries"] = panel.any_variant->max_entries;
        if (!to_file) result["counts"] = rows_of(counts, dictionary, layout);
        context.print(result, "");
    } else if (!to_file) {
        write_counts_table(
            counts, dictionary, layout, findings,
            [](std::string_view piece) { std::fwrite(piece.data(), 1, piece.size(), stdout); }, counted);
    }
}

}  // namespace

void add_count_verb(Command program, const Context& context) {
    auto verb = program.verb(
        "count", "Count carriers in the clear, on this machine alone",
        "bioeth count examples/hospital-1.vcf --dict panel.dict --people examples/people.csv --filters sex");
    const auto options = std::make_shared<CountOptions>();
    verb.option("--dict", options->panel.dictionary, "The variants to count").shown_as("DICT");
    verb.option("--build", options->panel.build, "With no --dict, count every variant; GRCh38, GRCh37 or another")
        .shown_as("BUILD");
    add_cohort_options(verb, options->cohort);
    verb.option("--filters", options->panel.filters, "sex,age for each alone; sex+age+phenotype for them together")
        .shown_as("F");
    verb.option("--terms", options->panel.terms, "The phenotype filter's terms, one a line").shown_as("FILE");
    verb.flag("--genotypes", options->panel.genotypes, "Add homozygous, hemizygous, allele count and allele number");
    verb.option("-o,--output", options->output, "File to write, in place of stdout").shown_as("COUNTS");
    add_report_option(verb, options->report);
    verb.action([&context, options] { count(context, *options); });
}

}  // namespace bioeth::cli
