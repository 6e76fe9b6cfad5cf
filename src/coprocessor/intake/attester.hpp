#pragma once

#include "coprocessor/intake/uploads.hpp"
#include "protocol/public_keys.hpp"

namespace bioeth::coprocessor {

/// Decides which uploads a coprocessor signs. Safe to share among threads.
class Attester {
public:
    Attester(const ChainView& view, Stores& stores, Uploads& uploads, const chain::SigningKey& signer);

    [[nodiscard]] chain::Signature attest_table(const protocol::TableRequest& request) const;
    /// Keeps the roster. For a table, which must be sealed, it gives the signature that the contract takes.
    [[nodiscard]] Bytes attest_roster(const protocol::SeenRoster& seen) const;

private:
    const ChainView& view_;
    Stores& stores_;
    const protocol::Network& network_;
    Uploads& uploads_;
    const chain::SigningKey& signer_;
};

}  // namespace bioeth::coprocessor
