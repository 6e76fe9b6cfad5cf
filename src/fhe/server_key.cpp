#include "fhe/server_key.hpp"

#include "fhe/gadgets.hpp"
#include "fhe/parallel.hpp"

namespace bioeth::fhe {
namespace {

constexpr std::size_t kGlweBytes = 2 * kRingSize * sizeof(Word);
constexpr std::size_t kRingKeys = kRingLog + 1;

template <typename To>
To key_switch(const ShimServerKey* key, ShimSwitch which, const std::vector<Word>& from) {
    To to;
    check(shim_key_switch(key, which, from.data(), to.words.data()));
    return to;
}

std::vector<Glwe> rotate(const ShimServerKey* key, ShimRotation which, std::span<const SmallLwe> lwes,
                         std::vector<Glwe> accumulators) {
    ensure(lwes.size() == accumulators.size(), "each rotation has an accumulator");
    parallel_batches(lwes.size(), SHIM_MOST_ROTATIONS, [&](std::size_t first, std::size_t count) {
        std::vector<Word> amounts;
        std::vector<Word> turned;
        for (auto i = first; i < first + count; ++i) {
            amounts.insert(amounts.end(), lwes[i].words.begin(), lwes[i].words.end());
            turned.insert(turned.end(), accumulators[i].words.begin(), accumulators[i].words.end());
        }
        check(shim_blind_rotate(key, which, count, amounts.data(), turned.data()));
        for (std::size_t i = 0; i < count; ++i)
            std::copy_n(&turned[2 * kRingSize * i], 2 * kRingSize, accumulators[first + i].words.begin());
    });
    return accumulators;
}

}  // namespace

ServerKey::ServerKey(ByteView stored) {
    if (!text_of(stored).starts_with(kServerKeyFormat) ||
        stored.size() < kServerKeyFormat.size() + kRingKeys * kRingSwitch.levels * kGlweBytes) {
        fail(Errc::bad_input, "the server key is damaged or of an unknown format");
    }
    stored = stored.subspan(kServerKeyFormat.size());
    // The library's GLWE key switch has no FFT. An external product with empty body rows does the same job with one.
    for (std::size_t key = 0; key < kRingKeys; ++key) {
        std::vector<Glwe> rows(2 * kRingSwitch.levels);
        for (std::size_t level = 0; level < kRingSwitch.levels; ++level, stored = stored.subspan(kGlweBytes)) {
            rows[2 * level].words = words_of_bytes(stored.first(kGlweBytes), 2 * kRingSize);
        }
        ring_keys_.emplace_back(rows, kRingSwitch);
    }
    ShimServerKey* loaded = nullptr;
    if (shim_server_key_load(view_of(stored), &loaded) != SHIM_OK) fail(Errc::bad_input, "the server key is damaged");
    key_.reset(loaded);
}

SmallLwe ServerKey::to_small(const InputLwe& lwe) const {
    return key_switch<SmallLwe>(shim(), SHIM_INPUT_TO_SMALL, lwe.words);
}

SmallLwe ServerKey::to_small(const Block& block) const {
    return key_switch<SmallLwe>(shim(), SHIM_COMPUTE_TO_SMALL, block.words);
}

Block ServerKey::to_block(const InputLwe& lwe) const {
    return key_switch<Block>(shim(), SHIM_INPUT_TO_COMPUTE, lwe.words);
}

std::vector<Glwe> ServerKey::rotate_under_table_key(std::span<const SmallLwe> lwes,
                                                    std::vector<Glwe> accumulators) const {
    return rotate(shim(), SHIM_TO_TABLE_KEY, lwes, std::move(accumulators));
}

std::vector<Glwe> ServerKey::rotate_under_compute_key(std::span<const SmallLwe> lwes,
                                                      std::vector<Glwe> accumulators) const {
    return rotate(shim(), SHIM_TO_COMPUTE_KEY, lwes, std::move(accumulators));
}

Glwe ServerKey::rotate_under_compute_key(const SmallLwe& lwe, Glwe accumulator) const {
    check(shim_blind_rotate(shim(), SHIM_TO_COMPUTE_KEY, 1, lwe.words.data(), accumulator.words.data()));
    return accumulator;
}

Block ServerKey::apply(const SmallLwe& lwe, const std::array<std::uint8_t, 16>& table) const {
    constexpr std::size_t kBox = kRingSize / 16;
    Glwe entries;
    for (std::size_t i = 0; i < kRingSize; ++i) body_of(entries)[i] = Word{table[i / kBox]} << kBlockScaleLog;
    return constant_block(rotate_under_compute_key(lwe, rotated(entries, kBox / 2)));
}

Block ServerKey::apply(const Block& block, const std::array<std::uint8_t, 16>& table) const {
    Block result;
    check(shim_apply_table(shim(), block.words.data(), table.data(), result.words.data()));
    return result;
}

Glwe ServerKey::trace(Glwe glwe) const {
    Glwe moved_mask;
    Glwe moved_body;
    for (unsigned step = 0; step < kRingLog; ++step) {
        // A step doubles the terms that it keeps, noise included, so halve first. The top bits that halving loses
        // are multiples of 2^63, which the doubling removes.
        for (auto& word : glwe.words) word >>= 1;
        substitute(mask_of(glwe), trace_power(step), mask_of(moved_mask));
        substitute(body_of(glwe), trace_power(step), body_of(moved_body));
        glwe += moved_body;
        ring_keys_[step].add_product(glwe, moved_mask);
    }
    return glwe;
}

Glwe ServerKey::switch_scheme(Glwe glwe) const {
    // -s(b - as) = as^2 - bs: the first term comes from the key, and the second from using b as a mask.
    Glwe result;
    std::ranges::copy(body_of(glwe), mask_of(result).begin());
    std::ranges::fill(body_of(glwe), 0);
    ring_keys_.back().add_product(result, glwe);
    return result;
}

}  // namespace bioeth::fhe
