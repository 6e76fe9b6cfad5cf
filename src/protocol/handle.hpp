#pragma once

#include "chain/types.hpp"

namespace bioeth::protocol {

/// Names a ciphertext that coprocessors hold or can compute. Public.
using Handle = FixedBytes<32, struct HandleTag>;
/// The Keccak-256 hash of a dataset's name.
using DatasetId = FixedBytes<32, struct DatasetIdTag>;

/// The host contracts' FheType.
enum class ValueType : std::uint8_t { boolean = 0, u8 = 2, u16 = 3, u32 = 4, u64 = 5, u128 = 6, u160 = 7, u256 = 8 };

/// Errc::bad_input for a type that is not listed above.
[[nodiscard]] unsigned bits_of(ValueType type);
[[nodiscard]] ValueType type_with_bits(std::size_t bits);
[[nodiscard]] ValueType type_of(const Handle& handle);

/// 21 bytes of `hash`, the input's place in its proof, 8 bytes of chain id, the type, and version 0.
[[nodiscard]] Handle input_handle(const Digest& hash, std::size_t place, chain::ChainId chain, ValueType type);
[[nodiscard]] inline std::size_t place_in_list(const Handle& input) {
    return input.bytes[21];
}
[[nodiscard]] DatasetId dataset_id(std::string_view name);

}  // namespace bioeth::protocol
