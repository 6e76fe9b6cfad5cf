#pragma once

#include <memory>

#include "core/bytes.hpp"

namespace bioeth {

using Digest = FixedBytes<32, struct DigestTag>;

[[nodiscard]] Digest sha256(ByteView data);
/// Ethereum's hash, whose padding differs from SHA3-256.
[[nodiscard]] Digest keccak256(ByteView data);

/// SHA-256 over data that arrives in parts.
class Sha256 {
public:
    Sha256();
    Sha256(const Sha256&) = delete;
    Sha256& operator=(const Sha256&) = delete;
    ~Sha256();

    Sha256& add(ByteView data);
    /// Adds the size as eight big-endian bytes and then the data, so that fields cannot run together.
    Sha256& add_framed(ByteView data);
    /// Returns the digest and starts afresh.
    [[nodiscard]] Digest finish();

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace bioeth
