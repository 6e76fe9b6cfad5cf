#pragma once

#include "coprocessor/file_desk.hpp"
#include "coprocessor/peers.hpp"
#include "coprocessor/uploads.hpp"
#include "protocol/public_keys.hpp"

namespace bioeth::coprocessor {

/// A contributor's upload that counts.
struct Contribution {
    chain::Address contributor;
    /// Of its table. Zero on a scan tier.
    Digest digest;
    bool is_held;
};

/// Fetches from the other coprocessors what this one lacks, and gives them what they lack. Nothing is taken on a peer's
/// word: files and tables must match their digests on chain, and an input its handle and its proof. Safe to share among
/// threads and workers.
class Repair {
public:
    Repair(Resources& resources, const protocol::PublicKeys& keys, Uploads& uploads, FileDesk& files, Peers& peers)
        : resources_{resources}, keys_{keys}, uploads_{uploads}, files_{files}, peers_{peers} {}

    [[nodiscard]] bool has_peers() const { return !peers_.empty(); }
    /// As of `block`, which the follower must have reached.
    [[nodiscard]] std::vector<Contribution> contributions(const DatasetState& dataset, std::uint64_t block) const;
    [[nodiscard]] std::vector<Digest> lacking_files(const DatasetState& dataset) const;

    /// These fail with Reason::not_held when no peer can help. The first fetches all that it can before it does.
    void fetch_dataset(const protocol::DatasetId& dataset, std::uint64_t block, const OnProgress& on_progress);
    void fetch_table(const protocol::TableOwner& owner, const Digest& table, const protocol::TableShape& shape,
                     const OnProgress& on_progress);
    /// Only for an input that a served contract has used.
    void fetch_input(const protocol::Handle& handle);

    /// For a peer.
    [[nodiscard]] Bytes copy(const protocol::CopyRequest& request);

private:
    void fetch_file(const DatasetState& dataset, const Digest& digest, const OnProgress& on_progress);
    void fetch_contribution(const DatasetState& dataset, const Contribution& contribution, std::uint64_t block,
                            const OnProgress& on_progress);

    Resources& resources_;
    const protocol::PublicKeys& keys_;
    Uploads& uploads_;
    FileDesk& files_;
    Peers& peers_;
};

}  // namespace bioeth::coprocessor
