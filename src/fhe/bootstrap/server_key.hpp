#pragma once

#include "fhe/arithmetic/ring.hpp"
#include "fhe/arithmetic/shim.hpp"

namespace bioeth::fhe {

class Multipliers;
class RotationKeys;
class WideMultipliers;

constexpr std::string_view kServerKeyFormat = "bioeth-server-key-v1\n";

/// Step `step` of the trace maps X to this power of X.
[[nodiscard]] constexpr std::size_t trace_power(unsigned step) {
    return (std::size_t{2} << step) + 1;
}

/// What a bootstrap makes of each value of a block.
using BlockTable = std::array<std::uint8_t, 16>;

/// Keeps `count` bits of a block, from bit `first` on.
[[nodiscard]] constexpr BlockTable table_of_bits(unsigned first, unsigned count) {
    BlockTable table{};
    for (unsigned value = 0; value < table.size(); ++value)
        table[value] = static_cast<std::uint8_t>((value >> first) % bit(count));
    return table;
}

/// The public keys that a coprocessor computes with: about 1.7 GB. Safe to share among threads.
/// Every result is a function of its inputs alone, whatever the machine's number of cores.
class ServerKey {
public:
    /// Errc::bad_input when `stored` is not a whole key of this format.
    explicit ServerKey(ByteView stored);

    [[nodiscard]] SmallLwe to_small(const InputLwe& lwe) const;
    [[nodiscard]] SmallLwe to_small(const Block& block) const;
    /// Key switches that are made together share their reading of the key, which is most of the work of one.
    [[nodiscard]] std::vector<SmallLwe> each_to_small(std::span<const InputLwe> lwes) const;
    [[nodiscard]] std::vector<SmallLwe> each_to_small(std::span<const Block> blocks) const;
    /// The key switch is so fine that the block has less noise than a bootstrap leaves.
    [[nodiscard]] Block to_block(const InputLwe& lwe) const;

    /// Divides each accumulator, which has no mask, by X to the top 12 bits of its LWE's phase. The result is under the
    /// table key. Rotations that are made together share their reading of the key, and all cores.
    [[nodiscard]] std::vector<Glwe> rotate_under_table_key(std::span<const SmallLwe> lwes,
                                                           std::vector<Glwe> accumulators) const;
    /// The same under the compute key.
    [[nodiscard]] std::vector<Glwe> rotate_under_compute_key(std::span<const SmallLwe> lwes,
                                                             std::vector<Glwe> accumulators) const;
    [[nodiscard]] Glwe rotate_under_compute_key(const SmallLwe& lwe, Glwe accumulator) const;
    /// A bootstrap: entry i of `table` for a phase near i * 2^59. The top bit negates the result.
    [[nodiscard]] Block apply(const SmallLwe& lwe, const BlockTable& table) const;
    /// A key switch, and that bootstrap.
    [[nodiscard]] Block apply(const Block& block, const BlockTable& table) const;
    /// The same with a table for each block. They share their reading of both keys, and all cores.
    [[nodiscard]] std::vector<Block> apply_to_each(std::span<const Block> blocks,
                                                   std::span<const BlockTable> tables) const;
    /// The same in the library's code, which tests compare ours with. It is the unit that speeds are given in.
    [[nodiscard]] Block apply_by_library(const Block& block, const BlockTable& table) const;

    /// Clears every term but the constant one.
    [[nodiscard]] Glwe trace(Glwe glwe) const;
    /// From an encryption of m, one of -m times the table key: the mask row of a GGSW.
    [[nodiscard]] Glwe switch_scheme(Glwe glwe) const;

    [[nodiscard]] const WideMultipliers& squashing_key() const;
    [[nodiscard]] const ShimServerKey* shim() const { return key_.get(); }

private:
    /// One for each step of the trace, and then that of the scheme switch.
    std::shared_ptr<Multipliers> ring_keys_;
    std::shared_ptr<RotationKeys> rotation_keys_;
    Owned<ShimServerKey, shim_server_key_free> key_;
};

}  // namespace bioeth::fhe
