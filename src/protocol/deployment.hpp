#pragma once

#include <atomic>

#include "fhe/lookup/packed_table.hpp"
#include "privacy/terms.hpp"
#include "protocol/council.hpp"
#include "protocol/handle.hpp"
#include "protocol/key_manifest.hpp"
#include "protocol/network.hpp"
#include "protocol/registries.hpp"
#include "protocol/stage.hpp"

namespace bioeth::protocol {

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

/// One of the network's beacon contracts.
struct Beacon : chain::Contract {
    Beacon(const chain::Rpc& rpc, const BeaconEntry& entry)
        : Contract{rpc, entry.kind.contract, entry.address}, kind{entry.kind} {}

    BeaconKind kind;
};

/// A network's contracts, on one's own connection to the chain. Safe to share among threads.
struct Deployment {
    explicit Deployment(Network described);

    /// Errc::bad_input when the node is on another chain than the network file says.
    void check_chain() const;
    /// The newest block that is deep enough to act on.
    [[nodiscard]] std::uint64_t confirmed_block() const;
    /// As the host contracts have them. Unless the council owns those, they may differ from the epoch's.
    [[nodiscard]] Quorum coprocessor_quorum() const;
    [[nodiscard]] std::vector<chain::Address> key_party_signers() const;
    /// Reason::needs_upgrade when the file names none.
    [[nodiscard]] Council council() const;
    /// The host contracts' owner, if that says that it is this key set's council.
    [[nodiscard]] std::optional<Council> owning_council() const;
    /// Errc::bad_input if the file's operators are not those that the chain has for the file's epoch. With no council
    /// the only epoch is made of the file and the host contracts, and lacks what with_founding_shares() adds.
    [[nodiscard]] Epoch newest_epoch() const;
    [[nodiscard]] Epoch confirmed_epoch() const;

    /// The first epoch of a network whose file names no council.
    [[nodiscard]] Epoch epoch_in_file() const;
    /// The SHA-256 of the manifest that the network was deployed with. It names the keys, whoever holds their shares.
    [[nodiscard]] Digest key_set_id() const;
    /// The same for a service that starts, after check_chain().
    [[nodiscard]] Digest checked_key_set_id() const {
        check_chain();
        return key_set_id();
    }
    /// The newest version of it. Reason::needs_upgrade when the network has none.
    [[nodiscard]] const Beacon& beacon(std::string_view contract) const;
    [[nodiscard]] bool is_beacon(const chain::Address& address) const { return beacons.contains(address); }
    /// Reason::not_table_owner unless it is one of the network's.
    [[nodiscard]] const Beacon& beacon_at(const chain::Address& address) const;
    /// `beacon` is one of the network's, and keeps its tables off chain.
    [[nodiscard]] TableShape table_shape(const chain::Address& beacon, const DatasetId& dataset,
                                         chain::BlockNumber at = {}) const;
    /// Nothing for a dataset that has none, or no storage yet.
    [[nodiscard]] std::optional<PrivacyRecord> privacy_of(const chain::Address& beacon, const DatasetId& dataset,
                                                          chain::BlockNumber at = {}) const;
    /// Fails as the registry would, unless `contributor` may upload to the dataset now.
    void check_may_upload(const DatasetId& dataset, const chain::Address& contributor) const;

    Network network;
    chain::Rpc rpc;
    chain::Contract acl;
    chain::Contract executor;
    Registries registries;
    /// The network's beacons that this program knows, by address.
    std::map<chain::Address, Beacon> beacons;

private:
    [[nodiscard]] std::optional<Council> council_to_follow() const;
    void check_file_against(const Council& council, const Epoch& newest) const;

    std::shared_ptr<std::atomic<bool>> is_file_checked_ = std::make_shared<std::atomic<bool>>();
};

/// Makes it the file of that epoch.
void list_operators(Network& network, const Epoch& epoch);

/// A first epoch, with the tolerance, the shares and the signing keys that the key manifest gives.
[[nodiscard]] Epoch with_founding_shares(Epoch first, const CommitteeRecord& record);

}  // namespace bioeth::protocol
