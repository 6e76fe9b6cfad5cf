#include "network/hand_upload.hpp"

#include "core/clock.hpp"
#include "fhe/batch/prover.hpp"
#include "protocol/routes.hpp"
#include "tiers/off_chain/table_upload.hpp"

namespace bioeth::test {

using namespace protocol;

HandUpload::HandUpload(const Cli& cli, const std::string& account, const std::string& dataset)
    : session{cli.session(account)},
      terms{UploadTerms::read(
          session.chain(), {read_dataset(session, dataset_id(dataset)).beacon, dataset_id(dataset), session.address()},
          table_shape_of(session, dataset_id(dataset)))},
      start{terms.owner, unix_milliseconds(), Digest::from(random_bytes(sizeof(Digest)))} {}

HandUpload::Batch HandUpload::encrypt(fhe::Word value, ByteView bound_to) const {
    const auto rows = UploadPlan{terms.cells}.rows();
    fhe::BatchProver prover{session.keys().upload_key(), terms.cell_bits, rows};
    Batch batch{Bytes(rows * fhe::kRowHeadBytes), Bytes(rows * fhe::kRowTailBytes)};
    std::array<fhe::Word, fhe::kUploadRowCells> cells{};
    cells.fill(value);
    for (std::size_t row = 0; row < rows; ++row) {
        prover.encrypt(row, cells, std::span{batch.heads}.subspan(row * fhe::kRowHeadBytes).first<fhe::kRowHeadBytes>(),
                       std::span{batch.tails}.subspan(row * fhe::kRowTailBytes).first<fhe::kRowTailBytes>());
    }
    batch.proof = prover.prove(bound_to);
    return batch;
}

std::vector<Piece> HandUpload::pieces_of(const Batch& batch) const {
    std::vector<Piece> pieces;
    const auto cut = [&](PieceKind kind, ByteView rest) {
        for (std::size_t place = 0; !rest.empty(); ++place) {
            const auto size = std::min(rest.size(), UploadPlan{terms.cells}.size_of(kind, place).value());
            pieces.emplace_back(kind, place, to_bytes(rest.first(size)));
            rest = rest.subspan(size);
        }
    };
    cut(PieceKind::heads, batch.heads);
    cut(PieceKind::tails, batch.tails);
    cut(PieceKind::proof, batch.proof);
    return pieces;
}

void HandUpload::begin() const {
    auto request = start;
    request.signature = session.sender().key().sign(id());
    post(kUploadsRoute, request.encode());
}

void HandUpload::send(const Piece& piece) const {
    UploadPart part{id(), {piece}};
    part.signature = session.sender().key().sign(part.to_sign(session.network()));
    post(kPartsRoute, part.encode());
}

void HandUpload::verify(std::uint64_t batch) const {
    BatchRequest request{id(), batch};
    request.signature = session.sender().key().sign(request.to_sign(session.network()));
    post(kBatchesRoute, request.encode());
}

void HandUpload::submit(const std::vector<Piece>& pieces) const {
    std::vector<Digest> heads;
    for (const auto& piece : pieces) {
        if (piece.kind == PieceKind::heads) heads.push_back(piece.digest);
    }
    tiers::submit_table(session, terms.owner, heads, {approved_for(session, terms.owner.dataset)});
}

void HandUpload::run(const std::vector<Piece>& pieces) const {
    begin();
    for (const auto& piece : pieces) send(piece);
    verify();
    submit(pieces);
}

}  // namespace bioeth::test
