#pragma once

#include "chain/contract.hpp"
#include "fhe/lookup/packed_table.hpp"
#include "privacy/terms.hpp"
#include "protocol/handle.hpp"
#include "protocol/network.hpp"
#include "protocol/stage.hpp"

namespace bioeth::protocol {

/// Who may sign for the coprocessors, and how many must.
struct Quorum {
    std::vector<chain::Address> signers;
    std::size_t threshold;

    [[nodiscard]] std::optional<chain::Address> signer_of(const Digest& digest,
                                                          const chain::Signature& signature) const;
    /// Whether enough distinct signers have signed `digest`.
    [[nodiscard]] bool is_met(const Digest& digest, const std::vector<chain::Signature>& signatures) const;
};

/// The geometry of a dataset's tables, as its contract states it.
struct TableShape {
    std::uint64_t cells;
    fhe::CellFormat format;
    unsigned proven_bits;
    /// Zero until the dataset is finalized.
    Digest commitment;

    [[nodiscard]] std::size_t rows() const { return fhe::rows_for(cells); }
    [[nodiscard]] fhe::ProofShape proof() const { return {fhe::kRowCells, format.cell_bits, proven_bits}; }
};

/// A dataset's differential privacy.
struct PrivacyRecord {
    privacy::Terms terms;
    /// Every number is released with this added, so that none is negative.
    std::uint64_t offset;
    std::uint64_t spent;
};

/// A network's contracts, on one's own connection to the chain. Safe to share among threads.
struct Deployment {
    explicit Deployment(Network described);

    /// Errc::bad_input when the node is on another chain than the network file says.
    void check_chain() const;
    /// The newest block that is deep enough to act on.
    [[nodiscard]] std::uint64_t confirmed_block() const;
    [[nodiscard]] Quorum coprocessor_quorum() const;
    [[nodiscard]] std::vector<chain::Address> key_party_signers() const;
    [[nodiscard]] Digest key_manifest_digest() const;
    /// Reason::needs_newer_network when the network was deployed without this contract.
    [[nodiscard]] const chain::Contract& beacon(std::string_view name) const;
    [[nodiscard]] bool is_beacon(const chain::Address& address) const {
        return std::ranges::any_of(beacons, [&](const auto& each) { return each.second.address() == address; });
    }
    /// Reason::not_table_owner unless it is one of the network's.
    [[nodiscard]] const chain::Contract& beacon_at(const chain::Address& address) const;
    /// `beacon` is one of the network's, and keeps its tables off chain.
    [[nodiscard]] TableShape table_shape(const chain::Address& beacon, const DatasetId& dataset,
                                         chain::BlockNumber at = {}) const;
    /// Nothing for a dataset that has none, or no storage yet.
    [[nodiscard]] std::optional<PrivacyRecord> privacy_of(const chain::Address& beacon, const DatasetId& dataset,
                                                          chain::BlockNumber at = {}) const;
    /// Those of version 1 keep no results and no privacy budgets. This goes by the network file, since a node could
    /// make any function seem to be missing.
    [[nodiscard]] bool has_first_contracts() const { return !beacons.contains("KeyedBeacon"); }
    /// Fails as the registry would, unless `contributor` may upload to the dataset now.
    void check_may_upload(const DatasetId& dataset, const chain::Address& contributor) const;

    Network network;
    chain::Rpc rpc;
    chain::Contract acl;
    chain::Contract executor;
    chain::Contract registry;
    /// The network's beacons that this program knows, by name.
    std::map<std::string, chain::Contract, std::less<>> beacons;
};

}  // namespace bioeth::protocol
