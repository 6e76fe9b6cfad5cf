#pragma once

#include <optional>
#include <set>

#include "coprocessor/store/database.hpp"
#include "protocol/messages.hpp"

namespace bioeth::coprocessor {

/// Uploads are kept for good, so this bounds what one contributor can make a coprocessor hold of a dataset.
constexpr std::uint64_t kMostUploadsPerContributor = 32;

[[noreturn]] void fail_damaged(std::string_view what);
/// Whether a row (digest, data) still matches.
[[nodiscard]] bool is_intact(const Row& row);
/// Its `data`, or Reason::damaged.
[[nodiscard]] Bytes checked_data(Row& row, std::string_view what);

[[nodiscard]] Bytes joined(std::span<const Digest> digests);

/// One hospital's table, as a coprocessor signs for it.
struct SignedTable {
    protocol::TableOwner owner;
    Digest digest;
    /// The SHA-256 of each piece that is stored.
    std::vector<Digest> pieces;
};

/// Refuses one table too many from its contributor.
void check_may_seal(Connection& sql, const SignedTable& table);
/// Lists a table as attested, for CiphertextStore::sealed_rows().
void record_sealed_table(Connection& sql, const SignedTable& table);

/// The list of attested tables, the rows of those under row proofs, and results. Safe to share among threads.
class CiphertextStore {
public:
    explicit CiphertextStore(Database& database) : database_{database} {}

    /// Under row proofs. Replaces an earlier row in its place, unless that is part of a sealed table.
    void put_row(const protocol::TableOwner& owner, std::uint64_t place, const fhe::CompactList& list);
    [[nodiscard]] bool has_row(const protocol::TableOwner& owner, std::uint64_t place, const Digest& digest);
    [[nodiscard]] fhe::CompactList row(const protocol::TableOwner& owner, std::uint64_t place, const Digest& digest);
    /// Keeps the rows for good, since an attestation of them may reach the chain at any time. Refuses when one is
    /// missing.
    void seal_table(const protocol::TableOwner& owner, const Digest& table, const std::vector<Digest>& rows);
    [[nodiscard]] std::optional<std::vector<Digest>> sealed_rows(const Digest& table);
    /// A row of a table that the chain vouches for.
    void put_sealed_row(const protocol::TableOwner& owner, std::uint64_t place, ByteView data);

    [[nodiscard]] bool is_sealed(const Digest& table);
    /// For a damaged table, which then counts as lacking. Its pieces stay, since most are still good.
    void unseal(const Digest& table);
    /// Of a sealed table. Its contract is left zero.
    [[nodiscard]] std::optional<protocol::TableOwner> owner_of(const Digest& table);
    [[nodiscard]] std::uint64_t count_tables();
    /// Each contributor with each table that it has uploaded to the dataset, under either kind of proof. The digest is
    /// zero for what is unfinished.
    [[nodiscard]] std::set<std::pair<chain::Address, Digest>> tables_in(const protocol::DatasetId& dataset);
    /// All of the owner's but `kept`, which may be zero.
    void drop_tables(const protocol::TableOwner& owner, const Digest& kept);

    /// Only the newest results are kept.
    void put_result(const protocol::Handle& handle, ByteView ciphertext);
    /// A damaged result is dropped, since it can be computed again.
    [[nodiscard]] std::optional<Bytes> result(const protocol::Handle& handle);

    void drop_result(const protocol::Handle& handle);
    /// Drops results after a day.
    void expire(std::uint64_t now);

private:
    Database& database_;
};

}  // namespace bioeth::coprocessor
