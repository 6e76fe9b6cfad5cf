#include "network/faulty_node.hpp"

#include "chain/replies.hpp"
#include "core/hash.hpp"
#include "core/text.hpp"

namespace bioeth::test {
namespace {

using chain::read_quantity;

constexpr double kLagSeconds = 0.3;

std::string quantity(std::uint64_t number) {
    return fmt::format("{:#x}", number);
}

Json result_of(Json value) {
    return {{"result", std::move(value)}};
}

Json error_saying(int code, const std::string& message) {
    return {{"error", {{"code", code}, {"message", message}}}};
}

/// The nonce and the priority fee, which follow the chain id in a transaction of type 2.
std::pair<std::uint64_t, std::uint64_t> nonce_and_bid(ByteView raw) {
    raw = raw.subspan(2 + (raw[1] > 0xf7 ? raw[1] - 0xf7 : 0));
    std::array<std::uint64_t, 3> fields{};
    for (auto& field : fields) {
        const std::size_t size = raw[0] < 0x80 ? 0 : raw[0] - 0x80;
        field = raw[0] < 0x80 ? raw[0] : from_big_endian(raw.subspan(1, size));
        raw = raw.subspan(1 + size);
    }
    return {fields[1], fields[2]};
}

}  // namespace

FaultyNode::FaultyNode(std::string node) : node_{"anvil", std::move(node)} {
    server_.start({std::bind_front(&FaultyNode::respond, this), [](int status, const Error& error) {
                       return http::Response{status, "text/plain", error.what()};
                   }});
}

std::string FaultyNode::url() const {
    return fmt::format("{}/v3/{}", server_.url(), kKey);
}

void FaultyNode::set(const NodeFaults& faults) {
    const std::lock_guard lock{mutex_};
    faults_ = faults;
    strikes_ = 0;
    if (held_ && !faults.holds_every)
        (void)forward("eth_sendRawTransaction", Json::array({std::exchange(held_, {})->raw}));
}

std::uint64_t FaultyNode::strikes() const {
    const std::lock_guard lock{mutex_};
    return strikes_;
}

void FaultyNode::on_send(std::function<void(bool)> watcher) {
    const std::lock_guard lock{mutex_};
    on_send_ = std::move(watcher);
}

Json FaultyNode::forward(const std::string& method, const Json& parameters) const {
    const auto body = Json{{"jsonrpc", "2.0"}, {"id", 1}, {"method", method}, {"params", parameters}}.dump();
    return Json::parse(fetch(node_, {"POST", "", bytes_of(body), {"Content-Type: application/json"}}).body);
}

std::uint64_t FaultyNode::head() const {
    return read_quantity(forward("eth_blockNumber", Json::array()).at("result"));
}

http::Response FaultyNode::respond(const http::Request& request) {
    const std::lock_guard lock{mutex_};
    const auto turn = ++requests_;
    const auto refusal = [&](int status, const Json& reply) {
        ++strikes_;
        return http::Response{.status = status, .body = reply.dump()};
    };
    if (faults_.rejects_key || !request.path.ends_with(kKey))
        return refusal(401, error_saying(-32002, fmt::format("project {} at {} is disabled", kKey, url())));
    if (faults_.limits_rate && turn % 6 == 0) return refusal(429, "Too Many Requests");
    if (faults_.limits_rate && turn % 6 == 3)
        return refusal(200, error_saying(-32005, "project ID request rate exceeded"));

    auto message = Json::parse(request.body);
    if (message.is_array() && faults_.widest_range)
        return refusal(200, error_saying(-32600, "batches are not supported"));
    const bool is_late = faults_.lags && turn % 2 == 0;
    if (message.is_array()) {
        for (auto& item : message) item = answer(item, is_late);
    } else {
        message = answer(message, is_late);
    }
    if (!faults_.drops_replies || turn % 5 != 0) return {.body = message.dump()};
    auto lost = refusal(turn % 10 == 0 ? 502 : 200, "Bad Gateway");
    // A stream that gives nothing has its connection cut.
    if (lost.status == 200) lost.stream = http::Stream{100, [] { return Bytes{}; }};
    return lost;
}

Json FaultyNode::answer(const Json& request, bool is_late) {
    const std::string method = request.at("method");
    const auto& parameters = request.at("params");
    std::erase_if(recent_heads_, [](const auto& each) { return each.second.seconds() > kLagSeconds; });
    const auto is_too_wide = [&] {
        return read_quantity(parameters[0]["toBlock"]) - read_quantity(parameters[0]["fromBlock"]) >=
               faults_.widest_range;
    };
    Json reply;
    if (method == "eth_sendRawTransaction") {
        reply = send(parameters);
    } else if (method == "eth_getLogs" && faults_.widest_range && is_too_wide()) {
        ++strikes_;
        reply = error_saying(-32005, "query exceeds the block range");
    } else if (method == "eth_call" && faults_.is_rollup && !parameters[0].contains("to")) {
        reply = result_of(to_hex0x(Bytes(24)) + to_hex(big_endian(21'000'000, 8)));
    } else if (held_ && method == "eth_getTransactionByHash" && parameters[0] == held_->hash) {
        reply = result_of({{"hash", held_->hash}});
    } else if (held_ && method == "eth_getTransactionCount" && parameters[1] == "pending") {
        reply = result_of(quantity(held_->nonce + 1));
    } else if (is_late && !recent_heads_.empty()) {
        reply = answer_as_of(recent_heads_.front().first, method, parameters);
    } else {
        // Other people's blocks pass a held transaction by.
        if (held_ && method == "eth_getTransactionReceipt") (void)forward("anvil_mine", Json::array({1}));
        reply = forward(method, parameters);
    }
    if (reply.contains("result")) withhold_logs(method, reply["result"]);
    reply["id"] = request.at("id");
    return reply;
}

Json FaultyNode::send(const Json& parameters) {
    const auto raw = chain::read_bytes(parameters[0]);
    const auto [nonce, bid] = nonce_and_bid(raw);
    const Held sent{parameters[0], keccak256(raw).hex(), nonce, bid};
    if (held_ && held_->hash == sent.hash) return error_saying(-32000, "already known");
    if (held_ && nonce > held_->nonce) {
        // It waits behind the held one, and a node mines both once fees fall.
        (void)forward("eth_sendRawTransaction", Json::array({std::exchange(held_, {})->raw}));
    } else if (held_ && bid < held_->priority_fee + held_->priority_fee / 10) {
        return error_saying(-32000, "replacement transaction underpriced");
    } else if (faults_.holds_every && nonce % *faults_.holds_every == 0 && (!held_ || faults_.holds_for_good)) {
        ++strikes_;
        held_ = sent;
        return result_of(sent.hash);
    }
    held_.reset();
    if (on_send_) on_send_(false);
    recent_heads_.emplace_back(head(), Stopwatch{});
    auto reply = forward("eth_sendRawTransaction", parameters);
    if (on_send_) on_send_(true);
    return reply;
}

Json FaultyNode::answer_as_of(std::uint64_t block, const std::string& method, Json parameters) {
    ++strikes_;
    if (method == "eth_blockNumber") return result_of(quantity(block));
    const bool takes_block_first = is_one_of(method, {"eth_getBlockByNumber", "eth_getBlockReceipts"});
    if (takes_block_first ||
        is_one_of(method, {"eth_call", "eth_estimateGas", "eth_getCode", "eth_getTransactionCount"})) {
        auto& tag = parameters[takes_block_first ? 0 : 1];
        if (tag.is_null() || tag == "latest" || tag == "pending") tag = quantity(block);
        if (read_quantity(tag) > block)
            return takes_block_first ? result_of(nullptr) : error_saying(-32000, "header not found");
    }
    auto reply = forward(method, parameters);
    const auto is_too_new = [&](const Json& item) {
        return item.contains("blockNumber") && read_quantity(item["blockNumber"]) > block;
    };
    if (!reply.contains("result")) return reply;
    if (method == "eth_getLogs") std::erase_if(reply["result"].get_ref<Json::array_t&>(), is_too_new);
    if (is_too_new(reply["result"])) reply["result"] = nullptr;
    return reply;
}

void FaultyNode::withhold_logs(const std::string& method, Json& result) {
    const auto before = result;
    const auto is_pruned = [&](const Json& item) {
        return read_quantity(item.at("blockNumber")) < faults_.pruned_before;
    };
    if (method == "eth_getTransactionReceipt" && !result.is_null() && is_pruned(result)) result = nullptr;
    if (is_one_of(method, {"eth_getLogs", "eth_getBlockReceipts"}) && result.is_array()) {
        std::erase_if(result.get_ref<Json::array_t&>(), is_pruned);
        if (faults_.empties_logs && method == "eth_getLogs") result.clear();
        for (auto& receipt : result) {
            if (faults_.empties_logs) receipt["logs"].clear();
        }
    }
    if (result != before) ++strikes_;
}

}  // namespace bioeth::test
