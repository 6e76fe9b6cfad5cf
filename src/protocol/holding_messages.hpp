#pragma once

#include "protocol/messages.hpp"
#include "protocol/network.hpp"

// What a coprocessor holds of a dataset, and how it gets what it lacks from the others.
// decode() checks sizes and fails with Errc::bad_input.

namespace bioeth::protocol {

struct HoldingsRequest {
    DatasetId dataset;
    /// The asker's confirmed block. A coprocessor that is not there yet asks it to retry.
    std::uint64_t block;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static HoldingsRequest decode(ByteView body);
};

struct Holdings {
    /// The contributors whose uploads count, by whether it has them whole.
    std::vector<chain::Address> held = {};
    std::vector<chain::Address> lacking = {};
    /// Those who must upload again, since the contributors are not of the roster that they saw (SeenRoster). On the
    /// wire they are in both lists above, so that a client which only looks for what is lacking does not pay either.
    std::vector<chain::Address> outdated = {};
    /// The dictionary and the layout, which clients need and it does not.
    bool has_files = false;
    /// Its operator has not named the coordinator, so the dataset has only the store that guests share.
    bool is_guest = false;
    /// The operator has named others, whose work goes first.
    bool comes_last = false;
    /// When it drops the dataset, or did, in seconds since 1970. 0 while it means to keep it.
    std::uint64_t drop_time = 0;
    bool is_dropped = false;
    /// Only coprocessors with the same version compute the same bytes.
    std::string kernel = {};

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static Holdings decode(ByteView body);
};

/// That a coprocessor's files no longer hold a hospital's table, or any sum of it.
struct Erasure {
    /// The version that it was uploaded to.
    DatasetId origin;
    chain::Address contributor;
    /// In seconds since 1970.
    std::uint64_t time;
};

/// Of a dataset's whole line, in reply to a HoldingsRequest.
struct Erasures {
    /// The one in which it reads withdrawals. Zero if its network file has none.
    chain::Address registry;
    std::vector<Erasure> done = {};

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static Erasures decode(ByteView body);
};

enum class CopyKind : std::uint8_t { file_piece, table_index, table_piece, input, roster };

/// From one coprocessor to another.
struct CopyRequest {
    CopyKind kind;
    /// A file's or a table's digest, an input's handle, or what the chain records of an upload.
    Digest name;
    std::uint64_t place = 0;
    /// In seconds since 1970.
    std::uint64_t time = 0;
    chain::Signature signature = {};

    [[nodiscard]] Digest to_sign(const Network& network) const;
    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static CopyRequest decode(ByteView body);
};

struct TableIndex {
    /// The SHA-256 of each stored piece.
    std::vector<Digest> pieces;
    /// The digest of the UploadTerms that it was proven for. Zero under row proofs.
    Digest terms;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static TableIndex decode(ByteView body);
};

}  // namespace bioeth::protocol
