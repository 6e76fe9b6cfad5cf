#pragma once

#include "core/hash.hpp"

namespace bioeth::chain {

using Address = FixedBytes<20, struct AddressTag>;
/// r, s and then v, which is 27 or 28.
using Signature = FixedBytes<65, struct SignatureTag>;

enum class ChainId : std::uint64_t {};

[[nodiscard]] constexpr std::uint64_t number_of(ChainId id) {
    return static_cast<std::uint64_t>(id);
}

/// The mixed-case spelling of EIP-55.
[[nodiscard]] std::string checksummed(const Address& address);
/// An address that a person typed. Mixed case must be a right checksum, or it is Errc::bad_input.
[[nodiscard]] Address parse_address(std::string_view text);

}  // namespace bioeth::chain
