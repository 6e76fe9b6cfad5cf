#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/options/question_options.hpp"
#include "cli/reports/answer_report.hpp"
#include "cli/verbs/query_list.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/query/everyone.hpp"
#include "core/text.hpp"
#include "genomics/variants/notation.hpp"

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

/// What is known of an answer besides its numbers.
struct Circumstances {
    /// Empty if it is not known.
    std::string build;
    /// It is of no gene, nor of everyone.
    bool is_of_variant;
    Everyone everyone = {};
    /// Scripts read the bare count, so only --everyone puts more on standard output.
    bool prints_share = false;
};

void note_genotypes(const client::Genotypes& genotypes, const Everyone& everyone) {
    const auto [homozygous, hemizygous, alleles, called, frequency] = describe_genotypes(genotypes, everyone);
    note(fmt::format(
        "{} homozygous, {} hemizygous; {}", homozygous, hemizygous,
        genotypes.allele_number ? fmt::format("{} of {} called alleles, a frequency of {}", alleles, called, frequency)
        : everyone
            ? fmt::format("{} alleles, a frequency of {}. That is a lower bound, as if everyone had been read there",
                          alleles, frequency)
            : fmt::format("{} alleles. For a frequency, add --everyone", alleles)));
}

void print(const Context& context, const client::Dataset& dataset, const client::Answer& answer,
           const Circumstances& known) {
    const auto& [build, is_of_variant, everyone, prints_share] = known;
    note(describe_source(dataset, build));
    const auto share = everyone ? everyone->share(answer.text()) : answer.text();
    if (everyone && !prints_share) note(fmt::format("that is {} people", share));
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
    shown.update(everyone_json(everyone));
    if (tier_of(dataset).facts.has_genotypes && is_of_variant) {
        shown.update(genotypes_json(answer.genotypes, everyone));
        if (answer.genotypes) note_genotypes(*answer.genotypes, everyone);
    }
    context.print(shown, prints_share ? share : answer.text());
}

/// A paid answer is not held back for a panel that coprocessors have dropped.
std::string build_if_known(const client::Session& session, const client::Dataset& dataset) try {
    return panel_of(session, dataset).build();
} catch (const Error&) {
    return "";
}

void resume(const Context& context, const QueryOptions& options) {
    if (options.variant || options.gene || options.question.has_filter() || options.question.everyone || options.anew) {
        fail(Errc::bad_input, "--resume takes no variant or filter, nor --anew: the question is already on chain");
    }
    const auto session = connect(context);
    const auto dataset = dataset_of_query(session, *options.resume, options.name);
    const auto answer = client::resume(session, dataset, *options.resume, reporter(dataset));
    // The question is not known here, but only a gene or everyone has carriers and no called alleles. Noise hides that.
    const auto& genotypes = answer.genotypes;
    if (genotypes && !genotypes->allele_number)
        note("the question is not known here. If it was --everyone, only the count means anything");
    const bool is_of_group = genotypes && !answer.estimate && answer.count > 0 && genotypes->allele_number == 0U;
    print(context, dataset, answer, {build_if_known(session, dataset), !is_of_group});
}

client::Marker locate(const client::Panel& panel, const std::string& text, const client::Genome& genome) {
    auto marker = panel.locate(text, genome);
    if (const auto written = genomics::try_parse_variant(text); !written) {
        note("that is " + marker.name());
    } else if (written->is_indel() && marker.variant != *written) {
        note("left-aligned, it is " + marker.name());
    }
    if (!panel.is_listed() && marker.variant.is_indel() && genome.reference == nullptr)
        note("with no --reference the indel was not left-aligned here, but its alleles show that it is already");
    if (!marker.caveat().empty()) warn(std::string{marker.caveat()});
    return marker;
}

