#include <fcntl.h>

#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/options/output_path.hpp"
#include "cli/options/question_options.hpp"
#include "cli/reports/annotation_fields.hpp"
#include "cli/reports/order_progress.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/query/decoys.hpp"
#include "client/query/everyone.hpp"

namespace bioeth::cli {
namespace {

using client::Inquiry;
using genomics::VcfFormat;

struct AnnotateOptions {
    std::string name;
    std::string input;
    std::string output;
    std::optional<std::string> format;
    std::vector<std::string> samples;
    std::optional<std::string> otherwise;
    std::optional<std::uint64_t> round_to;
    QuestionOptions question;
    bool dry_run = false;
};

VcfFormat format_of(const AnnotateOptions& options) {
    const auto ending = options.format ? "." + *options.format : lower(options.output);
    if (ending.ends_with(".bcf")) return VcfFormat::bcf;
    return ending.ends_with(".gz") || ending.ends_with(".bgz") ? VcfFormat::bgzip : VcfFormat::plain;
}

void require_fitting_pair(const Inquiry& first, const Inquiry& second) {
    if (!first.panel.is_listed())
        fail(Errc::bad_input, "{} answers for any variant, so nothing is left for --else", first.dataset.name);
    if (second.panel.is_listed())
        fail(Errc::bad_input, "--else takes a keyed dataset, and {} has a panel", second.dataset.name);
    if (first.panel.build() != second.panel.build())
        fail(Errc::bad_input, "{} is on {}, and {} on {}", first.dataset.name, first.panel.build(), second.dataset.name,
             second.panel.build());
}

/// The same for the same file, samples and filters.
Digest occasion_of(std::span<const Inquiry> inquiries) {
    Sha256 hash;
    for (const auto& inquiry : inquiries) {
        for (const auto& [question, answer] : inquiry.answers)
            hash.add_framed(bytes_of(fmt::format("{} {}", question.cell, question.variant)));
    }
    return hash.finish();
}

/// It is asked unbidden where there is something to count, but not out of a privacy budget that everyone shares.
void add_everyone(const client::Respondent& network, Inquiry& inquiry, const AnnotateOptions& options) {
    const auto& dataset = inquiry.dataset;
    const auto selection = options.question.selection();
    // With decoys, the chain must not show whether there were any questions.
    if (inquiry.answers.empty() && !options.round_to && !options.question.everyone) return;
    if (!options.question.everyone) {
        if (const auto lack = network.lack_of_denominator(dataset))
            return note(fmt::format("{} has no number of people: {}", dataset.label(), *lack));
        if (dataset.rules.privacy && !remembered_denominator(network, dataset, inquiry.panel, selection))
            return note(
                fmt::format("{} has a privacy budget, so only --everyone asks its number of people", dataset.label()));
    }
    inquiry.answers.try_emplace(
        inquiry.everyone.emplace(question_of_everyone(network, dataset, inquiry.panel, selection)));
}

/// One for each inquiry, with any decoys first.
std::vector<client::Order> orders_for(const client::Respondent& network, std::span<Inquiry> inquiries,
                                      const AnnotateOptions& options) {
    const auto occasion = occasion_of(inquiries);
    std::vector<client::Order> orders;
    for (auto& inquiry : inquiries) {
        add_everyone(network, inquiry, options);
        const auto& [dataset, panel, genome, answers, everyone] = inquiry;
        std::vector<client::Question> questions;
        for (const auto& [question, answer] : answers) questions.push_back(question);
        if (options.round_to) questions = with_decoys(network, dataset, panel, questions, *options.round_to, occasion);
        orders.emplace_back(network, network.book(), dataset, panel, std::move(questions));
    }
    return orders;
}

/// Returns the same for --json.
Json state_cost(const Inquiry& inquiry, const client::Order& order) {
    const auto decoys = order.size() - inquiry.answers.size();
    const auto paid = order.count_paid();
    note(fmt::format("{}: variants: {}{}{}, paid for before: {}, queries to pay for: {}", inquiry.dataset.label(),
                     inquiry.variants(), inquiry.everyone ? ", number of people: 1" : "",
                     decoys > 0 ? fmt::format(", decoys: {}", decoys) : "", paid, order.size() - paid));
    return {{"dataset", inquiry.dataset.name},
            {"version", inquiry.dataset.version.number},
            {"variants", inquiry.variants()},
            {"everyone", inquiry.everyone.has_value()},
            {"decoys", decoys},
            {"queries", order.size() - paid}};
}

void fetch_answers(Inquiry& inquiry, client::Order& order) {
    const auto decoys = order.size() - inquiry.answers.size();
    auto next = inquiry.answers.begin();
    answer_with_progress(order, [&](std::size_t place, const client::Answer& answer) {
        if (place >= decoys) next++->second = answer;
    });
}

void annotate_from(const Context& context, const client::Session& session, const AnnotateOptions& options,
                   const genomics::PatientFile& file, std::span<Inquiry> inquiries) {
    const auto& build = inquiries.front().panel.build();
    const auto selection = options.question.selection();
    for (const auto& inquiry : inquiries) (void)inquiry.panel.layout.offset(selection);
    const client::Router router{inquiries, selection};
    const auto obstacles = router.gather(file);
    for (const auto& [obstacle, alleles] : obstacles)
        note(fmt::format("alleles that get the note {}: {}", obstacle, alleles));

    const auto write_to = [&](const Descriptor& output) {
        write_annotated(file, build, annotation_of(inquiries, router, selection), format_of(options), output,
                        options.output);
    };
    // Whatever would keep the file from being written is found before anything is paid for.
    write_to(Descriptor::open("/dev/null", O_WRONLY));
    if (options.output != "-" && !fs::is_other(options.output)) (void)AtomicFile{options.output};

    const client::NetworkRespondent network{session};
    auto orders = orders_for(network, inquiries, options);
    Json costs = Json::array();
    for (std::size_t i = 0; i < orders.size(); ++i) costs.push_back(state_cost(inquiries[i], orders[i]));
    if (inquiries.size() > 1 && !options.round_to)
        note("the chain shows these numbers, and so how many variants are novel; --round-to blurs them");
    for (const auto& order : orders) order.check();
    const Json shown{{"datasets", costs}, {"not_asked", obstacles}, {"dry_run", options.dry_run}};
    if (options.dry_run) return context.print(shown, "nothing stops it, and nothing was sent");

    for (std::size_t i = 0; i < orders.size(); ++i) fetch_answers(inquiries[i], orders[i]);
    if (options.output == "-") return write_to(Descriptor{fcntl(fileno(stdout), F_DUPFD_CLOEXEC, 0)});
    AtomicFile output{options.output, Visibility::owner};
    write_to(output.descriptor());
    output.commit();
    // The output may itself be this program's standard output.
    note("wrote " + options.output);
    context.print(shown, "");
}

void annotate(const Context& context, const AnnotateOptions& options) {
    if (context.json && options.output == "-") fail(Errc::bad_input, "--json and -o - both need standard output");
    if (options.round_to && (*options.round_to < 2 || *options.round_to > client::kLargestRounding))
        fail(Errc::bad_input, "--round-to takes 2 to {}", client::kLargestRounding);
    require_distinct_output(options.output, {options.input}, {options.question.reference});
    if (fs::is_directory(options.output)) fail(Errc::bad_input, "{} is a folder, not a file", options.output);
    const genomics::PatientFile file{options.input, options.samples};
    if (file.is_blank()) warn(file.name() + " is empty");
    auto genomes = options.question.genomes(context);
    const auto session = connect(context);
    const auto inquiry_of = [&](const client::Dataset& dataset) {
        auto panel = panel_of(session, dataset);
        const auto genome = genomes.for_panel(panel);
        return Inquiry{dataset, std::move(panel), genome};
    };
    ask_current_version(session, options.name, [&](const client::Dataset& dataset) {
        if (!options.otherwise) {
            std::array alone{inquiry_of(dataset)};
            return annotate_from(context, session, options, file, alone);
        }
        ask_current_version(session, *options.otherwise, [&](const client::Dataset& other) {
            std::array both{inquiry_of(dataset), inquiry_of(other)};
            require_fitting_pair(both[0], both[1]);
            // A genome that the home remembers must left-align for the panel too, or its indels would pass for novel.
            both[0].genome = both[1].genome;
            annotate_from(context, session, options, file, both);
        });
    });
}

}  // namespace

void add_annotate_verb(Command program, const Context& context) {
    auto verb =
        program.verb("annotate", "Put a dataset's counts into a patient's VCF",
                     "bioeth annotate rare patient.vcf.gz --else exomes --reference GRCh38.fa -o annotated.vcf.gz");
    const auto options = std::make_shared<AnnotateOptions>();
    verb.option("name", options->name, "The dataset").required().shown_as("NAME");
    verb.option("vcf", options->input, "A VCF or BCF, or - for standard input").required().shown_as("VCF");
    verb.option("-o,--output", options->output, "The annotated copy, or - for standard output")
        .required()
        .shown_as("OUT");
    verb.option("--format", options->format, "Of the copy; by default as its name ends")
        .one_of({"vcf", "vcf.gz", "bcf"});
    verb.option("--sample", options->samples, "Ask for these samples' alleles alone").shown_as("NAME");
    verb.option("--else", options->otherwise, "A keyed dataset, for what the panel lacks").shown_as("NAME");
    verb.option("--round-to", options->round_to, "Pay for decoys, so that the chain shows multiples of N queries");
    options->question.declare(verb);
    verb.flag("--dry-run", options->dry_run, "Say the cost, check everything, and send nothing");
    verb.action([&context, options] { annotate(context, *options); });
}

}  // namespace bioeth::cli
