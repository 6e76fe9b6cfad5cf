#pragma once

#include <functional>

#include "fhe/bootstrap/radix.hpp"
#include "fhe/inputs/proofs.hpp"

namespace bioeth::fhe {

/// A number that is still some digits of an input's list, lowest first.
struct InputSlice {
    std::shared_ptr<const CompactList> list;
    std::size_t first = 0;
    std::size_t digits = 0;

    /// A public number, given big-endian, modulo 2^bits.
    [[nodiscard]] static InputSlice trivial(ByteView number, unsigned bits);
    [[nodiscard]] std::vector<InputLwe> expand() const { return list->expand(first, digits); }
};

/// One step of `picked = left == right ? sum(addends) : picked`.
struct ScanLink {
    InputSlice left;
    InputSlice right;
    /// Each has as many digits as the result.
    std::vector<InputSlice> addends;
};

/// Every link adds noise to what is picked. This many stay far within its margin (docs/packed-lookup.md).
constexpr std::size_t kMostScanLinks = 1024;

/// Runs the links in order from `picked = otherwise`, modulo 2^bits, which is even. The result equals that of the
/// library's eq, add and select, at a tenth of the bootstraps: a match becomes a selector, which picks a whole count
/// while it is still one ciphertext. `link_done` is called for each link, from any thread, and may throw.
[[nodiscard]] Integer scan(const ServerKey& key, std::span<const ScanLink> links, unsigned bits,
                           const Integer& otherwise, const std::function<void()>& link_done);

}  // namespace bioeth::fhe
