#include <nlohmann/json.hpp>

#include "cli/cohort_options.hpp"
#include "cli/connect.hpp"
#include "cli/dataset_verbs.hpp"
#include "cli/findings_report.hpp"
#include "cli/steward_report.hpp"
#include "cli/verbs.hpp"
#include "client/contributor.hpp"
#include "client/promise.hpp"
#include "core/text.hpp"

namespace bioeth::cli {
namespace {

struct UploadArguments {
    std::string name;
    CohortOptions cohort;
    client::UploadOptions upload;
    std::optional<std::string> report;
};

/// Returns the same for --json.
Json state_promise(const client::Session& session, const client::Dataset& dataset) {
    using client::describe_epsilon;
    const auto& terms = dataset.rules.privacy;
    if (!terms) return {};
    note(fmt::format(
        "your people get epsilon {} at delta {:g} from {}, whatever the other hospitals and the requesters do{}. "
        "Someone who is also in another hospital's upload counts twice, and gets less",
        describe_epsilon(terms->epsilon_alone()), terms->delta(), dataset.name,
        terms->honest > 1 ? fmt::format(", and epsilon {} if {} hospitals are honest",
                                        describe_epsilon(terms->epsilon()), terms->honest)
                          : ""));
    const auto total = client::TotalPromise::of(session, dataset);
    if (total.counted.size() > 1) {
        note(fmt::format(
            "over the {} datasets and versions with such a promise that this account has joined ({}), it adds up to "
            "epsilon {}{}",
            total.counted.size(), printable(join(total.counted, ", "), 400), describe_epsilon(total.epsilon_alone),
            total.epsilon < total.epsilon_alone
                ? fmt::format(", or {} if each has the honest hospitals that it counts on",
                              describe_epsilon(total.epsilon))
                : ""));
    }
    if (total.unread > 0) warn(fmt::format("that total leaves out the network's {} oldest datasets", total.unread));
    if (!total.uncovered.empty())
        warn(fmt::format("this account has also uploaded to {}, whose answers no epsilon covers",
                         printable(join(total.uncovered, ", "), 400)));
    return {{"epsilon", terms->epsilon()},
            {"epsilon_alone", terms->epsilon_alone()},
            {"delta", terms->delta()},
            {"total_epsilon", total.epsilon},
            {"total_epsilon_alone", total.epsilon_alone},
            {"datasets", total.counted},
            {"uncovered", total.uncovered},
            {"unread", total.unread}};
}

void upload(const Context& context, const UploadArguments& arguments) {
    const Stopwatch stopwatch;
    const auto session = connect(context);
    const auto dataset = dataset_to_join(session, arguments.name);
    note(fmt::format("the rules of {}, which cannot be weakened:\n{}", dataset.name, describe_rules(dataset)));
    const auto promise = state_promise(session, dataset);
    if (dataset.open_access) warn("anyone may query this dataset");
    if (!dataset.supersedes.is_zero()) {
        const auto old = read_dataset(session, dataset.supersedes);
        warn(fmt::format("this is a new version of {}, {}", old.name,
                         dataset.rules.privacy ? "and spends anew"
                         : old.rules.privacy   ? "without its differential privacy, so that promise ends"
                                               : "and answers from both reveal their difference"));
    }

    const auto panel = panel_of(session, dataset);
    const auto show = [&](const reading::Findings& findings) {
        print_findings(findings);
        if (!arguments.report) return;
        save_report(*arguments.report, "an upload to " + dataset.name, arguments.cohort, panel, findings);
    };
    if (arguments.report) require_distinct_output(*arguments.report, arguments.cohort);
    const auto receipts = contribute(session, dataset, panel, request_of(arguments.cohort), arguments.upload, show);
    const auto gas = client::total_gas(receipts);
    context.print(
        {{"dataset", dataset.name},
         {"contributor", checksummed(session.address())},
         {"cells", panel.open ? Json{} : Json(panel.cells())},
         {"transactions", receipts.size()},
         {"gas", gas},
         {"privacy", promise},
         {"seconds", stopwatch.seconds()}},
        fmt::format("uploaded to {} in {}: {} transaction{}, {} gas", dataset.name,
                    describe_duration(stopwatch.seconds()), receipts.size(), receipts.size() == 1 ? "" : "s", gas));
}

}  // namespace

void add_upload_verb(Command program, const Context& context) {
    auto verb = program.verb("upload", "Count a cohort's carriers, encrypt the counts and contribute them",
                             "bioeth upload cardio cohort.vcf.gz --keep consented.txt --as hospital-1");
    const auto arguments = std::make_shared<UploadArguments>();
    verb.option("name", arguments->name, "The dataset").required().shown_as("NAME");
    add_cohort_options(verb, arguments->cohort);
    verb.option("--pad-to", arguments->upload.pad_to,
                "On t3, t4 and t5, show this many entries, whatever the true number");
    add_report_option(verb, arguments->report);
    verb.action([&context, arguments] { upload(context, *arguments); });
}

}  // namespace bioeth::cli
