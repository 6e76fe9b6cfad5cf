#include "fhe/bootstrap/server_key.hpp"

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/bootstrap/blind_rotation.hpp"
#include "fhe/bootstrap/rotation_keys.hpp"

namespace bioeth::fhe {
namespace {

constexpr std::size_t kRingKeys = kRingLog + 1;

std::vector<Glwe> rotate(const Multipliers& key, std::span<const SmallLwe> lwes, std::vector<Glwe> accumulators) {
    ensure(lwes.size() == accumulators.size(), "each rotation has an accumulator");
    parallel_batches(lwes.size(), kMostRotations, [&](std::size_t first, std::size_t count) {
        rotate_blindly(key, lwes.subspan(first, count), std::span{accumulators}.subspan(first, count));
    });
    return accumulators;
}

template <typename Lwe>
std::vector<SmallLwe> switched(const SmallSwitch& key, std::span<const Lwe> lwes) {
    std::vector<std::span<const Word>> words;
    words.reserve(lwes.size());
    for (const auto& lwe : lwes) words.emplace_back(lwe.words);
    return key.of_each(words);
}

}  // namespace

ServerKey::ServerKey(ByteView stored)
    : ring_keys_{std::make_shared<Multipliers>(kRingKeys, kRingSwitch, 1)},
      rotation_keys_{std::make_shared<RotationKeys>()} {
    const auto ring_key_bytes = ring_keys_->words_of_each() * sizeof(Word);
    if (!text_of(stored).starts_with(kServerKeyFormat) ||
        stored.size() < kServerKeyFormat.size() + kRingKeys * ring_key_bytes) {
        fail(Errc::bad_input, "the server key is damaged or of an unknown format");
    }
    stored = stored.subspan(kServerKeyFormat.size());
    for (std::size_t key = 0; key < kRingKeys; ++key, stored = stored.subspan(ring_key_bytes))
        ring_keys_->set(key, words_of_bytes(stored.first(ring_key_bytes), ring_keys_->words_of_each()));
    ShimServerKey* loaded = nullptr;
    const auto status = shim_server_key_load(view_of(stored), rotation_keys_->sink(), &loaded);
    key_.reset(loaded);
    if (status != SHIM_OK || !rotation_keys_->are_whole()) fail(Errc::bad_input, "the server key is damaged");
}

SmallLwe ServerKey::to_small(const InputLwe& lwe) const {
    return std::move(each_to_small({&lwe, 1}).front());
}

SmallLwe ServerKey::to_small(const Block& block) const {
    return std::move(each_to_small({&block, 1}).front());
}

std::vector<SmallLwe> ServerKey::each_to_small(std::span<const InputLwe> lwes) const {
    return switched(rotation_keys_->input_to_small, lwes);
}

std::vector<SmallLwe> ServerKey::each_to_small(std::span<const Block> blocks) const {
    return switched(rotation_keys_->compute_to_small, blocks);
}

Block ServerKey::to_block(const InputLwe& lwe) const {
    Block block;
    check(shim_input_to_block(shim(), lwe.words.data(), block.words.data()));
    return block;
}

std::vector<Glwe> ServerKey::rotate_under_table_key(std::span<const SmallLwe> lwes,
                                                    std::vector<Glwe> accumulators) const {
    return rotate(rotation_keys_->to_table, lwes, std::move(accumulators));
}

std::vector<Glwe> ServerKey::rotate_under_compute_key(std::span<const SmallLwe> lwes,
                                                      std::vector<Glwe> accumulators) const {
    return rotate(rotation_keys_->to_compute, lwes, std::move(accumulators));
}

Glwe ServerKey::rotate_under_compute_key(const SmallLwe& lwe, Glwe accumulator) const {
    rotate_blindly(rotation_keys_->to_compute, {&lwe, 1}, {&accumulator, 1});
    return accumulator;
}

Block ServerKey::apply(const SmallLwe& lwe, const BlockTable& table) const {
    return constant_block(rotate_under_compute_key(lwe, table_polynomial(table)));
}

Block ServerKey::apply(const Block& block, const BlockTable& table) const {
    return apply(to_small(block), table);
}

std::vector<Block> ServerKey::apply_to_each(std::span<const Block> blocks, std::span<const BlockTable> tables) const {
    std::vector<Glwe> entries(tables.size());
    std::ranges::transform(tables, entries.begin(), table_polynomial);
    std::vector<Block> results(blocks.size());
    std::ranges::transform(rotate_under_compute_key(each_to_small(blocks), std::move(entries)), results.begin(),
                           constant_block);
    return results;
}

Block ServerKey::apply_by_library(const Block& block, const BlockTable& table) const {
    Block result;
    check(shim_apply_table(shim(), block.words.data(), table.data(), result.words.data()));
    return result;
}

const WideMultipliers& ServerKey::squashing_key() const {
    return rotation_keys_->to_squashed;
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
        ring_keys_->add_product(step, mask_of(moved_mask), glwe);
    }
    return glwe;
}

Glwe ServerKey::switch_scheme(Glwe glwe) const {
    // -s(b - as) = as^2 - bs: the first term comes from the key, and the second from using b as a mask.
    Glwe result;
    std::ranges::copy(body_of(glwe), mask_of(result).begin());
    ring_keys_->add_product(kRingKeys - 1, mask_of(glwe), result);
    return result;
}

}  // namespace bioeth::fhe
