#pragma once

#include <map>

#include "chain/types.hpp"
#include "core/files.hpp"

namespace bioeth::protocol {

struct ContractAddresses {
    chain::Address acl;
    chain::Address executor;
    chain::Address input_verifier;
    chain::Address kms_verifier;
    chain::Address network_keys;
    chain::Address registry;
    /// The tiers' contracts, by their names in Solidity.
    std::map<std::string, chain::Address, std::less<>> beacons;
};

/// Where a network's parts are. Signers and keys are not in it: those are read from the contracts.
struct Network {
    /// Private, since it may hold an API key, and so empty in most files that are shared. The rest is public.
    std::string rpc;
    chain::ChainId chain_id{};
    /// How many blocks must follow a block before anyone acts on it.
    std::uint64_t confirmations = 0;
    /// None of the contracts is older.
    std::uint64_t first_block = 0;
    ContractAddresses contracts;
    /// For each coprocessor, the URLs of its workers.
    std::vector<std::vector<std::string>> coprocessors;
    /// In the order of their shares, which is that of their signers on chain.
    std::vector<std::string> key_parties;
    /// PEM certificates to trust for the services and the node, besides the system's.
    std::string authority;
    /// Where `authority` lies as a file, which is how libcurl takes it. Not stored.
    std::string authority_file = {};
    /// Those whose datasets members may upload to, and gateways serve, without being asked.
    std::vector<chain::Address> coordinators = {};

    /// Errc::bad_input names the file and what is wrong with it.
    [[nodiscard]] static Network load(const fs::path& path);
    void save(const fs::path& path, Visibility visibility = Visibility::owner) const;
};

}  // namespace bioeth::protocol
