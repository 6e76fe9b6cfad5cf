#include "gas_rig/gas_rig.hpp"

#include <nlohmann/json.hpp>

#include "client/operate/deployer.hpp"
#include "protocol/attestations.hpp"
#include "protocol/refusals.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

using chain::AbiValue;
using protocol::DatasetId;

/// Late enough for a query to be backdated until it is stale.
constexpr std::uint64_t kFirstBlock = 100'000;

void ignore_progress(std::uint64_t /*done*/, std::uint64_t /*total*/) {}

Digest random_digest() {
    return Digest::from(random_bytes(sizeof(Digest)));
}

}  // namespace

std::uint64_t gas_of(const scan::Receipts& receipts) {
    std::uint64_t gas = 0;
    for (const auto& receipt : receipts) gas += receipt.gas;
    return gas;
}

GasRig::GasRig() {
    std::vector<chain::SigningKey> keys;
    std::vector<chain::Address> accounts;
    while (keys.size() < 2 + kHospitals) accounts.push_back(keys.emplace_back(chain::SigningKey::generate()).address());
    devnet::create_chain(folder_.path() / "chain", accounts);
    const auto genesis_path = folder_.path() / "chain/genesis.json";
    auto genesis = Json::parse(read_file(genesis_path));
    genesis["number"] = fmt::format("{:#x}", kFirstBlock);
    write_file(genesis_path, bytes_of(genesis.dump()));
    server_.start(node_.emplace(folder_.path() / "chain").application());

    const auto rpc = protocol::node_at(server_.url());
    protocol::Network network{.rpc = server_.url(), .chain_id = rpc.chain_id()};
    for (auto& key : keys) {
        const auto lock_file = folder_.path() / key.address().hex();
        senders_.emplace_back(rpc, network.chain_id, std::move(key), lock_file, 0);
    }
    protocol::Epoch first{.as_planned = {1, {}, 1, {{signer_.address(), {network.rpc}}}}};
    for (const auto& account : std::span{accounts}.first(4)) {
        first.as_planned.parties.push_back({account, account, network.rpc});
        first.shares.push_back(random_digest());
    }
    list_operators(network, first);
    network.contracts =
        client::deploy_contracts(client::sending_by(coordinator()), coordinator().address(),
                                 {network.chain_id, random_digest(), first}, tiers::all(), [](const auto&) {});
    deployment_.emplace(network);
}

scan::Beacon GasRig::beacon(const scan::Shape& shape, const chain::Sender& sender) const {
    return {chain(), shape.slotted ? chain().beacon("SlotBeacon") : chain().beacon("EntryBeacon"), sender};
}

Bytes GasRig::proof_of(const std::vector<protocol::Handle>& handles, const chain::Contract& beacon,
                       const chain::Sender& sender) const {
    return protocol::input_proof(
        handles, {signer_.sign(input_attestation(chain().network, {beacon.address(), sender.address()}, handles))});
}

scan::Encrypt GasRig::attester(const chain::Contract& beacon, const chain::Sender& sender) const {
    return [this, &beacon, &sender](const std::vector<Bytes>& values) {
        std::vector<protocol::Handle> handles;
        handles.reserve(values.size());
        for (const auto& value : values) {
            handles.push_back(input_handle(random_digest(), handles.size(), chain().network.chain_id,
                                           protocol::type_with_bits(8 * value.size())));
        }
        return scan::Inputs{handles, proof_of(handles, beacon, sender)};
    };
}

std::vector<scan::Entry> GasRig::entries(const scan::Shape& shape, std::uint64_t size) {
    std::vector<scan::Entry> made;
    for (std::uint64_t key = 1; key <= size; ++key) made.push_back({big_endian(key, shape.key_bits / 8), key});
    return made;
}

DatasetId GasRig::register_dataset(const chain::Contract& beacon, std::size_t hospitals, Life& life) {
    const auto name = fmt::format("dataset-{}", ++datasets_);
    const auto& registry = chain().registries.newest();
    const auto manifest =
        AbiValue::list({random_digest(), "bioeth:sha256:" + to_hex(random_digest()), random_digest()});
    life.shell = {coordinator().send(registry.call(
        "createDatasetShell", {name, beacon.address(), manifest, AbiValue::list({1000, kHospitals, 1, 0, 0}),
                               AbiValue::list({0, 0, 0}), DatasetId{}, DatasetId{}}))};
    const auto dataset = protocol::dataset_id(name);
    for (std::size_t i = 0; i < hospitals; ++i) {
        life.approvals.push_back(
            coordinator().send(registry.call("approveContributor", {dataset, hospital(i).address()})));
    }
    return dataset;
}

