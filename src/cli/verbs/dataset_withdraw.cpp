#include "cli/options/connect.hpp"
#include "cli/verbs/dataset_verbs.hpp"
#include "client/publish/withdrawal.hpp"
#include "core/text.hpp"

namespace bioeth::cli {
namespace {

struct WithdrawOptions {
    std::string name;
    bool is_sure = false;
    bool print_unsigned = false;
};

void confirm_stop(const client::Withdrawal& withdrawal, bool is_sure) {
    std::vector<std::string> labels;
    for (const auto& version : withdrawal.stopped) labels.push_back(version.label());
    warn(fmt::format(
        "this stops {} for good, for every researcher, and coprocessors erase your table. Whoever has asked "
        "before and asks a version without you learns your counts, as far as its noise and floor allow",
        join(labels, " and ")));
    if (!is_sure && !is_confirmed("Withdraw?"))
        fail(Errc::bad_input, "nothing was sent; answer at a terminal, or pass --yes");
}

void withdraw(const Context& context, const WithdrawOptions& options) {
    const auto session = connect(context);
    const auto& home = session.home();
    // Before the lock, the call is the same whoever is to send it.
    const bool is_for_anyone = options.print_unsigned && !home.has_account(session.account());
    const auto hospital = is_for_anyone ? chain::Address{} : home.address_of(session.account());
    const auto withdrawal = client::Withdrawal::plan(session, options.name, hospital);
    if (options.print_unsigned) return print_calls(context, session, withdrawal.acts);
    if (withdrawal.acts.empty()) {
        note("you have withdrawn already");
    } else if (!withdrawal.stopped.empty()) {
        confirm_stop(withdrawal, options.is_sure);
    }
    perform_and_print(context, session, find_dataset(session, options.name), withdrawal.acts, [&] {
        withdrawal.require_obeyed(session);
        note(fmt::format("`bioeth dataset show {}` says when each coprocessor has erased your table", options.name));
    });
}

}  // namespace

void add_dataset_withdraw(Command dataset, const Context& context) {
    auto verb = dataset.verb("withdraw", "Take your own table back. After the lock, that stops the dataset",
                             "bioeth dataset withdraw cardio --as hospital-1");
    const auto options = std::make_shared<WithdrawOptions>();
    verb.option("name", options->name, "The dataset, or NAME@2 to stay out of that open version alone")
        .required()
        .shown_as("NAME");
    verb.flag("--yes", options->is_sure, "Do not ask before it stops a locked or finalized dataset");
    verb.flag("--unsigned", options->print_unsigned, "Print the call for a multisig or timelock, and send nothing");
    verb.action([&context, options] { withdraw(context, *options); });
}

}  // namespace bioeth::cli
