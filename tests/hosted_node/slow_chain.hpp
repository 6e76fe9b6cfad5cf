#pragma once

#include <nlohmann/json.hpp>

#include "chain/rpc.hpp"
#include "core/hash.hpp"
#include "core/json.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {

/// One account's way to a test's node. As on a real chain, a transaction waits a while before it has a receipt.
class SlowChain {
public:
    /// What the account's program is about to do, or has just done.
    enum class Moment { checking, estimating, sending, waiting, mined, paid };

    explicit SlowChain(const std::string& node)
        : node_{{"anvil", node}},
          proxy_{node, std::bind_front(&SlowChain::respond, this),
                 http::without_peer_limits({.listen = "127.0.0.1:0"})} {}

    [[nodiscard]] std::string url() const { return proxy_.url(); }

    /// At that moment of the next transaction, calls `strike` once, and loses the request.
    void at(Moment moment, std::function<void()> strike) {
        const std::lock_guard lock{mutex_};
        fatal_ = moment;

        has_given_receipt_ = false;
        strike_ = std::move(strike);
    }
    [[nodiscard]] bool has_struck() {
        const std::lock_guard lock{mutex_};
        return !strike_;
    }

    std::atomic<bool> is_down = false;

private:
    bool strikes(Moment moment) {
        if (!strike_ || moment != fatal_) return false;
        std::exchange(strike_, nullptr)();
        return true;
    }

    http::Response respond(const http::Request& request, const Proxy::Forward& forward) {
        const std::lock_guard lock{mutex_};
        const auto message = Json::parse(request.body);
        const std::string method = message.is_object() ? message.at("method") : "";
        const auto result = [&](const Json& value) {
            return http::Response{.body = Json{{"id", message["id"]}, {"result", value}}.dump()};
        };
        const http::Response lost{.status = 500};
        if (is_down || (method == "eth_call" && strikes(has_given_receipt_ ? Moment::paid : Moment::checking)) ||
            (method == "eth_estimateGas" && strikes(Moment::estimating)))
            return lost;
        if (method == "eth_sendRawTransaction") {
            if (strikes(Moment::sending)) return lost;
            waiting_ = message["params"][0];
            polls_ = 0;
            return result(keccak256(from_hex(waiting_)).hex());
        }
        if (method == "eth_getTransactionByHash" && !waiting_.empty())
            return result(Json{{"hash", message["params"][0]}});
        if (method != "eth_getTransactionReceipt" || waiting_.empty()) return forward();
        if (++polls_ < 4) return polls_ == 1 && strikes(Moment::waiting) ? lost : result(nullptr);
        node_.send_raw(from_hex(std::exchange(waiting_, "")));
        if (strikes(Moment::mined)) return lost;
        has_given_receipt_ = true;
        return forward();
    }

    chain::Rpc node_;
    std::mutex mutex_;
    Moment fatal_ = Moment::checking;

    std::function<void()> strike_;
    /// A signed transaction, and how often its receipt was asked for.
    std::string waiting_;
    unsigned polls_ = 0;
    bool has_given_receipt_ = false;
    Proxy proxy_;
};

}  // namespace bioeth::test
