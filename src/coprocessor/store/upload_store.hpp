#pragma once

#include "coprocessor/store/ciphertext_store.hpp"
#include "protocol/batch_messages.hpp"

namespace bioeth::coprocessor {

/// An upload under batch proofs, as it was begun.
struct Upload {
    Digest id;
    chain::Address contributor;
    /// The digest of its UploadTerms.
    Digest terms;
    protocol::UploadPlan plan;
    unsigned cell_bits;
    protocol::DatasetId dataset;
};

/// Holds uploads from their first piece on. A piece never changes once it is there, and an upload is sealed only when
/// proofs have covered exactly its pieces. Safe to share among threads and workers.
class UploadStore {
public:
    explicit UploadStore(Database& database) : database_{database} {}

    /// Takes the place of the contributor's unfinished upload to the dataset, unless that one started later. `book`
    /// runs in the same transaction, once that one's space is free, and may refuse.
    void begin(
        const Upload& upload, std::uint64_t started, const std::function<void(Connection&)>& book = [](Connection&) {});
    /// Both fail with Reason::upload_not_open unless there is such an upload, and it is unfinished.
    [[nodiscard]] Upload open_upload(const Digest& id);
    [[nodiscard]] Upload open_upload(const protocol::TableOwner& owner);
    [[nodiscard]] std::optional<Upload> sealed_upload(const protocol::TableOwner& owner, const Digest& table);

    /// Errc::bad_input for other bytes than an earlier piece had in that place.
    void put(const Digest& upload, std::span<const protocol::Piece> pieces);
    /// Nothing if it is not there, and Reason::damaged if it is damaged.
    [[nodiscard]] std::optional<protocol::Piece> piece(const Digest& upload, protocol::PieceKind kind,
                                                       std::size_t place);

    /// Whether these are the digests of all the heads that have arrived.
    [[nodiscard]] bool has_heads(const Digest& upload, std::span<const Digest> heads);
    [[nodiscard]] bool is_verified(const Digest& upload, std::size_t batch);
    /// Notes which heads the batch's proof covered, and drops the proof and the tails.
    void mark_verified(const Upload& upload, std::size_t batch, std::span<const Digest> heads);
    /// Keeps the heads for good, since an attestation of them may reach the chain at any time.
    void seal(const Upload& upload, const protocol::TableOwner& owner, const Digest& table,
              std::span<const Digest> heads);

    /// Takes a peer's copy of a table that the chain vouches for, and keeps the pieces that are here and whole. `fetch`
    /// gives the heads in a place, checked against their digest.
    void adopt(const Upload& upload, const SignedTable& table, const std::function<Bytes(std::size_t)>& fetch);
    /// Drops all of the owner's uploads but that of the table `kept`, which may be zero.
    void drop(const protocol::TableOwner& owner, const Digest& kept);

    /// These leave sealed uploads alone.
    void discard(const Digest& upload);
    void discard_started_before(std::uint64_t time);

private:
    Database& database_;
};

}  // namespace bioeth::coprocessor
