#include "tiers/off_chain/batch_upload.hpp"

#include "client/dataset/cost.hpp"
#include "core/clock.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/batch/prover.hpp"
#include "protocol/batch_messages.hpp"
#include "protocol/routes.hpp"
#include "service/broadcast.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;
using namespace protocol;

class BatchUpload {
public:
    BatchUpload(const Session& session, const TableOwner& owner, const TableShape& shape, const FillCells& fill)
        : session_{session},
          format_{shape.format},
          fill_{fill},
          plan_{shape.cells},
          start_{owner, unix_milliseconds(), Digest::from(random_bytes(sizeof(Digest)))},
          id_{start_.id(session.network())},
          terms_{UploadTerms::read(session.chain(), start_.owner, shape).digest()},
          heads_(plan_.row_pieces()),
          progress_{session.notify(), "megabytes encrypted and sent"} {
        start_.signature = session.sender().key().sign(id_);
    }

    void send(service::Broadcast& coprocessors) {
        coprocessors.push({kUploadsRoute, start_.encode()});
        coprocessors.flush();
        for (std::size_t batch = 0; batch < plan_.batches(); ++batch) send_batch(coprocessors, batch);
    }

    [[nodiscard]] const std::vector<Digest>& digests_of_heads() const { return heads_; }

private:
    template <typename Request>
    [[nodiscard]] Bytes signed_body(Request request) const {
        request.signature = session_.sender().key().sign(request.to_sign(session_.network()));
        return request.encode();
    }

    void send_part(service::Broadcast& coprocessors, std::vector<Piece> pieces) {
        constexpr std::uint64_t kMegabyte = 1'000'000;
        std::size_t size = 0;
        for (const auto& piece : pieces) size += piece.data.size();
        coprocessors.push({kPartsRoute, signed_body(UploadPart{id_, std::move(pieces)})});
        const std::lock_guard lock{progress_mutex_};
        sent_ += size;
        progress_.update(sent_ / kMegabyte, plan_.bytes() / kMegabyte);
    }

    [[nodiscard]] std::vector<Piece> encrypt_rows(fhe::BatchProver& prover, std::size_t place) const {
        const auto rows = plan_.rows_in_piece(place);
        Bytes heads(rows * fhe::kRowHeadBytes);
        Bytes tails(rows * fhe::kRowTailBytes);
        for (std::size_t i = 0; i < rows; ++i) {
            const auto row = place * UploadPlan::kRowsPerPiece + i;
            const SecretCells<fhe::kUploadRowCells> cells{fill_, row};
            prover.encrypt(row % fhe::kMostBatchRows, cells.values,
                           std::span{heads}.subspan(i * fhe::kRowHeadBytes).first<fhe::kRowHeadBytes>(),
                           std::span{tails}.subspan(i * fhe::kRowTailBytes).first<fhe::kRowTailBytes>());
        }
        std::vector<Piece> pieces;
        pieces.emplace_back(PieceKind::heads, place, std::move(heads));
        pieces.emplace_back(PieceKind::tails, place, std::move(tails));
        return pieces;
    }

    void send_batch(service::Broadcast& coprocessors, std::size_t batch) {
        fhe::BatchProver prover{session_.keys().upload_key(), format_.cell_bits, plan_.rows_in_batch(batch)};
        const auto places = plan_.places_in_batch(PieceKind::heads, batch);
        fhe::parallel_for(places.end - places.first, [&](std::size_t i) {
            auto pieces = encrypt_rows(prover, places.first + i);
            heads_[places.first + i] = pieces.front().digest;
            send_part(coprocessors, std::move(pieces));
        });

        const auto proof = prover.prove(batch_binding(terms_, batch));
        ByteView rest = proof;
        for (auto [place, end] = plan_.places_in_batch(PieceKind::proof, batch); place < end; ++place) {
            const auto size = plan_.size_of(PieceKind::proof, place).value();
            send_part(coprocessors, {Piece{PieceKind::proof, place, to_bytes(rest.first(size))}});
            rest = rest.subspan(size);
        }
        // The next batch is encrypted while this one is verified.
        coprocessors.flush();
        coprocessors.push({kBatchesRoute, signed_body(BatchRequest{id_, batch})});
    }

    const Session& session_;
    fhe::CellFormat format_;
    const FillCells& fill_;
    UploadPlan plan_;
    UploadStart start_;
    Digest id_;
    Digest terms_;
    std::vector<Digest> heads_;

    std::mutex progress_mutex_;
    Progress progress_;
    std::uint64_t sent_ = 0;
};

}  // namespace

double batch_upload_seconds(std::uint64_t cells) {
    // Fitted to the uploads in docs/performance.md.
    return 0.3 + 0.8e-6 * static_cast<double>(cells);
}

chain::Receipt upload_batches(const Session& session, const TableOwner& owner, const TableShape& shape,
                              const FillCells& fill, const std::vector<chain::Address>& roster) {
    session.notify()(fmt::format("encrypting and proving {} cells: {} to send to each coprocessor", shape.cells,
                                 describe_size(UploadPlan{shape.cells}.bytes())));
    BatchUpload upload{session, owner, shape, fill};
    session.coprocessors().stream([&](service::Broadcast& coprocessors) { upload.send(coprocessors); });
    return submit_table(session, owner, upload.digests_of_heads(), roster);
}

}  // namespace bioeth::tiers
