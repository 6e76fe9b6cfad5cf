#pragma once

#include "chain/revert.hpp"
#include "core/json.hpp"
#include "http/client.hpp"

namespace bioeth::chain {

/// What a caller can do something about.
enum class Objection { other, already_known, nonce_used, nonce_taken, too_cheap, too_dear, earlier_in_flight };

/// The node has understood a request, and said no. Its reason is NodeRefused.
class NodeRefusal : public Error {
public:
    NodeRefusal(const Error& cause, Objection made) : Error{cause}, objection{made} {}

    Objection objection;
};

/// Throws what a JSON-RPC `error` means: a revert, a reason of ours, an http::PassingError or else a NodeRefusal.
[[noreturn]] void throw_node_error(const http::Endpoint& node, const http::Reply& reply, const Json& error,
                                   WordRevert word);

/// An http::PassingError for a node that has yet to get `what`.
[[noreturn]] void fail_behind(std::string_view what);

}  // namespace bioeth::chain
