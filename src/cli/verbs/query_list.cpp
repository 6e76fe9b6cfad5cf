#include "cli/verbs/query_list.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "cli/options/connect.hpp"
#include "cli/reports/findings_report.hpp"
#include "cli/reports/list_report.hpp"
#include "cli/reports/order_progress.hpp"
#include "client/query/everyone.hpp"
#include "client/query/released_lists.hpp"
#include "genomics/dictionary/panel.hpp"

namespace bioeth::cli {
namespace {

struct Row {
    genomics::Variant variant;
    /// Nothing for a variant outside the panel.
    std::optional<client::Question> question = {};
};

/// A list is read as a panel is, so it may have any of a panel's formats, and comes in genome order without repeats.
std::vector<Row> read_rows(const fs::path& list, const client::Genome& genome, const client::Panel& panel,
                           const genomics::Selection& selection) {
    reading::Findings findings;
    const auto report_skipped_rows = [&] {
        // Its notes are about publishing a panel.
        print_findings({.warnings = findings.warnings, .raised = findings.raised, .rows = findings.rows});
    };
    std::vector<Row> rows;
    try {
        const auto reference =
            genome.reference != nullptr ? std::optional<fs::path>{genome.reference->name()} : std::nullopt;
        const auto listed =
            genomics::build_dictionary({.files = {list},
                                        .info = {.build = panel.build()},
                                        .reference = reference,
                                        .asked = panel.is_listed() ? &panel.dictionary.value() : nullptr},
                                       findings);
        // No panel shows that a pair is the wrong way round, and its count would be a false 0.
        if (!panel.is_listed() && findings.kinds().contains(reading::Finding::allele_order))
            fail(Errc::bad_input, "{} does not say which allele is REF; pass --reference. Nothing was sent",
                 list.string());
        std::set<std::string_view> caveats;
        for (std::uint32_t i = 0; i < listed.size(); ++i) {
            auto& row = rows.emplace_back(Row{listed.at(i)});
            const auto marker = panel.find(row.variant, genome);
            if (!marker) continue;
            row.question = panel.question(*marker, selection);
            if (!marker->caveat().empty() && caveats.insert(marker->caveat()).second)
                warn(fmt::format("{} and its like: {}", printable(to_string(row.variant)), marker->caveat()));
        }
    } catch (const Error&) {
        report_skipped_rows();
        throw;
    }
    report_skipped_rows();
    if (std::ranges::none_of(rows, [](const Row& row) { return row.question.has_value(); })) {
        fail(Errc::not_in_panel, "no variant of {} is in this dataset's panel ({}); nothing was sent", list.string(),
             panel.build());
    }
    return rows;
}

std::vector<Row> rows_in_range(const genomics::Stretch& range, const client::Panel& panel,
                               const genomics::Selection& selection) {
    const auto positions = panel.markers_in(range);
    client::require_narrow_range(positions.size());
    std::vector<Row> rows;
    rows.reserve(positions.size());
    for (const auto position : positions)
        rows.push_back({panel.dictionary->at(position), panel.layout.cell(position, selection)});
    return rows;
}

/// Sets `has_printed` with the first row.
void print_list(const Context& context, const client::Session& session, const client::Dataset& dataset,
                const client::Panel& panel, const std::vector<Row>& rows, const QuestionOptions& options, bool anew,
                bool& has_printed) {
    const client::NetworkRespondent network{session};
    const auto selection = options.selection();
    std::vector<client::Question> asked;
    // It comes first, since each row shows it.
    if (options.everyone) asked.push_back(question_of_everyone(network, dataset, panel, selection));
    for (const auto& row : rows) {
        if (row.question) asked.push_back(*row.question);
    }
    if (const auto lacking = std::ranges::count_if(rows, [](const Row& row) { return !row.question; }); lacking > 0)
        warn(fmt::format("the panel lacks {} of the {} variants; their count is NA", lacking, rows.size()));

    ListReport report{
        context,         dataset, panel, selection, remembered_denominator(network, dataset, panel, selection),
        options.everyone};
    auto next = rows.begin();
    const auto pass_unlisted = [&] {
        for (; next != rows.end() && !next->question; ++next) report.add_unlisted(next->variant);
    };
    client::Order order{network, network.book(), dataset, panel, asked, {.anew = anew}};
    adopt_released_list(session, dataset, asked, order);
    order.check();
    if (const auto paid = order.count_paid(); paid > 0)
        note(fmt::format("{} of the {} queries were paid for before, and cost nothing", paid, order.size()));
    answer_with_progress(order, [&](std::size_t place, const client::Answer& answer) {
        if (options.everyone && place == 0) return report.set_everyone(answer.as_denominator());
        pass_unlisted();
        report.add(next++->variant, answer);
        has_printed = !context.json;
    });
    pass_unlisted();
    report.finish();
}

}  // namespace

void query_list(const Context& context, const std::string& name, const ListSource& source,
                const QuestionOptions& options, bool anew) {
    auto genomes = options.genomes(context);
    const auto selection = options.selection();
    const auto session = connect(context);
    bool has_printed = false;
    ask_current_version(session, name, [&](const client::Dataset& dataset) {
        if (has_printed)
            fail(Errc::unreachable, "{} has taken over meanwhile, and a table is of one version; ask again",
                 dataset.label());
        const auto panel = panel_of(session, dataset);
        const auto* const range = std::get_if<genomics::Stretch>(&source);
        const auto rows = range != nullptr
                              ? rows_in_range(*range, panel, selection)
                              : read_rows(std::get<fs::path>(source), genomes.for_panel(panel), panel, selection);
        print_list(context, session, dataset, panel, rows, options, anew, has_printed);
    });
}

}  // namespace bioeth::cli
