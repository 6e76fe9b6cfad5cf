#include "client/publish/receipt.hpp"

#include "cli/options/cohort_options.hpp"
#include "cli/options/connect.hpp"
#include "cli/verbs/verbs.hpp"

namespace bioeth::cli {
namespace {

struct ReceiptOptions {
    std::string receipt;
    CohortOptions cohort;
};

void check_receipt(const Context& context, const ReceiptOptions& options) {
    const client::UploadReceipt receipt{options.receipt};
    const auto session = connect(context);
    const auto [dataset, contributor, has_pipe] = receipt.check(session, request_of(options.cohort), program_version());
    if (has_pipe) warn("the upload read a pipe, so these files are only shown to give the same counts");
    context.print({{"holds", true},
                   {"dataset", dataset.name},
                   {"version", dataset.version.number},
                   {"contributor", checksummed(contributor)},
                   {"same_files", !has_pipe}},
                  fmt::format("the receipt holds: the table of {} in {} is the count of these files",
                              session.home().label_of(contributor), dataset.label()));
}

}  // namespace

void add_receipt_verbs(Command program, const Context& context) {
    auto verb = program.group("receipt", "What an upload leaves in your home's folder `receipts`")
                    .verb("check", "Show that a table on chain is the count of these files. Options are the receipt's",
                          "bioeth receipt check cardio@1-5f2c9a0e7b13.json cohort.vcf.gz");
    const auto options = std::make_shared<ReceiptOptions>();
    verb.option("receipt", options->receipt, "The receipt").required().shown_as("RECEIPT");
    add_cohort_options(verb, options->cohort);
    verb.action([&context, options] { check_receipt(context, *options); });
}

}  // namespace bioeth::cli
