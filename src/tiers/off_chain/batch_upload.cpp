#include "tiers/off_chain/batch_upload.hpp"

#include "client/dataset/cost.hpp"
#include "core/clock.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/batch/prover.hpp"
#include "protocol/attestations.hpp"
#include "protocol/batch_messages.hpp"
#include "protocol/routes.hpp"
#include "service/broadcast.hpp"

namespace bioeth::tiers {
namespace {

using namespace client;
using namespace protocol;

/// Encrypts a table, a batch at a time.
class TableEncryptor {
public:
    TableEncryptor(const Session& session, const TableShape& shape, const FillCells& fill, const UploadSeed& seed)
        : plan{shape.cells}, session_{session}, cell_bits_{shape.format.cell_bits}, fill_{fill}, seed_{seed} {}

    [[nodiscard]] fhe::BatchProver prover_for(std::size_t batch) const {
        return {session_.keys().upload_key(), cell_bits_, plan.rows_in_batch(batch), seed_.draw("batch", batch)};
    }

    /// `take` gets each place's heads and tails, from many threads at once.
    void encrypt(fhe::BatchProver& prover, std::size_t batch, const std::function<void(std::vector<Piece>)>& take) {
        const auto places = plan.places_in_batch(PieceKind::heads, batch);
        fhe::parallel_for(places.end - places.first, [&](std::size_t i) {
            auto pieces = encrypt_rows(prover, places.first + i);
            digests_of_heads[places.first + i] = pieces.front().digest;
            take(std::move(pieces));
        });
    }

    const UploadPlan plan;
    std::vector<Digest> digests_of_heads = std::vector<Digest>(plan.row_pieces());

private:
    [[nodiscard]] std::vector<Piece> encrypt_rows(fhe::BatchProver& prover, std::size_t place) const {
        const auto rows = plan.rows_in_piece(place);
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

    const Session& session_;
    unsigned cell_bits_;
    const FillCells& fill_;
    const UploadSeed& seed_;
};

class BatchUpload {
public:
    BatchUpload(const Session& session, const TableOwner& owner, const TableShape& shape, TableEncryptor& table)
        : session_{session},
          table_{table},
          plan_{table.plan},
          start_{owner, unix_milliseconds(), Digest::from(random_bytes(sizeof(Digest)))},
          id_{start_.id(session.network())},
          terms_{UploadTerms::read(session.chain(), start_.owner, shape).digest()},

          progress_{session.notify(), "megabytes encrypted and sent"} {
        start_.signature = session.sender().key().sign(id_);
    }

    void send(service::Broadcast& coprocessors) {
        coprocessors.push({kUploadsRoute, start_.encode()});
        coprocessors.flush();
        for (std::size_t batch = 0; batch < plan_.batches(); ++batch) send_batch(coprocessors, batch);
    }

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

    void send_batch(service::Broadcast& coprocessors, std::size_t batch) {
        auto prover = table_.prover_for(batch);
        table_.encrypt(prover, batch, [&](std::vector<Piece> pieces) { send_part(coprocessors, std::move(pieces)); });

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
    TableEncryptor& table_;
    const UploadPlan& plan_;
    UploadStart start_;
    Digest id_;
    Digest terms_;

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
                              const FillCells& fill, const UploadOptions& options) {
    session.notify()(fmt::format("encrypting and proving {} cells: {} to send to each coprocessor", shape.cells,
                                 describe_size(UploadPlan{shape.cells}.bytes())));
    TableEncryptor table{session, shape, fill, *options.seed};
    BatchUpload upload{session, owner, shape, table};
    session.coprocessors().stream([&](service::Broadcast& coprocessors) { upload.send(coprocessors); });
    return submit_table(session, owner, table.digests_of_heads, options);
}

Digest digest_of_batches(const Session& session, const TableOwner& owner, const TableShape& shape,
                         const FillCells& fill, const UploadSeed& seed) {
    TableEncryptor table{session, shape, fill, seed};
    for (std::size_t batch = 0; batch < table.plan.batches(); ++batch) {
        auto prover = table.prover_for(batch);
        table.encrypt(prover, batch, [](const auto&) {});
    }
    return table_digest(session.network(), owner, table.digests_of_heads);
}

}  // namespace bioeth::tiers
