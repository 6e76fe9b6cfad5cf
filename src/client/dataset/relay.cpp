#include "client/dataset/relay.hpp"

#include <thread>

#include "client/dataset/tier.hpp"

namespace bioeth::client {
namespace {

RelayOptions options_of(const Session& session, const RelayRequest& request) {
    RelayOptions options{.cancel_stale = request.cancel_stale};
    for (const auto& name : request.names) {
        const auto dataset = find_current_version(session, name);
        if (dataset.tier == nullptr || !dataset.tier->facts.scans_on_chain) {
            fail(Errc::bad_input, "{} is not on {}, so its queries need no relay", dataset.name,
                 list_names(session.tiers(), &TierFacts::scans_on_chain, "or"));
        }
        options.datasets.insert({dataset.version.line, find_dataset(session, name).version.line});
    }
    return options;
}

/// One for each contract whose queries take many transactions.
std::map<chain::Address, RelayRound> relays_of(const Session& session, const RelayOptions& options) {
    std::map<chain::Address, RelayRound> relays;
    for (const auto* tier : session.tiers()) {
        for (const auto& [address, beacon] : session.chain().beacons) {
            if (tier->facts.scans_on_chain && tier->works_on(beacon))
                relays.try_emplace(address, tier->relay(session, beacon, options));
        }
    }
    return relays;
}

}  // namespace

RelayTally run_relay(const Session& session, const RelayRequest& request, const std::function<bool()>& should_stop) {
    const auto& notify = session.notify();
    const auto options = options_of(session, request);
    const auto relays = relays_of(session, options);
    if (!request.once) notify(fmt::format("relaying as {}; Ctrl-C stops", checksummed(session.address())));

    RelayTally tally;
    bool in_outage = false;
    while (!should_stop()) {
        try {
            bool busy = false;
            for (const auto& [contract, run_round] : relays) busy = run_round(tally) || busy;
            if (std::exchange(in_outage, false)) notify("the chain is back");
            if (busy) continue;
        } catch (const Error& error) {
            if (request.once || error.code() != Errc::unreachable) throw;
            if (!std::exchange(in_outage, true)) notify(fmt::format("warning: {}; waiting for it", error.what()));
        }
        if (request.once) break;
        std::this_thread::sleep_for(std::chrono::seconds{1});
    }
    return tally;
}

}  // namespace bioeth::client
