#pragma once

#include "protocol/messages.hpp"
#include "protocol/network.hpp"

namespace bioeth::protocol {

/// A hospital's word on whom it uploads together with. A coordinator could otherwise replace the other hospitals by
/// accounts of its own, and read this one's counts alone. The contracts know nothing of it: the hospital gives them its
/// hash, in place of a table's digest or a scan upload's tag, and coprocessors hold the dataset to it.
struct SeenRoster {
    TableOwner owner;
    /// The table's digest, or the tag that the upload would have had.
    Digest upload;
    /// Those who were approved, in rising order.
    std::vector<chain::Address> accounts;
    chain::Signature signature = {};

    /// What the contributor signs, and what the chain records of a table.
    [[nodiscard]] Digest digest(const Network& network) const;
    /// What the chain records of an upload to a scan tier.
    [[nodiscard]] Digest tag(const Network& network) const;
    /// Other tags are of older uploads, which name no roster.
    [[nodiscard]] static bool is_its_tag(const Digest& tag);

    /// Whether the hospital has agreed to a dataset of these contributors: `min_contributors` of them must be on its
    /// roster. Under a floor all must, since one that is not could add the floor to each of its counts.
    [[nodiscard]] bool admits(std::span<const chain::Address> contributors, std::uint64_t min_contributors,
                              std::uint64_t floor) const;

    [[nodiscard]] Bytes encode() const;
    /// Checks sizes, and fails with Errc::bad_input.
    [[nodiscard]] static SeenRoster decode(ByteView body);
};

}  // namespace bioeth::protocol