/// The first question is the one that the user asks.
std::vector<client::Answer> ask_once(const client::Respondent& network, const client::Dataset& dataset,
                                     const client::Panel& panel, const std::vector<client::Question>& questions,
                                     bool anew) {
    client::Order order{network, network.book(), dataset, panel, questions, {.anew = anew}};
    order.check();
    std::optional<std::uint64_t> paid;
    auto observer = reporter(dataset);
    observer.on_paid = [&, tell = observer.on_paid](const client::Ticket& ticket) {
        paid = ticket.query_id;
        tell(ticket);
    };
    try {
        auto answers = order.answer_all([&](auto, auto) { return observer; });
        auto& first = answers.front();
        const auto& last = answers.back();
        if (!first.was_paid_before) return answers;
        note(last.was_paid_before ? "this question was paid for before, so it cost nothing; --anew pays again"
                                  : "this question was paid for before, so only the number of people cost a query");
        first.release.receipts = last.was_paid_before ? client::Receipts{} : last.release.receipts;
        return answers;
    } catch (const Error& error) {
        if (!paid || error.code() == Errc::refused) throw;
        // Of two questions, --resume could give the one for the other.
        const auto by_id =
            questions.size() > 1 ? "" : fmt::format(", or `bioeth query {} --resume {}`,", dataset.name, *paid);
        throw error.reworded(
            fmt::format("{}\nThe query is on chain. The same command{} picks it up without spending quota again.",
                        error.what(), by_id));
    }
}

void ask_one(const Context& context, const client::Session& session, const client::Dataset& dataset,
             const QueryOptions& options, client::Genomes& genomes) {
    const client::NetworkRespondent network{session};
    const auto panel = panel_of(session, dataset);
    const auto selection = options.question.selection();
    const bool has_marker = options.variant || options.gene;
    std::vector<client::Question> questions;
    if (has_marker) {
        questions.push_back(panel.question(options.variant ? locate(panel, *options.variant, genomes.for_panel(panel))
                                                           : panel.locate_gene(*options.gene),
                                           selection));
    }
    if (options.question.everyone) questions.push_back(question_of_everyone(network, dataset, panel, selection));
    Circumstances known{panel.build(), options.variant.has_value(), {}, has_marker && options.question.everyone};
    if (!options.question.everyone) known.everyone = remembered_denominator(network, dataset, panel, selection);
    const auto answers = ask_once(network, dataset, panel, questions, options.anew);
    if (known.prints_share) known.everyone = answers.back().as_denominator();
    print(context, dataset, answers.front(), known);
}

/// A lone position is more likely a variant cut short.
std::optional<genomics::Stretch> range_in(const std::optional<std::string>& text) {
    return text && plain_dashes(*text).find('-') != std::string::npos ? genomics::Stretch::parse(*text) : std::nullopt;
}

void query(const Context& context, const QueryOptions& options) {
    if (options.file) {
        if (!options.name || options.variant || options.gene || options.resume)
            fail(Errc::bad_input, "--file takes a dataset's name, and neither a variant nor --resume nor --gene");
        return query_list(context, *options.name, fs::path{*options.file}, options.question, options.anew);
    }
    if (options.resume) return resume(context, options);
    if (!options.name || (options.variant && options.gene) ||
        !(options.variant || options.gene || options.question.everyone))
        fail(Errc::bad_input,
             "name a dataset and a variant, or else a --gene or --everyone; see `bioeth query --help`");
    if (const auto range = range_in(options.variant))
        return query_list(context, *options.name, *range, options.question, options.anew);
    // What no dataset could read is refused with no network.
    if (options.variant && !genomics::has_variant_form(*options.variant))
        (void)genomics::parse_variant(*options.variant);
    (void)options.question.selection();
    auto genomes = options.question.genomes(context);
    const auto session = connect(context);
    ask_current_version(session, *options.name,
                        [&](const client::Dataset& dataset) { ask_one(context, session, dataset, options, genomes); });
}

}  // namespace

void add_query_verb(Command program, const Context& context) {
    auto verb =
        program.verb("query", "Ask how many people carry a variant. Only you can read the question and the answer",
                     "bioeth query cardio '22:16050115:G>A' --sex female --as researcher");
    const auto options = std::make_shared<QueryOptions>();
    verb.option("name", options->name, "The dataset").shown_as("NAME");
    verb.option("variant", options->variant,
                "22-16050075-A-G, '22:16050075:A>G', genomic HGVS, SPDI, an rsID, or a range such as 22:100-200")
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
