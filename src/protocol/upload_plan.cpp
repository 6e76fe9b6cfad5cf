#include "protocol/upload_plan.hpp"

#include "fhe/lookup/packed_table.hpp"

namespace bioeth::protocol {
namespace {

static_assert(fhe::kMostBatchRows % UploadPlan::kRowsPerPiece == 0, "no piece lies in two batches");

std::size_t shares_in(std::size_t whole, std::size_t share) {
    return (whole + share - 1) / share;
}

/// All are full but the last.
std::size_t size_of_share(std::size_t whole, std::size_t share, std::size_t number) {
    return std::min(share, whole - number * share);
}

}  // namespace

unsigned most_cell_bits(std::uint64_t hospitals) {
    const auto growth = static_cast<unsigned>(std::bit_width(std::max<std::uint64_t>(hospitals, 1) - 1));
    return std::min(fhe::kMostCellBits, fhe::kNoiseRoomBits - std::min(growth, fhe::kNoiseRoomBits));
}

std::size_t UploadPlan::rows() const {
    return shares_in(cells, fhe::kUploadRowCells);
}

std::size_t UploadPlan::batches() const {
    return shares_in(rows(), fhe::kMostBatchRows);
}

std::size_t UploadPlan::rows_in_batch(std::size_t batch) const {
    return size_of_share(rows(), fhe::kMostBatchRows, batch);
}

std::size_t UploadPlan::row_pieces() const {
    return shares_in(rows(), kRowsPerPiece);
}

std::size_t UploadPlan::rows_in_piece(std::size_t place) const {
    return size_of_share(rows(), kRowsPerPiece, place);
}

UploadPlan::Places UploadPlan::places_in_batch(PieceKind kind, std::size_t batch) const {
    if (kind == PieceKind::proof) return {batch * kPiecesPerProof, (batch + 1) * kPiecesPerProof};
    constexpr auto kPieces = fhe::kMostBatchRows / kRowsPerPiece;
    return {batch * kPieces, std::min((batch + 1) * kPieces, row_pieces())};
}

std::optional<std::size_t> UploadPlan::size_of(PieceKind kind, std::size_t place) const {
    if (place >= places_in_batch(kind, batches() - 1).end) return std::nullopt;
    if (kind == PieceKind::proof)
        return size_of_share(fhe::kBatchProofBytes, kProofPieceBytes, place % kPiecesPerProof);
    return rows_in_piece(place) * (kind == PieceKind::heads ? fhe::kRowHeadBytes : fhe::kRowTailBytes);
}

std::uint64_t UploadPlan::bytes() const {
    return rows() * (fhe::kRowHeadBytes + fhe::kRowTailBytes) + batches() * fhe::kBatchProofBytes;
}

std::uint64_t UploadPlan::stored_bytes() const {
    return rows() * fhe::kRowWords * sizeof(fhe::Word);
}

std::string describe_piece(PieceKind kind, std::size_t place) {
    constexpr std::array kNames{"rows", "rows' tails", "proofs"};
    return fmt::format("piece {} of the {}", place, kNames.at(static_cast<std::size_t>(kind)));
}

}  // namespace bioeth::protocol
