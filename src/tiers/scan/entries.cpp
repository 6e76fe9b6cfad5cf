#include "tiers/scan/entries.hpp"

#include <map>

namespace bioeth::scan {
namespace {

std::map<Bytes, std::uint64_t> merge(const std::vector<Entry>& entries) {
    std::map<Bytes, std::uint64_t> counts;
    for (const auto& entry : entries) counts[entry.key] += entry.count;
    return counts;
}

/// The numbers below `size`, in an order that only `seed` predicts.
std::vector<std::size_t> permutation(std::size_t size, const Digest& seed) {
    Sha256 hash;
    std::vector<std::pair<Digest, std::size_t>> ranked;
    ranked.reserve(size);
    for (std::size_t i = 0; i < size; ++i) ranked.emplace_back(hash.add(seed).add(big_endian(i, 8)).finish(), i);
    std::ranges::sort(ranked);
    std::vector<std::size_t> order;
    order.reserve(size);
    for (const auto& [rank, i] : ranked) order.push_back(i);
    return order;
}

}  // namespace

std::uint64_t filled_size(std::uint64_t size, std::optional<std::uint64_t> fill_to) {
    if (fill_to && *fill_to < size)
        fail(Errc::bad_input, "--pad-to {} is below this upload's {} entries", *fill_to, size);
    const auto padded = std::max<std::uint64_t>(fill_to.value_or(size), 1);
    if (padded > kMostEntries) {
        fail(Errc::bad_input, "a scan tier takes at most {} entries from a hospital, not {}; use the packed tier",
             kMostEntries, padded);
    }
    return padded;
}

std::vector<Entry> arrange_shuffled(const std::vector<Entry>& entries, std::size_t key_bytes,
                                    std::optional<std::uint64_t> fill_to, const Digest& seed) {
    const auto counts = merge(entries);
    std::vector<Entry> arranged(filled_size(counts.size(), fill_to), {Bytes(key_bytes, 0xff), 0});
    const auto order = permutation(arranged.size(), seed);
    auto place = order.begin();
    for (const auto& [key, count] : counts) arranged[*place++] = {key, count};
    return arranged;
}

std::vector<Entry> arrange_in_slots(const std::vector<Entry>& entries, const std::vector<Bytes>& slot_keys,
                                    std::optional<std::uint64_t> fill_to, const Digest& seed) {
    auto counts = merge(entries);
    for (const auto& [key, count] : counts) {
        if (!std::ranges::binary_search(slot_keys, key)) {
            fail(Errc::bad_input, "the dataset's slots on chain do not cover its dictionary; ask its coordinator");
        }
    }
    const auto size = filled_size(counts.size(), fill_to);
    if (size > slot_keys.size())
        fail(Errc::bad_input, "--pad-to {} is above the dataset's {} slots", size, slot_keys.size());
    for (const auto slot : permutation(slot_keys.size(), seed)) {
        if (counts.size() == size) break;
        counts.try_emplace(slot_keys[slot], 0);
    }
    std::vector<Entry> arranged;
    arranged.reserve(size);
    for (const auto& [key, count] : counts) arranged.push_back({key, count});
    return arranged;
}

}  // namespace bioeth::scan
