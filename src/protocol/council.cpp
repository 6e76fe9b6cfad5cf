#include "protocol/council.hpp"

namespace bioeth::protocol {

Epoch Council::epoch(std::uint64_t number, chain::BlockNumber at) const {
    const auto record = read("getEpoch", {number}, at);
    const auto planned = Committee::from_abi(record["committee"]);
    Epoch epoch{
        record["number"].number(),         record["plan"].as<Digest>(), record["enacted"].number(), planned, planned,
        record["shares"].as_list<Digest>()};
    const auto& moves = record["moves"].items();
    auto& [tolerated, parties, quorum, coprocessors] = epoch.committee;
    if (moves.size() != parties.size() + coprocessors.size() || epoch.shares.size() != parties.size() ||
        epoch.number == 0 || (number != 0 && epoch.number != number))
        fail(Errc::unreachable, "the contract at {} is not a council", checksummed(address()));
    for (std::size_t seat = 0; seat < moves.size(); ++seat) {
        if (moves[seat].bytes().empty()) continue;
        if (seat < parties.size()) {
            parties[seat].url = urls_in(moves[seat].text()).front();
        } else {
            coprocessors[seat - parties.size()].urls = urls_in(moves[seat].text());
        }
    }
    return epoch;
}

Epoch Council::epoch_at(std::uint64_t block, Epoch later, chain::BlockNumber at) const {
    while (later.number > 1 && later.block > block) later = epoch(later.number - 1, at);
    return later;
}

PlanRecord Council::plan(const Digest& id, chain::BlockNumber at) const {
    const auto record = read("getPlan", {id}, at);
    return {record["expiry"].number(), record["cancelled"].number(), record["enacted"].number(),
            Committee::from_abi(record["committee"])};
}

}  // namespace bioeth::protocol