void GasRig::lock(const DatasetId& dataset, Life& life) const {
    life.lock = {coordinator().send(chain().registries.newest().call("lockContributors", {dataset}))};
}

void GasRig::open_to_researcher(const chain::Contract& beacon, const DatasetId& dataset, Life& life) const {
    life.finalize = {coordinator().send(beacon.call("finalizeDataset", {dataset}))};
    life.grant = {
        coordinator().send(chain().registries.newest().call("grantQueryAccess", {dataset, researcher().address()}))};
}

DatasetId GasRig::create(const scan::Shape& shape, std::size_t hospitals, std::uint64_t slots, Life& life) {
    const auto governed = beacon(shape, coordinator());
    const auto dataset = register_dataset(governed.contract, hospitals, life);
    std::vector<Bytes> keys;
    for (const auto& entry : entries(shape, slots)) keys.push_back(entry.key);
    life.storage = scan::create_storage(governed, dataset, shape, keys, ignore_progress);
    return dataset;
}

DatasetId GasRig::publish(const scan::Shape& shape, const std::vector<std::uint64_t>& sizes, std::uint64_t slots,
                          Life& life) {
    const auto dataset = create(shape, sizes.size(), slots, life);
    const auto governed = beacon(shape, coordinator());
    for (std::size_t i = 0; i < sizes.size(); ++i) {
        const auto sent = scan::upload(beacon(shape, hospital(i)), dataset, shape, entries(shape, sizes[i]), {},
                                       attester(governed.contract, hospital(i)), ignore_progress, std::identity{});
        life.uploads.insert(life.uploads.end(), sent.begin(), sent.end());
    }
    lock(dataset, life);
    if (shape.slotted) life.aggregation = scan::aggregate(governed, dataset, ignore_progress);
    open_to_researcher(governed.contract, dataset, life);
    return dataset;
}

std::uint64_t GasRig::start_query(const scan::Shape& shape, const DatasetId& dataset, Life& life) const {
    const auto asking = beacon(shape, researcher());
    return scan::create_query(asking, dataset,
                              attester(asking.contract, researcher())({big_endian(1, shape.key_bits / 8)}), life.query);
}

void GasRig::backdate(std::uint64_t query_id, std::uint64_t created_block) const {
    // EntryBeacon's queries are its fifth variable. A query's second word holds its stage, block and requester.
    constexpr std::uint64_t kQueriesSlot = 4;
    constexpr std::ptrdiff_t kBlockOffset = 4;
    auto slot = keccak256(chain::abi_encode("(uint256,uint256)", {query_id, kQueriesSlot}));
    for (auto byte = slot.bytes.rbegin(); ++*byte == 0;) ++byte;
    const auto beacon = chain().beacon("EntryBeacon").address().hex();
    auto word = from_hex(chain().rpc.request("eth_getStorageAt", {beacon, slot.hex(), "latest"}).get<std::string>());
    std::ranges::copy(big_endian(created_block, 8), word.begin() + kBlockOffset);
    (void)chain().rpc.request("anvil_setStorageAt", {beacon, slot.hex(), to_hex0x(word)});
    ensure(chain().beacon("EntryBeacon").read("getQuery", {query_id})["createdBlock"].number() == created_block,
           "the storage layout is as assumed");
}

Life GasRig::live(const scan::Shape& shape, const std::vector<std::uint64_t>& sizes, std::uint64_t slots) {
    Life life;
    const auto query_id = start_query(shape, publish(shape, sizes, slots, life), life);
    scan::finish_query(beacon(shape, researcher()), query_id, life.query, ignore_progress);
    return life;
}

Life GasRig::live_packed(std::size_t hospitals, std::uint64_t cells) {
    Life life;
    const auto& packed = chain().beacon("PackedBeacon");
    const auto& network = chain().network;
    const auto dataset = register_dataset(packed, hospitals, life);
    life.storage = {coordinator().send(packed.call("createDatasetStorage", {dataset, cells, 20, 16}))};
    for (std::size_t i = 0; i < hospitals; ++i) {
        const auto table = random_digest();
        const auto signature =
            signer_.sign(table_attestation(network, {packed.address(), dataset, hospital(i).address()}, table));
        life.uploads.push_back(
            hospital(i).send(packed.call("submitTable", {dataset, table, AbiValue::list({signature})})));
    }
    lock(dataset, life);
    open_to_researcher(packed, dataset, life);
    const auto index = input_handle(random_digest(), 0, network.chain_id, protocol::ValueType::u32);
    const auto answer = answer_handle(network, packed.address(), dataset,
                                      chain().table_shape(packed.address(), dataset).commitment, index);
    life.query = {researcher().send(
        packed.call("query", {dataset, index, answer, proof_of({index, answer}, packed, researcher())}))};
    return life;
}

}  // namespace bioeth::test
