#include <nlohmann/json.hpp>

#include "cli/cohort_options.hpp"
#include "cli/connect.hpp"
#include "cli/dataset_verbs.hpp"
#include "cli/findings_report.hpp"
#include "cli/steward_report.hpp"
#include "cli/verbs.hpp"
#include "client/contributor.hpp"

namespace bioeth::cli {
namespace {

struct UploadArguments {
    std::string name;
    CohortOptions cohort;
    client::UploadOptions upload;
    std::optional<std::string> report;
};

void upload(const Context& context, const UploadArguments& arguments) {
    const Stopwatch stopwatch;
    const auto session = connect(context);
    const auto dataset = dataset_to_join(session, arguments.name);
    note(fmt::format("the rules of {}, which cannot be weakened:\n{}", dataset.name, describe_rules(dataset)));
    if (dataset.open_access) warn("anyone may query this dataset");
    if (!dataset.supersedes.is_zero()) {
        warn(fmt::format("this is a new version of {}, and answers from both reveal their difference",
                         read_dataset(session, dataset.supersedes).name));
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
