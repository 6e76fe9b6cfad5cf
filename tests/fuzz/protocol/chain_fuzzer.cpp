// What a node can send: JSON-RPC replies, return values, events and reverts.

#include "chain/contract.hpp"
#include "chain/revert.hpp"
#include "http/backoff.hpp"
#include "mutation.hpp"

using namespace bioeth;
using namespace bioeth::chain;
using fuzz::may_refuse;

namespace {

std::string node_reply;

void read_replies(ByteView edits) {
    const auto word = Digest{}.hex();
    const auto log =
        fmt::format(R"({{"address":"{0}","topics":["{1}"],"data":"0x00","blockNumber":"0x1","blockHash":"{1}",)"
                    R"("transactionHash":"{1}","logIndex":"0x0"}})",
                    Address{}.hex(), word);
    const auto object =
        fmt::format(R"({{"result":{{"status":"0x1","blockNumber":"0x1","blockHash":"{0}","gasUsed":"0x1",)"
                    R"("transactionHash":"{0}","parentHash":"{0}","gasLimit":"0x1","transactions":["{0}"],)"
                    R"("number":"0x1","hash":"{0}","timestamp":"0x1","baseFeePerGas":"0x1","logs":[{1}]}}}})",
                    word, log);
    const Rpc rpc{{"the node", "http://127.0.0.1"}};
    for (const auto& valid : {object, R"({"result":[)" + log + "]}",
                              std::string{R"({"error":{"message":"revert","data":"0x08c379a0"}})"}}) {
        node_reply = text_of(fuzz::edited(to_bytes(bytes_of(valid)), edits));
        may_refuse([&] { (void)rpc.receipt({}); });
        may_refuse([&] { (void)rpc.block(); });
        may_refuse([&] { (void)rpc.logs({}); });
        may_refuse([&] { (void)rpc.block_number(); });
    }
}

void read_abi(std::size_t choice, ByteView data) {
    const auto& [name, contract] = *std::next(artifacts().begin(), static_cast<long>(choice % artifacts().size()));
    for (const auto& function : contract.functions) {
        may_refuse([&] {
            const auto again = abi_encode(function.outputs, abi_decode(function.outputs, data));
            ensure(again == abi_encode(function.outputs, abi_decode(function.outputs, again)),
                   "decoding undoes encoding");
        });
    }
    const Contract deployed{Rpc{{}}, name, {}};
    for (const auto& event : contract.events) {
        may_refuse([&] { (void)deployed.decode({{}, std::vector(1 + choice / 64, event.hash), to_bytes(data)}); });
    }
    for (const auto& error : contract.errors) {
        auto revert = to_bytes(ByteView{error.hash}.first(4));
        append(revert, data);
        (void)revert_error(revert);
    }
}

}  // namespace

// These stand in for the HTTP client, so nothing is sent anywhere.
http::Reply http::fetch(const Endpoint& /*endpoint*/, const http::Call& /*call*/) {
    return {200, node_reply};
}

std::string http::Endpoint::describe() const {
    return name;
}

void http::Backoff::wait_after(const PassingError& failure, const std::stop_token& /*stop*/) {
    throw failure.reworded(failure.what());
}

void http::fail_by_status(const Error& cause, int /*status*/, std::chrono::seconds /*retry_after*/) {
    throw Error{cause};
}

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0) return 0;
    const ByteView rest{data + 1, size - 1};
    read_replies(rest);
    read_abi(data[0], fuzz::edited(Bytes(1024), rest));
    return 0;
}
