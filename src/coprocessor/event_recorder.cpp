#include "coprocessor/event_recorder.hpp"

#include "coprocessor/dataset_ledger.hpp"
#include "coprocessor/input_store.hpp"
#include "coprocessor/operation.hpp"

namespace bioeth::coprocessor {
namespace {

using chain::Address;
using chain::Contract;
using chain::Event;
using protocol::DatasetId;
using protocol::Handle;

constexpr std::string_view kChunkEvent = "ChunkAppended";

void append_events(std::vector<Event>& events, const chain::Rpc& rpc, const std::vector<const Contract*>& contracts,
                   chain::LogFilter filter) {
    for (const auto* contract : contracts) filter.addresses.push_back(contract->address());
    for (const auto& log : rpc.logs(filter)) {
        for (const auto* contract : contracts) {
            if (auto event = contract->decode(log)) events.push_back(std::move(*event));
        }
    }
}

}  // namespace

std::vector<Event> EventRecorder::read(std::uint64_t first_block, std::uint64_t last_block) const {
    // The host contracts name their caller first. Leaving strangers' events with the node keeps them from costing us.
    std::vector<Digest> callers;
    callers.reserve(served_.size());
    for (const auto& contract : served_) callers.push_back(Digest::from(chain::abi_encode("(address)", {contract})));
    std::vector<Event> events;
    append_events(events, deployment_.rpc, {&deployment_.executor, &deployment_.acl},
                  {{}, {{}, callers}, first_block, last_block});
    std::erase_if(events, [](const Event& event) { return !event.fields.has("caller"); });

    std::vector own{&deployment_.registry};
    for (const auto& [name, beacon] : deployment_.beacons) own.push_back(&beacon);
    append_events(events, deployment_.rpc, own, {{}, {}, first_block, last_block});
    std::ranges::sort(events, {}, [](const Event& event) { return std::pair{event.log.block, event.log.index}; });
    return events;
}

void EventRecorder::record_release(Connection& sql, const Event& event) {
    const auto& [name, fields, log] = event;
    if (name == "Allowed" && fields["account"].bytes() != fields["caller"].bytes()) {
        sql.run(
            "INSERT INTO releases VALUES ($1, $2, $3, $4)"
            " ON CONFLICT (handle) DO UPDATE SET contract = $3, dataset = $4 WHERE releases.contract IS NULL",
            {fields["handle"].bytes(), log.block, fields["caller"].bytes(), DatasetId{}});
    } else if (fields.has("resultHandle")) {
        sql.run("UPDATE releases SET dataset = $3 WHERE handle = $1 AND contract = $2",
                {fields["resultHandle"].bytes(), log.address, fields["dataset"].bytes()});
    }
}

void EventRecorder::record(Connection& sql, const std::vector<Event>& events) const {
    const auto is_beacon = [&](const Address& contract) {
        return std::ranges::any_of(deployment_.beacons,
                                   [&](const auto& each) { return each.second.address() == contract; });
    };
    std::set<DatasetId> changed;
    // A beacon admits a chunk or a query just before it takes the inputs, and calls nobody else in between.
    const Event* admitted = nullptr;
    for (const auto& event : events) {
        const auto& [name, fields, log] = event;
        if (fields.has("dataset")) changed.insert(fields["dataset"].as<DatasetId>());
        record_release(sql, event);
        if (name == kChunkEvent || name == "QueryAdmitted") {
            admitted = &event;
        } else if (name == "UploadStarted") {
            InputStore::void_entries(sql, fields["dataset"].as<DatasetId>(), fields["contributor"].as<Address>());
        } else if (name == "VerifyInput") {
            const bool has_dataset = admitted != nullptr && is_beacon(fields["caller"].as<Address>());
            InputStore::record_use(
                sql, {fields["inputHandle"].as<Handle>(),
                      has_dataset ? admitted->fields["dataset"].as<DatasetId>() : DatasetId{},
                      fields["userAddress"].as<Address>(), log.block, has_dataset && admitted->name == kChunkEvent});
        } else if (const auto defined = Operation::of(event)) {
            const auto data = defined->second.encode();
            sql.run("INSERT INTO operations VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
                    {defined->first, sha256(data), data});
        }
    }
    for (const auto& dataset : changed) DatasetLedger::touch(sql, dataset);
}

}  // namespace bioeth::coprocessor
