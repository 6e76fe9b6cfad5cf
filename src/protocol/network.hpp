#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "chain/types.hpp"
#include "core/files.hpp"

namespace bioeth::protocol {

/// What only some beacon contracts can do.
enum class Feature : std::uint8_t {
    /// Takes several questions in one transaction.
    lists,
    /// Keeps each query's result, which is otherwise in its event alone.
    results,
    /// Keeps a budget of differential privacy.
    privacy,
    /// Answers with several numbers in 128 bits, where others answer with one in 32.
    genotypes,
    /// Is of the registry that has versions, and takes standing uploads.
    versions,
    /// Its tables hold their number of people, and it records each upload that does not.
    everyone,
};

struct BeaconKind {
    /// Its name in Solidity.
    std::string contract;
    std::uint64_t version = 1;
    std::set<Feature> features = {};

    [[nodiscard]] bool has(Feature feature) const { return features.contains(feature); }
    bool operator==(const BeaconKind&) const = default;
};

/// Programs go by this, and not by what a contract seems to have: a node could make any function seem to be missing.
struct BeaconEntry {
    BeaconKind kind;
    chain::Address address;

    bool operator==(const BeaconEntry&) const = default;
};

struct ContractAddresses {
    chain::Address acl;
    chain::Address executor;
    chain::Address input_verifier;
    chain::Address kms_verifier;
    chain::Address network_keys;
    /// The one that the network began with.
    chain::Address registry;
    /// An upgrade adds to them. Older versions stay, for the datasets that are on them.
    std::vector<BeaconEntry> beacons;
    /// Zero on a network of release 0.1.0, until it is upgraded.
    chain::Address installer = {};
    chain::Address council = {};
    /// The registry that has versions. On a network of release 0.1.0 it is a second one, and zero until the upgrade.
    chain::Address versions_registry = {};
    /// From this block on it can be read.
    std::uint64_t versions_block = 0;

    [[nodiscard]] bool has_beacons_of(const ContractAddresses& other) const {
        return std::ranges::all_of(other.beacons,
                                   [&](const auto& each) { return std::ranges::count(beacons, each) > 0; });
    }
};

/// Whom an account belongs to.
struct Member {
    std::string name;
    /// May be empty.
    std::string contact;

    /// Errc::bad_input unless both are short, and safe to print.
    void check() const;
    bool operator==(const Member&) const = default;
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
    /// For each coprocessor, the URLs of its workers. With a council, programs follow that instead, and these lists
    /// must be what `epoch` began with.
    std::vector<std::vector<std::string>> coprocessors;
    /// In the order of their shares, which is that of their signers on chain.
    std::vector<std::string> key_parties;
    /// PEM certificates to trust for the services and the node, besides the system's.
    std::string authority;
    /// Where `authority` lies as a file, which is how libcurl takes it. Not stored.
    std::string authority_file = {};
    /// Those whose datasets members may upload to, and gateways serve, without being asked.
    std::vector<chain::Address> coordinators = {};
    /// The key manifest, so that one can see how the keys were made before any service runs. Empty in a file of
    /// format 1, whose keys were dealt.
    std::string manifest = {};
    std::uint64_t epoch = 1;
    std::map<chain::Address, Member> members = {};

    /// Errc::bad_input names the file and what is wrong with it.
    [[nodiscard]] static Network load(const fs::path& path);
    void save(const fs::path& path, Visibility visibility = Visibility::owner) const;
};

}  // namespace bioeth::protocol
