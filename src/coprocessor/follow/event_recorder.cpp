#include "coprocessor/follow/event_recorder.hpp"

#include "chain/block_logs.hpp"
#include "coprocessor/follow/operation.hpp"
#include "coprocessor/store/dataset_ledger.hpp"
#include "coprocessor/store/erasure_log.hpp"
#include "coprocessor/store/input_store.hpp"

namespace bioeth::coprocessor {
namespace {

using chain::Address;
using chain::Contract;
using chain::Event;
using protocol::DatasetId;
using protocol::Handle;

constexpr std::string_view kChunkEvent = "ChunkAppended";

Digest topic_of(const Address& account) {
    return Digest::from(chain::abi_encode("(address)", {account}));
}

std::vector<Address> registry_addresses(const protocol::Deployment& deployment) {
    std::vector<Address> addresses;
    for (const auto& registry : deployment.registries.all()) addresses.push_back(registry.address());
    return addresses;
}

/// Anyone can register a name in the earlier registry after the newer has it, and have it emit what they like.
bool is_of_namesake(const protocol::Registries& registries, const Event& event) {
    const auto& earlier = registries.all().front().address();
    return event.log.address == earlier && event.name != "QueryAdmitted" &&
           registries.of(event.fields["dataset"].as<DatasetId>()).address() != earlier;
}

}  // namespace

std::vector<chain::LogFilter> EventRecorder::signs() const {
    // A beacon tells the registry of each upload and query, and has the ACL keep every handle that it stores.
    std::vector<chain::LogFilter> signs{
        {registry_addresses(deployment_)},
        {{deployment_.acl.address()}, {{chain::artifact("ACL").event("Allowed").hash}, {}}}};
    for (const auto& contract : served_) {
        signs[1].topics[1].push_back(topic_of(contract));
        if (!deployment_.is_beacon(contract))
            signs.push_back({{deployment_.executor.address()}, {{}, {topic_of(contract)}}});
    }
    return signs;
}

std::vector<Event> EventRecorder::read(std::span<const chain::BlockHeader> blocks) const {
    std::vector<chain::BlockHeader> suspects;
    std::ranges::copy_if(blocks, std::back_inserter(suspects),
                         [wanted = signs()](const auto& block) { return may_hold(block, wanted); });
    // The host contracts name their caller first.
    chain::LogFilter of_host{{deployment_.executor.address(), deployment_.acl.address()}, {{}, {}}};
    for (const auto& contract : served_) of_host.topics[1].push_back(topic_of(contract));
    chain::LogFilter own{registry_addresses(deployment_)};
    std::vector<const Contract*> contracts{&deployment_.executor, &deployment_.acl};
    for (const auto& registry : deployment_.registries.all()) contracts.push_back(&registry);
    for (const auto& [address, beacon] : deployment_.beacons) {
        own.addresses.push_back(address);
        contracts.push_back(&beacon);
    }

    std::vector<Event> events;
    for (const auto& log : logs_in(deployment_.rpc, suspects, {of_host, own})) {
        const bool is_of_host = std::ranges::count(of_host.addresses, log.address) > 0;
        for (const auto* contract : contracts) {
            auto event = contract->decode(log);
            if (event && (is_of_host ? event->fields.has("caller") : !is_of_namesake(deployment_.registries, *event)))
                events.push_back(std::move(*event));
        }
    }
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
            ErasureLog::note_upload(sql, fields["dataset"].as<DatasetId>(), fields["contributor"].as<Address>(),
                                    log.block);
        } else if (name == "ContributionWithdrawn" || name == "ContributorRemoved") {
            ErasureLog::note_departure(sql, fields["dataset"].as<DatasetId>(), fields["contributor"].as<Address>(),
                                       log.block);
        } else if (name == "CoordinatorChanged") {
            DatasetLedger::note_former_coordinator(sql, fields["dataset"].as<DatasetId>(),
                                                   fields["previous"].as<Address>());
        } else if (name == "VerifyInput") {
            const bool has_dataset = admitted != nullptr && deployment_.is_beacon(fields["caller"].as<Address>());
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
