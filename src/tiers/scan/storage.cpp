#include "tiers/scan/storage.hpp"

#include "core/reason.hpp"

namespace bioeth::scan {
namespace {

using chain::AbiValue;
using protocol::DatasetId;

/// At 23,000 gas a key, this many stay well within one transaction. Where a slot costs more, fewer are sent.
constexpr std::size_t kKeysDeclaredAtOnce = 400;
constexpr std::size_t kKeysReadAtOnce = 2000;
constexpr std::size_t kWordBytes = 32;
/// As MAX_ADDS and MAX_CHUNKS of SlotBeacon.
constexpr std::uint64_t kMostAdditions = 159;
constexpr std::uint64_t kMostChunks = 39;

Bytes word_of(const Bytes& key) {
    Bytes word(kWordBytes - key.size());
    append(word, key);
    return word;
}

std::vector<Bytes> read_slot_keys(const Beacon& beacon, const DatasetId& dataset, const Shape& shape) {
    const auto is_declared = [&](chain::BlockNumber at) {
        const auto slots = beacon.contract.read("getSlots", {dataset}, at);
        return slots["count"].number() > 0 && slots["declared"].number() == slots["count"].number();
    };
    if (!is_declared({})) fail(Reason::slots_undeclared);
    // Other keys in the same slots would make these counts another variant's.
    if (!is_declared(beacon.deployment.confirmed_block()))
        fail(Reason::not_confirmed, "the dataset's list of slots", beacon.deployment.network.confirmations);
    const auto slots = beacon.contract.read("getSlots", {dataset});
    std::vector<Bytes> keys;
    for (std::uint64_t first = 0; first < slots["count"].number(); first += kKeysReadAtOnce) {
        const auto words = beacon.contract.read("getSlotKeys", {dataset, first, kKeysReadAtOnce});
        for (const auto& word : words.items())
            keys.push_back(to_bytes(ByteView{word.bytes()}.last(shape.key_bits / 8)));
    }
    return keys;
}

/// The tag is public, so it is keyed: a plain hash would let anyone test a guess at a hospital's counts.
Digest tag_of(const chain::SigningKey& key, const Digest& seed, const std::vector<Entry>& entries) {
    Sha256 hash;
    hash.add(seed);
    for (const auto& entry : entries) hash.add_framed(entry.key).add(big_endian(entry.count, 8));
    return key.fingerprint("bioeth.scan.tag.v1", hash.finish());
}

/// How many entries of the upload with this tag are on chain. Nothing if it is not the sender's current upload.
std::optional<std::uint64_t> received_of(const Beacon& beacon, const DatasetId& dataset, const Digest& tag) {
    const auto upload = beacon.contract.read("getUpload", {dataset, beacon.sender.address()});
    const auto seat =
        beacon.deployment.registries.of(dataset).read("getContributor", {dataset, beacon.sender.address()});
    if (upload["tag"].as<Digest>() != tag || upload["revision"].number() != seat["revision"].number())
        return std::nullopt;
    return upload["received"].number();
}

/// The last three arguments of `appendContributorChunk`: the keys' handles or slots, the counts' handles, and the
/// proof.
std::vector<AbiValue> encrypt_chunk(const Shape& shape, std::span<const Entry> chunk,
                                    const std::vector<Bytes>& slot_keys, const Encrypt& encrypt) {
    std::vector<Bytes> values;
    for (const auto& entry : chunk) {
        if (!shape.slotted) values.push_back(entry.key);
        values.push_back(big_endian(entry.count, shape.count_bits / 8));
    }
    const auto inputs = encrypt(values);
    ensure(inputs.handles.size() == values.size(), "every value has a handle");
    std::vector<AbiValue> places;
    std::vector<AbiValue> counts;
    auto handle = inputs.handles.begin();
    for (const auto& entry : chunk) {
        if (shape.slotted) {
            places.emplace_back(std::ranges::lower_bound(slot_keys, entry.key) - slot_keys.begin());
        } else {
            places.emplace_back(*handle++);
        }
        counts.emplace_back(*handle++);
    }
    return {AbiValue::list(std::move(places)), AbiValue::list(std::move(counts)), inputs.proof};
}

}  // namespace

Receipts create_storage(const Beacon& beacon, const DatasetId& dataset, const Shape& shape,
                        const std::vector<Bytes>& slot_keys, const OnProgress& on_progress) {
    const auto& contract = beacon.contract;
    Receipts receipts;
    if (contract.read("getShape", {dataset})["keyBits"].number() == 0) {
        const std::uint64_t counts_or_slots = shape.slotted ? slot_keys.size() : shape.count_bits;
        receipts.push_back(beacon.sender.send(contract.call(
            "createDatasetStorage", {dataset, shape.key_bits, counts_or_slots, shape.upload_chunk_size()})));
    }
    if (!shape.slotted) return receipts;
    const auto declared = [&] { return contract.read("getSlots", {dataset})["declared"].number(); };
    for (auto next = declared(); next < slot_keys.size();) {
        const auto declare = [&](std::uint64_t count) {
            std::vector<AbiValue> words;
            for (const auto& key : std::span{slot_keys}.subspan(next, count)) words.emplace_back(word_of(key));
            return contract.call("declareSlots", {dataset, AbiValue::list(std::move(words))});
        };
        receipts.push_back(
            beacon.sender.send_what_fits(std::min(kKeysDeclaredAtOnce, slot_keys.size() - next), declare));
        next = declared();
        on_progress(next, slot_keys.size());
    }
    return receipts;
}

void check_shape(const Beacon& beacon, const DatasetId& dataset, const Shape& shape) {
    const auto stored = beacon.contract.read("getShape", {dataset});
    const auto key_bits = stored["keyBits"].number();
    const auto count_bits = stored["countBits"].number();
    if (key_bits != shape.key_bits || count_bits != shape.count_bits) {
        fail(Reason::shape_mismatch,
             fmt::format("the dataset stores keys of {} bits and counts of {}", key_bits, count_bits),
             fmt::format("panel and tier need {} and {}", shape.key_bits, shape.count_bits));
    }
}

Receipts upload(const Beacon& beacon, const DatasetId& dataset, const Shape& shape, const std::vector<Entry>& entries,
                std::optional<std::uint64_t> fill_to, const Encrypt& encrypt, const OnProgress& on_progress,
                const NameRoster& name_roster) {
    check_shape(beacon, dataset, shape);
    const auto& contract = beacon.contract;
    const auto seed = beacon.sender.key().fingerprint(
        "bioeth.scan.order.v1", chain::abi_encode("(address,bytes32)", {contract.address(), dataset}));
    const auto slot_keys = shape.slotted ? read_slot_keys(beacon, dataset, shape) : std::vector<Bytes>{};
    const auto arranged = shape.slotted ? arrange_in_slots(entries, slot_keys, fill_to, seed)
                                        : arrange_shuffled(entries, shape.key_bits / 8, fill_to, seed);
    auto tag = tag_of(beacon.sender.key(), seed, arranged);
    // An upload that was begun with no roster is paid for in part, and is finished as it is.
    if (received_of(beacon, dataset, tag).value_or(arranged.size()) == arranged.size()) tag = name_roster(tag);
    const auto chunk_size = contract.read("getShape", {dataset})["uploadChunkSize"].number();

    Receipts receipts;
    const auto received = received_of(beacon, dataset, tag);
    auto next = received.value_or(0);
    on_progress(next, arranged.size());
    while (next < arranged.size()) {
        const auto chunk = std::span{arranged}.subspan(next, std::min(chunk_size, arranged.size() - next));
        std::vector<AbiValue> arguments{dataset, tag, next};
        std::ranges::move(encrypt_chunk(shape, chunk, slot_keys, encrypt), std::back_inserter(arguments));
        // Beginning voids an earlier upload, so it waits until encrypting is known to work.
        if (!received && next == 0)
            receipts.push_back(beacon.sender.send(contract.call("beginUpload", {dataset, tag, arranged.size()})));
        receipts.push_back(beacon.sender.send(contract.call("appendContributorChunk", std::move(arguments))));
        next += chunk.size();
        on_progress(next, arranged.size());
    }
    return receipts;
}

Receipts aggregate(const Beacon& beacon, const DatasetId& dataset, const OnProgress& on_progress) {
    const auto contributors = beacon.deployment.registries.read(dataset).fields["completeContributors"].number();
    Receipts receipts;
    while (true) {
        const auto slots = beacon.contract.read("getSlots", {dataset});
        if (slots["summed"].flag()) return receipts;
        on_progress(slots["summedContributors"].number(), contributors);
        receipts.push_back(beacon.sender.send_what_fits(kMostChunks, [&](std::uint64_t chunks) {
            return beacon.contract.call("aggregateUploads", {dataset, chunks});
        }));
    }
}

std::vector<chain::Call> aggregation_calls(const protocol::Deployment& deployment, const chain::Contract& beacon,
                                           const DatasetId& dataset) {
    const auto slots = beacon.read("getSlots", {dataset});
    const auto chunk_size = beacon.read("getShape", {dataset})["uploadChunkSize"].number();
    const auto contributors =
        deployment.registries.of(dataset).read("getCompleteContributors", {dataset}).as_list<chain::Address>();

    std::vector<chain::Call> calls;
    std::uint64_t additions = 0;
    std::uint64_t chunks = 0;
    auto next = slots["summedChunks"].number() * chunk_size;
    for (auto i = slots["summedContributors"].number(); i < contributors.size(); ++i, next = 0) {
        const auto entries = beacon.read("getUpload", {dataset, contributors[i]})["entries"].number();
        for (; next < entries; next += chunk_size) {
            const auto size = std::min(chunk_size, entries - next);
            if (calls.empty() || chunks == kMostChunks || additions + size > kMostAdditions) {
                calls.push_back(beacon.call("aggregateUploads", {dataset, UINT32_MAX}));
                additions = chunks = 0;
            }
            additions += size;
            ++chunks;
        }
    }
    return calls;
}

}  // namespace bioeth::scan
