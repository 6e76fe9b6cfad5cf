#pragma once

#include "cli/options/command.hpp"
#include "client/network/home.hpp"

namespace bioeth::cli {

/// PEM certificates, or empty with no file.
[[nodiscard]] std::string read_authority(const std::optional<std::string>& file);

/// How one reaches the chain's node, for `network deploy` and `network join`.
struct NodeOptions {
    std::optional<std::string> rpc;
    std::optional<std::string> rpc_file;
    std::optional<std::string> authority_file;

    void declare(Command verb, const std::string& authority_help);
    /// Nothing if none was given.
    [[nodiscard]] std::optional<std::string> url() const;
    [[nodiscard]] std::string authority() const { return read_authority(authority_file); }
};

/// What stands for the node `url` in a file that others get: itself only if it leads to their own machine, with no key.
[[nodiscard]] std::string shareable_url(const std::string& url);

/// Lets the deployer join its own network without naming its node again.
void remember_node(const client::Home& home, const protocol::Network& network);
/// The node through which this home has joined or deployed the network, if it has.
[[nodiscard]] std::optional<std::string> known_node(const client::Home& home, const protocol::Network& network);

}  // namespace bioeth::cli
