#include "client/dataset/relay.hpp"

#include <atomic>
#include <csignal>
#include <nlohmann/json.hpp>

#include "cli/options/connect.hpp"
#include "cli/verbs/verbs.hpp"

namespace bioeth::cli {
namespace {

std::atomic<bool> stop_requested = false;

/// The first signal lets the round end, so that the tally is whole. A second ends the program at once.
void request_stop(int signal) {
    stop_requested = true;
    (void)std::signal(signal, SIG_DFL);
}

struct RelayArguments : client::RelayRequest {
    bool any_dataset = false;
};

void relay(const Context& context, const RelayArguments& request) {
    if (request.names.empty() && !request.any_dataset)
        fail(Errc::bad_input,
             "name the datasets to serve, or pass --any-dataset to pay the gas of anyone's queries on any");
    const auto session = connect(context);
    // Asking for a password comes first, while Ctrl-C still ends the program.
    (void)session.sender();
    for (const int signal : {SIGINT, SIGTERM}) (void)std::signal(signal, request_stop);
    const auto tally = run_relay(session, request, [] { return stop_requested.load(); });
    context.print({{"finished", tally.finished},
                   {"cancelled", tally.cancelled},
                   {"transactions", tally.transactions},
                   {"gas", tally.gas}},
                  fmt::format("queries finished: {}; cancelled: {}; transactions: {}; gas: {}", tally.finished,
                              tally.cancelled, tally.transactions, tally.gas));
}

}  // namespace

void add_relay_verb(Command program, const Context& context) {
    auto verb = program.verb("relay", "Finish other people's queries on t3, t4 and t5, at this account's expense",
                             "bioeth relay cardio --cancel-stale --as outsider");
    const auto arguments = std::make_shared<RelayArguments>();
    verb.option("names", arguments->names, "Datasets to serve").shown_as("NAME");
    verb.flag("--any-dataset", arguments->any_dataset, "With no name, serve them all, those of strangers too");
    verb.flag("--once", arguments->once, "Stop when nothing is left to do, in place of watching for more");
    verb.flag("--cancel-stale", arguments->cancel_stale,
              "Cancel queries left open for 50,400 blocks, in place of finishing them");
    verb.action([&context, arguments] { relay(context, *arguments); });
}

}  // namespace bioeth::cli
