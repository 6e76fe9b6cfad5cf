#pragma once

#include <optional>

#include "fhe/batch/parameters.hpp"

namespace bioeth::protocol {

/// Of a table that batch proofs cover.
constexpr std::uint64_t kMostTableCells = 1 << 26;

/// The widest cells whose sum over so many hospitals keeps its noise within the lookup's margin.
[[nodiscard]] unsigned most_cell_bits(std::uint64_t hospitals);

/// Heads are the part of some rows that is stored. Their tails, and the proof, serve only to verify them.
enum class PieceKind : std::uint8_t { heads, tails, proof };

/// How an upload is cut into pieces that a proxy lets through. Each kind is numbered from 0, over all batches.
struct UploadPlan {
    static constexpr std::size_t kRowsPerPiece = 8;
    static constexpr std::size_t kProofPieceBytes = 1'000'000;
    static constexpr std::size_t kPiecesPerProof = (fhe::kBatchProofBytes + kProofPieceBytes - 1) / kProofPieceBytes;

    /// From `first` up to, but not including, `end`.
    struct Places {
        std::size_t first;
        std::size_t end;
    };

    std::uint64_t cells;

    [[nodiscard]] std::size_t rows() const;
    [[nodiscard]] std::size_t batches() const;
    [[nodiscard]] std::size_t rows_in_batch(std::size_t batch) const;
    [[nodiscard]] std::size_t row_pieces() const;
    [[nodiscard]] std::size_t rows_in_piece(std::size_t place) const;
    [[nodiscard]] Places places_in_batch(PieceKind kind, std::size_t batch) const;
    /// Nothing for a piece that the upload does not have.
    [[nodiscard]] std::optional<std::size_t> size_of(PieceKind kind, std::size_t place) const;
    /// Of all pieces, to each coprocessor.
    [[nodiscard]] std::uint64_t bytes() const;
    /// Of the heads, which stay once the upload is verified. A sum of such tables takes as much.
    [[nodiscard]] std::uint64_t stored_bytes() const;
};

/// For messages, as in "piece 3 of the proofs".
[[nodiscard]] std::string describe_piece(PieceKind kind, std::size_t place);

}  // namespace bioeth::protocol
