#pragma once

#include <optional>

#include "core/hash.hpp"

namespace bioeth::scan {

/// Of one hospital. A query scans every entry, so this many already cost thousands of transactions.
constexpr std::uint64_t kMostEntries = 1 << 20;

/// T5 publishes a key for every cell, and every query scans them all.
constexpr std::uint64_t kMostSlots = 1 << 16;

/// A cell's count in the clear. It stays on the hospital's machine.
struct Entry {
    /// Big-endian, at the dataset's key width.
    Bytes key;
    std::uint64_t count = 0;

    bool operator==(const Entry&) const = default;
};

/// How many entries an upload of `size` shows. Errc::bad_input for a `fill_to` below that, or for too many.
[[nodiscard]] std::uint64_t filled_size(std::uint64_t size, std::optional<std::uint64_t> fill_to);

// Both arrangements sum entries with the same key, since a scan keeps only a hospital's last match. They add entries
// that count nothing up to `fill_to`, or to one, and fail with Errc::bad_input when there are more than `fill_to`.
// `seed` is a secret of the hospital's. The same seed gives the same result, which is what lets an upload resume.

/// For T3 and T4: shuffled, and padded with the all-ones key that no cell has.
[[nodiscard]] std::vector<Entry> arrange_shuffled(const std::vector<Entry>& entries, std::size_t key_bytes,
                                                  std::optional<std::uint64_t> fill_to, const Digest& seed);

/// For T5: in the order of `slot_keys`, which ascend, and padded with slots that the hospital has no carriers in.
/// The seed ranks those whatever the counts, so a later upload gives away no more than what has changed.
[[nodiscard]] std::vector<Entry> arrange_in_slots(const std::vector<Entry>& entries,
                                                  const std::vector<Bytes>& slot_keys,
                                                  std::optional<std::uint64_t> fill_to, const Digest& seed);

}  // namespace bioeth::scan
