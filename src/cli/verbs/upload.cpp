#include <future>
#include <nlohmann/json.hpp>
#include <thread>

#include "cli/options/cohort_options.hpp"
#include "cli/options/connect.hpp"
#include "cli/options/coordinator_check.hpp"
#include "cli/reports/about_report.hpp"
#include "cli/reports/committee_report.hpp"
#include "cli/reports/custody.hpp"
#include "cli/reports/findings_report.hpp"
#include "cli/reports/steward_report.hpp"
#include "cli/verbs/dataset_verbs.hpp"
#include "cli/verbs/verbs.hpp"
#include "client/dataset/promise.hpp"
#include "client/dataset/protection.hpp"
#include "client/network/known_coordinators.hpp"
#include "client/publish/contributor.hpp"
#include "client/publish/receipt.hpp"
#include "client/publish/upload_memory.hpp"
#include "core/text.hpp"

namespace bioeth::cli {
namespace {

struct UploadArguments {
    std::string name;
    CohortOptions cohort;
    client::UploadOptions upload;
    std::optional<std::string> report;
    std::optional<std::string> coordinator;
    bool dry_run = false;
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

/// Shows the hospital whom it joins, and gives their addresses.
std::vector<chain::Address> show_company(const client::Session& session, const client::Dataset& dataset) {
    std::vector<chain::Address> roster;
    std::string text = labelled("coordinator", session.home().describe(dataset.coordinator));
    for (const auto& seat : roster_of(session, dataset)) {
        text += "\n" + labelled(roster.empty() ? "roster" : "", session.home().describe(seat.account));
        roster.push_back(seat.account);
    }
    note(text);
    if (roster.size() < dataset.rules.min_contributors) {
        warn(
            fmt::format("the dataset needs {} hospitals from the roster that you see now, so you will have to upload "
                        "again once more are approved",
                        dataset.rules.min_contributors));
    }
    return roster;
}

void warn_of_new_version(const client::Session& session, const client::Dataset& dataset) {
    const auto old = read_dataset(session, dataset.supersedes);
    warn(fmt::format("this is a new version of {}, {}", old.name,
                     dataset.rules.privacy ? "and spends anew"
                     : old.rules.privacy   ? "without its differential privacy, so that promise ends"
                                           : "and answers from both reveal their difference"));
}

/// A hospital's counts that nothing stands against, and what it is to keep of them.
struct Reviewed {
    client::Contribution contribution;
    std::vector<client::CohortFile> files;
    client::UploadMemory memory;
};

Reviewed count_and_review(const client::Session& session, const client::Dataset& dataset, const client::Panel& panel,
                          const genomics::CountRequest& request, const UploadArguments& arguments) {
    // A fault in the counting must not wait for the hashing of a hundred gigabytes.
    std::packaged_task hash{[&](const std::stop_token& stop) { return client::hash_files(request, stop); }};
    auto hashing = hash.get_future();
    const std::jthread hasher{std::move(hash)};
    reading::Findings findings;
    auto contribution = count_contribution(dataset, panel, request, findings);
    auto files = hashing.get();
    client::UploadMemory memory{session, dataset, contribution, joint_digest(files), findings.method};
    memory.review(findings);
    print_findings(findings);
    const bool is_private = dataset.rules.privacy.has_value();
    if (arguments.report)
        save_report(*arguments.report, "an upload to " + dataset.label(), arguments.cohort, panel, findings,
                    is_private);
    findings.require_accepted({request.acceptance.findings, is_private});
    tier_of(dataset).check_upload(contribution.panel, contribution.counts, arguments.upload);
    return {std::move(contribution), std::move(files), std::move(memory)};
}

struct Uploaded {
    client::Receipts transactions = {};
    std::optional<fs::path> receipt = {};
};

Uploaded send_counts(const client::Session& session, const client::Dataset& dataset,
                     const genomics::CountRequest& request, const Reviewed& reviewed, client::UploadOptions options) {
    const auto& tier = tier_of(dataset);
    Uploaded uploaded;
    std::optional<client::UploadReceipt> receipt;
    if (tier.leaves_receipt(session)) {
        receipt.emplace(session, dataset, request, reviewed.files, reviewed.contribution, options, program_version());
        options.seed = std::make_shared<client::UploadSeed>(receipt->seed());
        options.on_attested = [&](const Digest& name) {
            uploaded.receipt = receipt.value().save(session.home(), name);
        };
    }
    reviewed.memory.save_removals();
    uploaded.transactions =
        tier.upload(session, dataset, reviewed.contribution.panel, reviewed.contribution.counts, options);
    reviewed.memory.save_upload();
    if (uploaded.receipt) note("the receipt, which is as secret as your counts: " + uploaded.receipt->string());
    return uploaded;
}

void upload(const Context& context, const UploadArguments& arguments) {
    const Stopwatch stopwatch;
    const auto request = request_of(arguments.cohort);
    if (arguments.report) require_distinct_output(*arguments.report, arguments.cohort);
    const auto session = connect(context);
    const auto dataset = dataset_to_join(session, arguments.name);
    if (arguments.upload.is_standing) check_may_stand(session, dataset);
    auto options = arguments.upload;
    options.roster = show_company(session, dataset);
    const auto panel = panel_of(session, dataset);
    note(fmt::format("the rules of {}, which cannot be weakened:\n{}", dataset.label(),
                     describe_rules(dataset, &panel)));
    if (const auto about = describe_about(about_of(session, dataset)); !about.empty())
        note("what the coordinator says of it, and may change:" + about);
    const Custody custody{session.chain()};
    note("who could open your counts:\n" + custody.describe(session.home()));
    const bool is_new = confirm_coordinator(session, dataset, arguments.coordinator);
    if (is_new && !arguments.dry_run) remember_coordinator(session.home(), dataset.coordinator);
    const auto promise = state_promise(session, dataset);
    if (dataset.open_access) warn("anyone may query this dataset");
    if (!dataset.supersedes.is_zero()) warn_of_new_version(session, dataset);

    const auto reviewed = count_and_review(session, dataset, panel, request, arguments);
    const auto [receipts, receipt] =
        arguments.dry_run ? Uploaded{} : send_counts(session, dataset, request, reviewed, options);
    const auto gas = client::total_gas(receipts);
    context.print({{"dataset", dataset.name},
                   {"contributor", checksummed(session.address())},
                   {"coordinator", checksummed(dataset.coordinator)},
                   {"version", dataset.version.number},
                   {"standing", options.is_standing},
                   {"receipt", receipt ? Json(receipt->string()) : Json{}},
                   {"roster", addresses_json(options.roster)},
                   {"keys", custody.origin.json()},
                   {"custody", custody.json(session.home())},
                   {"exact", is_exact(dataset, panel)},
                   {"dry_run", arguments.dry_run},
                   {"cells", panel.is_listed() ? Json(panel.cells()) : Json{}},
                   {"transactions", receipts.size()},
                   {"gas", gas},
                   {"privacy", promise},
                   {"seconds", stopwatch.seconds()}},
                  arguments.dry_run
                      ? fmt::format("nothing stops an upload to {}, and nothing was sent", dataset.label())
                      : fmt::format("uploaded to {} in {}: {} transaction{}, {} gas", dataset.label(),
                                    describe_duration(stopwatch.seconds()), receipts.size(),
                                    receipts.size() == 1 ? "" : "s", gas));
}

}  // namespace

void add_upload_verb(Command program, const Context& context) {
    auto verb = program.verb("upload", "Count a cohort's carriers, encrypt the counts and contribute them",
                             "bioeth upload cardio cohort.vcf.gz --keep consented.txt --as hospital-1");
    const auto arguments = std::make_shared<UploadArguments>();
    verb.option("name", arguments->name, "The dataset").required().shown_as("NAME");
    add_cohort_options(verb, arguments->cohort);
    verb.flag("--standing", arguments->upload.is_standing,
              "Let this table go into the next versions too, until you replace or withdraw it");
    verb.option("--pad-to", arguments->upload.fill_to,
                "On t3, t4 and t5, show this many entries, whatever the true number");
    verb.flag("--public-presence", arguments->upload.public_presence,
              "On t5, fill only the slots with carriers, and let everyone see which");
    verb.option("--coordinator", arguments->coordinator,
                "The coordinator that you expect, which this home then remembers")
        .shown_as("ADDRESS");
    verb.flag("--dry-run", arguments->dry_run, "Show, count and check everything, and send nothing");
    add_report_option(verb, arguments->report);
    verb.action([&context, arguments] { upload(context, *arguments); });
}

}  // namespace bioeth::cli
