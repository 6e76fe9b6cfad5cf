#include "chain/node_error.hpp"

#include <nlohmann/json.hpp>

#include "core/reason.hpp"
#include "core/text.hpp"
#include "core/url_secrets.hpp"
#include "http/backoff.hpp"

// Nodes agree on few codes. -32001 is a used nonce to Besu and an unknown block to reth, and -32005 is Infura's rate
// limit and its limit on logs. So a code or the data decides where it can, and the words do elsewhere. These are the
// words of geth, Besu, reth, Nethermind, anvil, Infura, Alchemy and QuickNode.

namespace bioeth::chain {
namespace {

constexpr int kRevertCode = 3;
constexpr int kPrunedCode = 4444;
constexpr int kTooManyRequests = 429;

class Said {
public:
    explicit Said(const Json& error)
        : data(field(error, "data")), message{text_in(error.is_string() ? error : field(error, "message"))} {
        if (const auto number = field(error, "code"); number.is_number_integer()) code = number.get<std::int64_t>();
    }

    [[nodiscard]] bool has(std::initializer_list<std::string_view> phrases) const {
        const auto text = lower(message);
        return std::ranges::any_of(phrases, [&](auto phrase) { return text.find(phrase) != std::string::npos; });
    }

    /// Some nest it, and some put "Reverted " before it.
    [[nodiscard]] std::optional<Bytes> revert_data() const try {
        auto text = text_in(data.is_object() ? field(data, "data") : data);
        if (lower(text).starts_with("reverted ")) text.erase(0, text.find(' ') + 1);
        return text.starts_with("0x") ? std::optional{from_hex(text)} : std::nullopt;
    } catch (const Error&) {
        return std::nullopt;
    }

    std::int64_t code = 0;
    Json data;
    std::string message;

private:
    static Json field(const Json& object, const char* name) { return object.contains(name) ? object[name] : Json{}; }
    static std::string text_in(const Json& value) { return value.is_string() ? value.get<std::string>() : ""; }
};

bool is_rate_limit(const Said& said) {
    return said.code == kTooManyRequests || said.data.contains("rate") || said.data.contains("backoff_seconds") ||
           said.has({"rate limit", "rate exceeded", "request limit", "too many requests", "compute units",
                     "credits limited"});
}

bool is_lag(const Said& said) {
    return said.has({"header not found", "header for hash not found", "block not found", "unknown block",
                     "resource not found", "could not be found", "beyond current head", "range is in the future",
                     "blockoutofrange", "is in progress", "still in progress"});
}

bool is_pruned(const Said& said) {
    return said.code == kPrunedCode ||
           said.has({"pruned", "missing trie node", "historical state", "world state unavailable",
                     "required data unavailable", "receipt not available"});
}

/// An estimate names no fee, so geth's "allowance" is its cap on gas, and never what the account can pay for.
bool is_about_gas(const Said& said) {
    return said.has({"gas required exceeds", "out of gas", "outofgas", "block gas limit", "gas limit too high",
                     "gas limit cap", "intrinsic gas too high", "transaction gas limit", "gas limit reached"});
}

Objection objection_of(const Said& said) {
    if (said.has({"already known", "known transaction", "already imported", "alreadyknown"}))
        return Objection::already_known;
    if (said.has({"nonce too low", "oldnonce"})) return Objection::nonce_used;
    if (said.has({"replacement"})) return Objection::nonce_taken;
    if (said.has({"in-flight transaction limit", "gapped-nonce tx"})) return Objection::earlier_in_flight;
    if (said.has({"exceeds the configured cap"})) return Objection::too_dear;
    const bool is_cheap =
        said.has({"underpriced", "gas price below", "fee below minimum", "less than block base fee", "feetoolow"});
    return is_cheap ? Objection::too_cheap : Objection::other;
}

}  // namespace

void throw_node_error(const http::Endpoint& node, const http::Reply& reply, const Json& error, WordRevert word) {
    const Said said{error};
    const auto data = said.revert_data();
    if (said.code == kRevertCode || said.has({"revert"}) || (data && !data->empty()))
        throw revert_error(data.value_or(Bytes{}), word);
    const auto words = printable(without_secrets_of(node.url, said.message), 200);
    if (is_pruned(said)) fail(Reason::history_missing, words);
    const auto refusal = error_for(Reason::node_refused, node.describe(), words);
    if (is_rate_limit(said)) http::fail_by_status(refusal, kTooManyRequests, reply.retry_after);
    if (said.has({"insufficient funds", "insufficientfunds", "upfront cost"})) fail(Reason::no_funds);
    if (is_about_gas(said)) fail(Reason::too_much_gas, words);
    if (is_lag(said))
        throw http::PassingError{refusal.reworded(fmt::format("{} is behind: {}", node.describe(), words)),
                                 http::kLongTrouble};
    if (said.has({"timeout", "timed out"})) throw http::Timeout{refusal, http::kShortTrouble};
    if (reply.status == kTooManyRequests || reply.status > 501)
        http::fail_by_status(refusal, reply.status, reply.retry_after);
    throw NodeRefusal{refusal, objection_of(said)};
}

void fail_behind(std::string_view what) {
    throw http::PassingError{
        {Errc::unreachable, fmt::format("the chain's node is behind: it lacks {}", what), Reason::behind},
        http::kLongTrouble};
}

}  // namespace bioeth::chain
