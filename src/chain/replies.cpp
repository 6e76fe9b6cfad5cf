#include "chain/replies.hpp"

#include <nlohmann/json.hpp>

namespace bioeth::chain {
namespace {

Digest read_digest(const Json& value) {
    return Digest::from(read_bytes(value));
}

std::vector<Digest> read_digests(const Json& values) {
    std::vector<Digest> digests;
    std::ranges::transform(values.get_ref<const Json::array_t&>(), std::back_inserter(digests), read_digest);
    return digests;
}

}  // namespace

Bytes read_bytes(const Json& value) {
    return from_hex(value.get<std::string>());
}

std::uint64_t read_quantity(const Json& value) {
    const auto digits = value.get<std::string>().substr(2);
    return from_big_endian(from_hex(digits.size() % 2 == 0 ? digits : "0" + digits));
}

std::vector<Log> read_logs(const Json& values) {
    std::vector<Log> logs;
    for (const auto& value : values.get_ref<const Json::array_t&>()) {
        logs.push_back({Address::from(read_bytes(value.at("address"))), read_digests(value.at("topics")),
                        read_bytes(value.at("data")), read_quantity(value.at("blockNumber")),
                        read_digest(value.at("blockHash")), read_digest(value.at("transactionHash")),
                        read_quantity(value.at("logIndex"))});
    }
    return logs;
}

std::optional<Receipt> read_receipt(const Json& value) {
    if (value.is_null()) return std::nullopt;
    const auto created = value.value("contractAddress", Json{});
    return Receipt{read_digest(value.at("transactionHash")),
                   read_quantity(value.at("status")) == 1,
                   read_quantity(value.at("blockNumber")),
                   read_digest(value.at("blockHash")),
                   read_quantity(value.at("gasUsed")),
                   created.is_null() ? std::nullopt : std::optional{Address::from(read_bytes(created))},
                   read_logs(value.at("logs"))};
}

std::optional<BlockHeader> read_header(const Json& value) {
    if (value.is_null()) return std::nullopt;
    const auto bloom = value.value("logsBloom", Json{});
    return BlockHeader{read_quantity(value.at("number")),
                       read_digest(value.at("hash")),
                       read_quantity(value.at("timestamp")),
                       read_quantity(value.at("baseFeePerGas")),
                       read_digest(value.at("parentHash")),
                       read_quantity(value.at("gasLimit")),
                       bloom.is_null() ? Bytes{} : read_bytes(bloom),
                       read_digests(value.at("transactions"))};
}

}  // namespace bioeth::chain
