#pragma once

#include "coprocessor/follow/contributions.hpp"
#include "coprocessor/intake/file_desk.hpp"
#include "coprocessor/intake/pad_check.hpp"
#include "coprocessor/intake/uploads.hpp"
#include "protocol/public_keys.hpp"
#include "service/peers.hpp"

namespace bioeth::coprocessor {

/// Fetches from the other coprocessors what this one lacks, and gives them what they lack. Nothing is taken on a peer's
/// word: files, tables and rosters must match their digests on chain, and an input its handle and its proof. Safe to
/// share among threads and workers.
class Repair {
public:
    Repair(const ChainView& view, Stores& stores, const protocol::PublicKeys& keys, const PadCheck& pads,
           Uploads& uploads, FileDesk& files, service::Peers& peers, fs::path spool_folder)
        : view_{view},
          stores_{stores},
          keys_{keys},
          pads_{pads},
          uploads_{uploads},
          files_{files},
          peers_{peers},
          spool_folder_{std::move(spool_folder)} {}

    [[nodiscard]] bool has_peers() const { return !peers_.empty(); }
    [[nodiscard]] std::vector<Digest> lacking_files(const DatasetState& dataset) const;

    /// These fail with Reason::not_held when no peer can help. The first fetches all that it can before it does.
    void fetch_dataset(const protocol::DatasetId& dataset, std::uint64_t block, const OnProgress& on_progress);
    /// The dataset's contributions as of `block`, once all are held. Nothing is fetched for a version that has been
    /// replaced, or that its hospital has withdrawn.
    [[nodiscard]] std::vector<Contribution> fetch_contributions(const DatasetState& dataset, std::uint64_t block,
                                                                const OnProgress& on_progress);
    /// The digest of the table that the chain records under `name`, once it is held.
    Digest fetch_table(const DatasetState& dataset, const protocol::TableOwner& owner, const Digest& name,
                       const protocol::TableShape& shape, const OnProgress& on_progress);
    /// Only for an input that a served contract has used.
    void fetch_input(const protocol::Handle& handle);
    /// Fetches the input if need be.
    [[nodiscard]] InputPlace place_of(const protocol::Handle& input, const OnProgress& on_progress);

    /// For a peer.
    [[nodiscard]] Bytes copy(const protocol::CopyRequest& request);

private:
    // These two check a peer's copy of an input, and store it.
    void take_questions(const protocol::Handle& wanted, const protocol::QuestionRequest& copy);
    void take_proven(const protocol::Handle& wanted, ByteView copy);
    [[nodiscard]] Bytes copy_of_input(const protocol::Handle& handle);

    protocol::SeenRoster fetch_roster(const protocol::TableOwner& owner, const Digest& name);
    [[nodiscard]] Digest table_named(const protocol::TableOwner& owner, const Digest& name);
    void fetch_file(const DatasetState& dataset, const Digest& digest, const OnProgress& on_progress);
    void fetch_contribution(const DatasetState& dataset, const Contribution& contribution, std::uint64_t block,
                            const OnProgress& on_progress);

    const ChainView& view_;
    Stores& stores_;
    const protocol::PublicKeys& keys_;
    const PadCheck& pads_;
    Uploads& uploads_;
    FileDesk& files_;
    service::Peers& peers_;
    fs::path spool_folder_;
};

}  // namespace bioeth::coprocessor
