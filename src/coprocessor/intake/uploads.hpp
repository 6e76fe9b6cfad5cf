#pragma once

#include "coprocessor/follow/chain_view.hpp"
#include "coprocessor/store/stores.hpp"
#include "core/reason.hpp"

namespace bioeth::coprocessor {

using OnProgress = std::function<void(std::uint64_t done, std::uint64_t total)>;

/// How tables reach a coprocessor, which the network's keys decide. Safe to share among threads.
class Uploads {
public:
    virtual ~Uploads() = default;

    /// For a table that its contributor has signed. Returns only once every piece is proven, and kept for good.
    virtual void seal(const SignedTable& table) = 0;
    /// Of sealed tables, as rows under the table key. `on_progress` is called from any thread, and may throw.
    [[nodiscard]] virtual TableRows sum(const protocol::TableShape& shape, std::span<const SignedTable> tables,
                                        const OnProgress& on_progress) = 0;

    /// For peers, of a sealed table: TableIndex::terms, and one stored piece.
    [[nodiscard]] virtual Digest terms_of(const SignedTable& table) = 0;
    [[nodiscard]] virtual Bytes piece_of(const SignedTable& table, std::size_t place) = 0;
    /// The terms that a table of this owner's must have been proven for.
    [[nodiscard]] virtual Digest terms_now(const protocol::TableOwner& owner, const protocol::TableShape& shape) = 0;
    /// Seals a table that the chain vouches for, so its proofs are not needed. `fetch` gives a piece, checked against
    /// its digest.
    virtual void adopt(const SignedTable& table, const protocol::TableShape& shape,
                       const std::function<Bytes(std::size_t place)>& fetch) = 0;

    /// Drops what this kind of upload stores of the owner outside the CiphertextStore, but for the table `kept`.
    virtual void drop(const protocol::TableOwner& /*owner*/, const Digest& /*kept*/) {}
    /// Drops what was left unfinished. `now` is in seconds since 1970.
    virtual void expire(std::uint64_t /*now*/) {}
};

/// Notes that a table is damaged, so that it counts as lacking and is fetched from a peer, and says so.
[[noreturn]] void fail_damaged(Stores& stores, const SignedTable& table);

/// Gives what `read` does, which reads that table.
template <typename Read>
auto noting_damage(Stores& stores, const SignedTable& table, const Read& read) try {
    return read();
} catch (const Error& error) {
    if (error.reason() == Reason::damaged) fail_damaged(stores, table);
    throw;
}

/// Reason::bad_signature unless `contributor` has signed `digest`.
void check_signed_by(const chain::Address& contributor, const Digest& digest, const chain::Signature& signature);

/// The shape, at the confirmed block, of the table that its owner may upload now. Refuses as the chain would.
[[nodiscard]] protocol::TableShape shape_to_upload(const ChainView& view, const protocol::TableOwner& owner);

/// Books `bytes` for `item`, and room for the sum of the dataset's tables, or else for this one once it is converted.
void reserve_table(const ChainView& view, Stores& stores, Connection& sql, const DatasetState& dataset,
                   const protocol::TableShape& shape, const Digest& item, std::uint64_t bytes);
/// The same in a transaction of its own, for an item of one stored table, unless it is booked already.
void reserve_table(const ChainView& view, Stores& stores, const protocol::DatasetId& dataset,
                   const protocol::TableShape& shape, const Digest& item);

}  // namespace bioeth::coprocessor
