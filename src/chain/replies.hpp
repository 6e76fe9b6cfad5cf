#pragma once

#include <optional>

#include "chain/types.hpp"
#include "core/json.hpp"

// What a node says of the chain, and how it is read from JSON. The readers throw on whatever is malformed.

namespace bioeth::chain {

struct Log {
    Address address;
    std::vector<Digest> topics;
    Bytes data;
    std::uint64_t block;
    Digest block_hash;
    Digest transaction;
    /// Its place in the block.
    std::uint64_t index;
};

struct Receipt {
    Digest transaction;
    bool succeeded;
    std::uint64_t block;
    Digest block_hash;
    std::uint64_t gas;
    std::optional<Address> created;
    std::vector<Log> logs;
};

struct BlockHeader {
    std::uint64_t number;
    Digest hash;
    std::uint64_t timestamp;
    std::uint64_t base_fee;
    Digest parent = {};
    std::uint64_t gas_limit = 0;
    /// A Bloom filter of its logs' addresses and topics. Some chains leave it empty or zero.
    Bytes bloom = {};
    std::vector<Digest> transactions = {};
};

[[nodiscard]] Bytes read_bytes(const Json& value);
[[nodiscard]] std::uint64_t read_quantity(const Json& value);
[[nodiscard]] std::vector<Log> read_logs(const Json& values);
/// Nothing for null.
[[nodiscard]] std::optional<Receipt> read_receipt(const Json& value);
[[nodiscard]] std::optional<BlockHeader> read_header(const Json& value);

}  // namespace bioeth::chain
