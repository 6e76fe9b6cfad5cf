#pragma once

#include "chain/types.hpp"
#include "core/files.hpp"

namespace bioeth::ceremony {

/// With more, their summed noise would make bootstraps fail too often.
constexpr unsigned kFounders = 4;
/// Founders are numbered from zero here, and from one in messages and files.
template <typename Value>
using ByFounder = std::array<Value, kFounders>;

struct Founder {
    chain::Address account;
    std::string url;
};

/// Who takes part in one ceremony. What they make is compiled in, so no plan can have them open anything else.
struct Plan {
    static constexpr std::size_t kLargest = 1 << 20;

    ByFounder<Founder> founders;
    /// PEM certificates to trust for the founders, besides the system's.
    std::string authority;
    Digest nonce;

    // Each of these three fails with Errc::bad_input.

    /// With a new nonce.
    [[nodiscard]] static Plan make(const std::vector<Founder>& founders, std::string authority);
    [[nodiscard]] static Plan parse(ByteView stored);
    [[nodiscard]] unsigned place_of(const chain::Address& account) const;

    [[nodiscard]] Bytes serialize() const;
    [[nodiscard]] Digest digest() const;
    /// As in "founder 2 (0x52...)".
    [[nodiscard]] std::string name_of(unsigned founder) const;
};

}  // namespace bioeth::ceremony
