#include "protocol/holding_messages.hpp"

#include <set>

#include "protocol/attestations.hpp"

namespace bioeth::protocol {
namespace {

using chain::abi_encode;
using chain::AbiValue;
using chain::Address;

constexpr std::string_view kHoldingsRequest = "(bytes32,uint64)";
constexpr std::string_view kHoldings = "(address[],address[],bool,bool,bool,uint32,bool,string)";
constexpr std::string_view kErasures = "(address,(bytes32,address,uint32)[])";
constexpr std::string_view kCopyRequest = "(uint8,bytes32,uint32,uint64,bytes)";
constexpr std::string_view kTableIndex = "(bytes32[],bytes32)";

}  // namespace

Bytes HoldingsRequest::encode() const {
    return abi_encode(kHoldingsRequest, {dataset, block});
}

HoldingsRequest HoldingsRequest::decode(ByteView body) {
    const auto fields = fields_of(kHoldingsRequest, body);
    return {fields[0].as<DatasetId>(), fields[1].number()};
}

Bytes Holdings::encode() const {
    const auto with_outdated = [this](std::vector<Address> contributors) {
        for (const auto& each : outdated) {
            if (std::ranges::count(contributors, each) == 0) contributors.push_back(each);
        }
        return AbiValue::list_of(contributors);
    };
    return abi_encode(kHoldings, {with_outdated(held), with_outdated(lacking), has_files, is_guest, comes_last,
                                  drop_time, is_dropped, kernel});
}

Holdings Holdings::decode(ByteView body) {
    const auto fields = fields_of(kHoldings, body);
    Holdings holdings{fields[0].as_list<Address>(),
                      {},
                      {},
                      fields[2].flag(),
                      fields[3].flag(),
                      fields[4].flag(),
                      fields[5].number(),
                      fields[6].flag(),
                      fields[7].text()};
    const std::set<Address> held{holdings.held.begin(), holdings.held.end()};
    for (const auto& each : fields[1].as_list<Address>())
        (held.contains(each) ? holdings.outdated : holdings.lacking).push_back(each);
    return holdings;
}

Bytes Erasures::encode() const {
    std::vector<AbiValue> listed;
    listed.reserve(done.size());
    for (const auto& [origin, contributor, time] : done) listed.push_back(AbiValue::list({origin, contributor, time}));
    return abi_encode(kErasures, {registry, AbiValue::list(std::move(listed))});
}

Erasures Erasures::decode(ByteView body) {
    const auto fields = fields_of(kErasures, body);
    Erasures erasures{fields[0].as<Address>()};
    for (const auto& each : fields[1].items()) {
        const auto& parts = each.items();
        erasures.done.push_back({parts[0].as<DatasetId>(), parts[1].as<Address>(), parts[2].number()});
    }
    return erasures;
}

Digest CopyRequest::to_sign(const Network& network) const {
    return typed_digest(service_domain(network), "CopyRequest(uint8 kind,bytes32 name,uint32 place,uint64 time)",
                        {static_cast<int>(kind), name, place, time});
}

Bytes CopyRequest::encode() const {
    return abi_encode(kCopyRequest, {static_cast<int>(kind), name, place, time, signature});
}

CopyRequest CopyRequest::decode(ByteView body) {
    const auto fields = fields_of(kCopyRequest, body);
    if (fields[0].number() > static_cast<std::uint64_t>(CopyKind::roster))
        fail(Errc::bad_input, "a copy is of an unknown kind");
    return {static_cast<CopyKind>(fields[0].number()), fields[1].as<Digest>(), fields[2].number(), fields[3].number(),
            fields[4].as<chain::Signature>()};
}

Bytes TableIndex::encode() const {
    return abi_encode(kTableIndex, {AbiValue::list_of(pieces), terms});
}

TableIndex TableIndex::decode(ByteView body) {
    const auto fields = fields_of(kTableIndex, body);
    return {fields[0].as_list<Digest>(), fields[1].as<Digest>()};
}

}  // namespace bioeth::protocol
