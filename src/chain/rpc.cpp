#include "chain/rpc.hpp"

#include <mutex>
#include <nlohmann/json.hpp>

#include "chain/node_error.hpp"
#include "core/clock.hpp"
#include "core/hash.hpp"
#include "core/reason.hpp"
#include "http/backoff.hpp"

namespace bioeth::chain {
namespace {

std::string quantity(std::uint64_t number) {
    return fmt::format("{:#x}", number);
}

Json message_for(const std::string& method, const Json& parameters, std::uint64_t id = 1) {
    return {{"jsonrpc", "2.0"}, {"id", id}, {"method", method}, {"params", parameters}};
}

Json write_call(const Call& call, const Address& from) {
    Json object{{"from", from.hex()}, {"data", to_hex0x(call.data)}};
    if (call.to) object["to"] = call.to->hex();
    return object;
}

template <typename Fixed>
Json write_hex_list(const std::vector<Fixed>& values) {
    Json list;
    for (const auto& value : values) list.push_back(value.hex());
    return list;
}

/// For a block that it has not reached, Besu gives null where others give an error.
template <typename Read>
auto present(Read read) {
    return [read](const Json& value) {
        if (value.is_null()) fail_behind("a block that the chain has");
        return read(value);
    };
}

}  // namespace

struct Rpc::Expectation {
    std::mutex mutex;
    std::uint64_t block = 0;
    std::uint64_t until = 0;
};

Rpc::Rpc(http::Endpoint node, WordRevert word)
    : node_{std::move(node)}, word_{word}, expectation_{std::make_shared<Expectation>()} {}

http::Reply Rpc::post(const Json& message) const {
    const auto body = message.dump();
    return http::fetch(node_, {.method = "POST",
                               .body = bytes_of(body),
                               .headers = {"Content-Type: application/json"},
                               .takes_compression = true});
}

Json Rpc::request(const std::string& method, const Json& parameters) const {
    const auto reply = post(message_for(method, parameters));
    auto document = Json::parse(reply.body, nullptr, false);
    if (document.contains("error") && !document["error"].is_null())
        throw_node_error(node_, reply, document["error"], word_);
    if (document.contains("result")) return std::move(document["result"]);
    const Error cause{Errc::unreachable,
                      fmt::format("{} gave no JSON-RPC reply (HTTP status {})", node_.describe(), reply.status)};
    if (reply.status == 400 || reply.status == 413) throw NodeRefusal{cause, Objection::other};
    http::fail_by_status(cause, reply.status, reply.retry_after);
}

template <typename Read>
auto Rpc::ask_once(const std::string& method, const Json& parameters, Read read) const {
    const auto result = request(method, parameters);
    try {
        return read(result);
    } catch (const http::PassingError&) {
        throw;
    } catch (const std::exception&) {
        fail(Errc::unreachable, "{} gave a malformed reply to {}", node_.describe(), method);
    }
}

template <typename Read>
auto Rpc::ask(const std::string& method, const Json& parameters, Read read) const {
    return http::retried([&] { return ask_once(method, parameters, read); });
}

void Rpc::expect_block(std::uint64_t number, std::uint64_t seen) const {
    const auto now = unix_time();
    const std::lock_guard lock{expectation_->mutex};
    if (number < expectation_->block && now < expectation_->until) return;
    expectation_->block = number;
    expectation_->until = std::min(seen, now) + kLongestLagSeconds;
}

BlockNumber Rpc::expected_block() const {
    const std::lock_guard lock{expectation_->mutex};
    return unix_time() < expectation_->until ? BlockNumber{expectation_->block} : std::nullopt;
}

void Rpc::require_block(std::uint64_t number) const {
    if (expected_block() >= number) return;
    if (ask("eth_blockNumber", Json::array(), read_quantity) < number) fail(Reason::behind);
    expect_block(number, unix_time());
}

std::string Rpc::tag(BlockNumber number) const {
    // Each request may reach another node, so only a number keeps one that lags from answering for an old state.
    return number ? quantity(*number) : expected_block() ? quantity(block_number()) : "latest";
}

ChainId Rpc::chain_id() const {
    return ChainId{ask("eth_chainId", Json::array(), read_quantity)};
}

std::uint64_t Rpc::block_number() const {
    return ask("eth_blockNumber", Json::array(), [this](const Json& value) {
        const auto number = read_quantity(value);
        if (const auto expected = expected_block(); expected > number) fail_behind(fmt::format("block {}", *expected));
        return number;
    });
}

std::optional<BlockHeader> Rpc::block(BlockNumber number) const {
    if (!number) return recent_block();
    return ask("eth_getBlockByNumber", Json::array({tag(number), false}), read_header);
}

BlockHeader Rpc::recent_block(BlockNumber number) const {
    return ask("eth_getBlockByNumber", Json::array({tag(number), false}),
               present([](const Json& value) { return read_header(value).value(); }));
}

BlockHeader Rpc::finalized_block() const {
    return ask("eth_getBlockByNumber", Json::array({"finalized", false}),
               [](const Json& value) { return read_header(value).value(); });
}

std::vector<BlockHeader> Rpc::blocks(std::uint64_t first, std::uint64_t last) const {
    Json batch = Json::array();
    for (auto number = first; number <= last; ++number)
        batch.push_back(message_for("eth_getBlockByNumber", Json::array({quantity(number), false}), number));
    std::map<std::uint64_t, BlockHeader> found;
    try {
        for (const auto& reply : batch.size() > 1 ? Json::parse(post(batch).body) : Json::array()) {
            if (auto header = read_header(reply.value("result", Json{})))
                found.emplace(header->number, std::move(*header));
        }
    } catch (const std::exception&) {
        // Nodes limit batches or refuse them, each in its own way. What is lacking is asked for singly.
    }
    std::vector<BlockHeader> headers;
    for (auto number = first; number <= last; ++number)
        headers.push_back(found.contains(number) ? std::move(found[number]) : recent_block(number));
    return headers;
}

Bytes Rpc::call(const Call& call, const Address& from, BlockNumber at) const {
    return ask("eth_call", Json::array({write_call(call, from), tag(at)}), present(read_bytes));
}

bool Rpc::has_code(const Address& contract) const {
    return !ask("eth_getCode", Json::array({contract.hex(), tag({})}), present(read_bytes)).empty();
}

std::uint64_t Rpc::estimate_gas(const Call& call, const Address& from) const {
    const auto estimate = [&](const Json& parameters) {
        return ask("eth_estimateGas", parameters, present(read_quantity));
    };
    const auto plain = Json::array({write_call(call, from)});
    if (!expected_block()) return estimate(plain);
    try {
        return estimate(Json::array({plain[0], tag({})}));
    } catch (const NodeRefusal&) {
        // Some take no block here.
        return estimate(plain);
    } catch (const Error& error) {
        // Left to choose, some estimate for the next block, in which a rate limit may have ended.
        if (error.reason() != Reason::rate_limit_reached) throw;
        return estimate(plain);
    }
}

std::uint64_t Rpc::priority_fee() const try {
    return ask("eth_maxPriorityFeePerGas", Json::array(), read_quantity);
} catch (const NodeRefusal&) {
    return 0;
}

std::uint64_t Rpc::gas_price() const {
    return ask("eth_gasPrice", Json::array(), read_quantity);
}

double Rpc::ether_of(const Address& account) const {
    return ask("eth_getBalance", Json::array({account.hex(), tag({})}),
               present([](const Json& wei) { return std::strtod(wei.get<std::string>().c_str(), nullptr) / 1e18; }));
}

std::uint64_t Rpc::nonce(const Address& account, bool pending) const {
    return ask("eth_getTransactionCount", Json::array({account.hex(), pending ? "pending" : tag({})}),
               present(read_quantity));
}

void Rpc::send_raw(ByteView transaction) const {
    http::retried([&] {
        try {
            (void)request("eth_sendRawTransaction", Json::array({to_hex0x(transaction)}));
        } catch (const Error& error) {
            const auto* refusal = dynamic_cast<const NodeRefusal*>(&error);
            if (refusal != nullptr && refusal->objection == Objection::already_known) return;
            // The node may have taken it, now or earlier, and only its reply was lost.
            if (!knows_transaction(keccak256(transaction))) throw;
        }
    });
}

bool Rpc::knows_transaction(const Digest& hash) const {
    return ask("eth_getTransactionByHash", Json::array({hash.hex()}),
               [](const Json& value) { return !value.is_null(); });
}

Bytes Rpc::transaction_data(const Digest& hash) const {
    return ask("eth_getTransactionByHash", Json::array({hash.hex()}),
               present([](const Json& value) { return read_bytes(value.at("input")); }));
}

std::optional<Receipt> Rpc::receipt(const Digest& transaction) const {
    return ask("eth_getTransactionReceipt", Json::array({transaction.hex()}), read_receipt);
}

std::vector<Receipt> Rpc::receipts(std::uint64_t block) const try {
    return ask("eth_getBlockReceipts", Json::array({quantity(block)}), [](const Json& values) {
        std::vector<Receipt> found;
        for (const auto& value : values) found.push_back(read_receipt(value).value());
        return found;
    });
} catch (const NodeRefusal&) {
    return {};
} catch (const Error& error) {
    if (error.reason() != Reason::reply_too_large) throw;
    return {};
}

std::optional<std::vector<Log>> Rpc::page_of_logs(const LogFilter& filter) const {
    Json query{{"address", write_hex_list(filter.addresses)},
               {"topics", Json::array()},
               {"fromBlock", quantity(filter.first_block)},
               {"toBlock", quantity(filter.last_block)}};
    for (const auto& choices : filter.topics) query["topics"].push_back(write_hex_list(choices));
    return http::retried([&]() -> std::optional<std::vector<Log>> {
        try {
            return ask_once("eth_getLogs", Json::array({query}), present(read_logs));
        } catch (const Error& error) {
            // Nodes word their limits in many ways, so any refusal that is not known to be another counts as one.
            const bool is_too_much = dynamic_cast<const NodeRefusal*>(&error) != nullptr ||
                                     dynamic_cast<const http::Timeout*>(&error) != nullptr ||
                                     error.reason() == Reason::reply_too_large;
            if (!is_too_much || filter.first_block == filter.last_block) throw;
            return std::nullopt;
        }
    });
}

std::vector<Log> Rpc::logs(const LogFilter& filter) const {
    constexpr std::uint64_t kWidestPage = 10'000;
    // A limit may be on the number of logs, so a page that had to shrink tries to grow again.
    constexpr unsigned kPagesBeforeGrowing = 16;
    std::vector<Log> logs;
    auto width = kWidestPage;
    unsigned pages = 0;
    for (auto page = filter; page.first_block <= filter.last_block;) {
        page.last_block = std::min(page.first_block + width - 1, filter.last_block);
        if (auto found = page_of_logs(page)) {
            std::ranges::move(*found, std::back_inserter(logs));
            page.first_block = page.last_block + 1;
            if (++pages % kPagesBeforeGrowing == 0) width = std::min(2 * width, kWidestPage);
        } else {
            width = (page.last_block - page.first_block + 1) / 2;
        }
    }
    return logs;
}

}  // namespace bioeth::chain
