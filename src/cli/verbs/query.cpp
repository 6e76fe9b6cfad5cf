#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/options/question_options.hpp"
#include "cli/reports/answer_report.hpp"
#include "cli/verbs/query_list.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/query/order.hpp"

namespace bioeth::cli {
namespace {

using client::QueryStep;

struct QueryOptions {
    std::optional<std::string> name;
    std::optional<std::string> variant;
    std::optional<std::string> gene;
    std::optional<std::string> file;
    QuestionOptions question;
    std::optional<std::uint64_t> resume;
    bool anew = false;
};

/// Silent for a quick query.
client::QueryObserver reporter(const client::Dataset& dataset) {
    const auto progress = std::make_shared<Progress>(note, "");
    return {.on_step =
                [progress](QueryStep step) {
                    *progress = {note, step == QueryStep::chain ? "scanning on chain" : "computing"};
                },
            .on_paid =
                [slow = tier_of(dataset).facts.scans_on_chain](const client::Ticket& ticket) {
                    if (slow)
                        note(fmt::format("query {} is on chain; if interrupted, ask the same again", ticket.query_id));
                },
            .on_progress = [progress](std::uint64_t done, std::uint64_t total) { progress->update(done, total); }};
}

/// `build` is empty if it is not known.
void print(const Context& context, const client::Dataset& dataset, const std::string& build,
           const client::Answer& answer, bool is_gene) {
    note(describe_source(dataset, build));
    const auto& release = answer.release;
    Json hashes = Json::array();
    for (const auto& receipt : release.receipts) hashes.push_back(receipt.transaction.hex());
    if (answer.noise_bound > 0 && !answer.is_below_floor()) {
        note(fmt::format("this dataset adds noise: the true count is from {} to {}", answer.least(), answer.most()));
    }
    if (const auto& estimate = answer.estimate) {
        note(fmt::format(
            "this dataset adds noise with a sigma of {:.1f}: the 95% interval is {} to {}, and no carrier is certain",
            estimate->sigma(), estimate->interval().least, estimate->interval().most));
    }
    Json shown{{"dataset", dataset.name},
               {"version", dataset.version.number},
               {"build", build.empty() ? Json{} : Json(build)},
               {"count", answer.count},
               {"noise_bound", answer.noise_bound},
               {"floor", answer.floor},
               {"below_floor", answer.is_below_floor()},
               {"least", answer.least()},
               {"most", answer.most()},
               {"query_id", release.query_id},
               {"handle", release.result.handle.hex()},
               {"transactions", release.receipts.size()},
               {"transaction_hashes", hashes},
               {"remembered", answer.was_paid_before},
               {"gas", client::total_gas(release.receipts)}};
    shown.update(estimate_json(answer));
    shown.update(times_json(answer));
    if (tier_of(dataset).facts.has_genotypes && !is_gene) {
        shown.update(genotypes_json(answer.genotypes));
        const auto [homozygous, hemizygous, alleles, called, frequency] = describe_genotypes(answer.genotypes);
        if (answer.genotypes) {
            note(fmt::format("{} homozygous, {} hemizygous; {} of {} called alleles, a frequency of {}", homozygous,
                             hemizygous, alleles, called, frequency));
        }
    }
    context.print(shown, answer.text());
}

/// A paid answer is not held back for a panel that coprocessors have dropped.
std::string build_if_known(const client::Session& session, const client::Dataset& dataset) try {
    return panel_of(session, dataset).build();
} catch (const Error&) {
    return "";
}

void resume(const Context& context, const QueryOptions& options) {
    if (options.variant || options.gene || options.question.has_filter() || options.anew) {
        fail(Errc::bad_input, "--resume takes no variant or filter, nor --anew: the question is already on chain");
    }
    const auto session = connect(context);
    const auto dataset = dataset_of_query(session, *options.resume, options.name);
    const auto answer = client::resume(session, dataset, *options.resume, reporter(dataset));
    // The question is not known here, but only a gene has carriers and no called alleles. Noise hides that.
    const auto& genotypes = answer.genotypes;
    print(context, dataset, build_if_known(session, dataset), answer,
          genotypes && !answer.estimate && answer.count > 0 && genotypes->allele_number == 0);
}

client::Marker locate(const client::Panel& panel, const genomics::Variant& variant, const client::Genome& genome) {
    auto marker = panel.locate(variant, genome);
    if (variant.is_indel() && marker.variant != variant) note("left-aligned, it is " + to_string(marker.variant));
    if (!panel.is_listed() && variant.is_indel() && genome.reference == nullptr)
        note("with no --reference the indel was not left-aligned here, but its alleles show that it is already");
    if (!marker.caveat().empty()) warn(std::string{marker.caveat()});
    return marker;
}

client::Answer ask_once(const client::Session& session, const client::Dataset& dataset, const client::Panel& panel,
                        const client::Question& question, bool anew) {
    const client::NetworkRespondent network{session};
    client::Order order{network, network.book(), dataset, panel, {question}, {.anew = anew}};
    order.check();
    std::optional<std::uint64_t> paid;
    auto observer = reporter(dataset);
    observer.on_paid = [&, tell = observer.on_paid](const client::Ticket& ticket) {
        paid = ticket.query_id;
        tell(ticket);
    };
    try {
        auto answer = order.answer_all([&](auto, auto) { return observer; }).front();
        if (!answer.was_paid_before) return answer;
        note("this question was paid for before, so it cost nothing; --anew pays again");
        answer.release.receipts.clear();
        return answer;
    } catch (const Error& error) {
        if (!paid || error.code() == Errc::refused) throw;
        throw error.reworded(
            fmt::format("{}\nThe query is on chain. The same command, or `bioeth query {} --resume {}`, picks it up "
                        "without spending quota again.",
                        error.what(), dataset.name, *paid));
    }
}

void query(const Context& context, const QueryOptions& options) {
    auto genomes = options.question.genomes(context);
    if (options.file) {
        if (!options.name || options.variant || options.gene || options.resume)
            fail(Errc::bad_input, "--file takes a dataset's name, and neither a variant nor --resume nor --gene");
        return query_list(context, *options.name, *options.file, genomes, options.question.selection(), options.anew);
    }
    if (options.resume) return resume(context, options);
    if (!options.name || options.variant.has_value() == options.gene.has_value())
        fail(Errc::bad_input, "name a dataset and a variant, or else a --gene; see `bioeth query --help`");
    const auto variant = options.variant ? std::optional{genomics::parse_variant(*options.variant)} : std::nullopt;
    const auto selection = options.question.selection();
    const auto session = connect(context);
    ask_current_version(session, *options.name, [&](const client::Dataset& dataset) {
        const auto panel = panel_of(session, dataset);
        const auto marker =
            variant ? locate(panel, *variant, genomes.for_panel(panel)) : panel.locate_gene(*options.gene);
        print(context, dataset, panel.build(),
              ask_once(session, dataset, panel, panel.question(marker, selection), options.anew), !variant);
    });
}

}  // namespace

void add_query_verb(Command program, const Context& context) {
    auto verb =
        program.verb("query", "Ask how many people carry a variant. Only you can read the question and the answer",
                     "bioeth query cardio '22:16050115:G>A' --sex female --as researcher");
    const auto options = std::make_shared<QueryOptions>();
    verb.option("name", options->name, "The dataset").shown_as("NAME");
    verb.option("variant", options->variant, "22-16050075-A-G, or '22:16050075:A>G' in quotes; one-based")
        .shown_as("VARIANT");
    verb.option("--gene", options->gene, "In place of a variant: the people who carry any of the panel's in this gene")
        .shown_as("SYMBOL");
    verb.option("--file", options->file, "Ask every variant of a list, table or VCF, and print TSV").shown_as("LIST");
    options->question.declare(verb);
    verb.flag("--anew", options->anew, "Pay again, though the answer is remembered");
    verb.option("--resume", options->resume, "Pick up an earlier query of yours, spending no quota").shown_as("ID");
    verb.action([&context, options] { query(context, *options); });
}

}  // namespace bioeth::cli
