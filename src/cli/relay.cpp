#include "scan/relay.hpp"

#include <atomic>
#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "cli/connect.hpp"
#include "cli/verbs.hpp"
#include "client/dataset.hpp"

namespace bioeth::cli {
namespace {

struct RelayArguments {
    std::vector<std::string> names;
    bool once = false;
    bool cancel_stale = false;
};

std::atomic<bool> stop_requested = false;

/// The first signal lets the round end, so that the tally is whole. A second ends the program at once.
void request_stop(int signal) {
    stop_requested = true;
    (void)std::signal(signal, SIG_DFL);
}

scan::RelayOptions options_of(const client::Session& session, const RelayArguments& arguments) {
    scan::RelayOptions options{.cancel_stale = arguments.cancel_stale};
    for (const auto& name : arguments.names) {
        const auto dataset = find_dataset(session, name);
        if (dataset.beacon != session.chain().entry_beacon.address() &&
            dataset.beacon != session.chain().slot_beacon.address()) {
            fail(Errc::bad_input, "{} is not on t3, t4 or t5, so its queries need no relay", dataset.name);
        }
        options.datasets.insert(dataset.id);
    }
    return options;
}

void relay(const Context& context, const RelayArguments& arguments) {
    const auto session = connect(context);
    const auto& chain = session.chain();
    const auto options = options_of(session, arguments);
    if (options.datasets.empty()) warn("no dataset is named, so this account pays for anyone's queries on any");
    scan::Relay entries{{chain, chain.entry_beacon, session.sender()}, options, note};
    scan::Relay slots{{chain, chain.slot_beacon, session.sender()}, options, note};
    for (const int signal : {SIGINT, SIGTERM}) (void)std::signal(signal, request_stop);
    if (!arguments.once) note(fmt::format("relaying as {}; Ctrl-C stops", checksummed(session.address())));

    scan::RelayTally tally;
    bool in_outage = false;
    while (!stop_requested) {
        try {
            const bool advanced = entries.run_round(tally);
            const bool busy = slots.run_round(tally) || advanced;
            if (std::exchange(in_outage, false)) note("the chain is back");
            if (busy) continue;
        } catch (const Error& error) {
            if (arguments.once || error.code() != Errc::unreachable) throw;
            if (!std::exchange(in_outage, true)) warn(fmt::format("{}; waiting for it", error.what()));
        }
        if (arguments.once) break;
        std::this_thread::sleep_for(std::chrono::seconds{1});
    }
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
    verb.option("names", arguments->names, "Datasets to serve; all by default").shown_as("NAME");
    verb.flag("--once", arguments->once, "Stop when nothing is left to do, in place of watching for more");
    verb.flag("--cancel-stale", arguments->cancel_stale,
              "Cancel queries left open for 50,400 blocks, in place of finishing them");
    verb.action([&context, arguments] { relay(context, *arguments); });
}

}  // namespace bioeth::cli
