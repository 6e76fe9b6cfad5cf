#include "coprocessor/intake/batch_uploads.hpp"

#include <atomic>
#include <cstring>

#include "core/clock.hpp"
#include "core/reason.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/batch/verifier.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

constexpr std::uint64_t kMillisecondsPerSecond = 1000;
constexpr std::uint64_t kUnfinishedSeconds = 86'400;
/// How many pieces of rows are read, on all cores, for each step of the verifier.
constexpr std::size_t kPiecesAtOnce = 8;

void check_noise_fits(const UploadTerms& terms) {
    if (terms.cell_bits > most_cell_bits(terms.max_contributors))
        fail(Reason::widths_unsafe, terms.cell_bits, terms.max_contributors);
    if (terms.cells > kMostTableCells) fail(Errc::bad_input, "a table holds at most {} cells", kMostTableCells);
}

void add_words(std::span<fhe::Word> sum, ByteView bytes) {
    for (std::size_t i = 0; i < sum.size(); ++i) {
        fhe::Word word = 0;
        std::memcpy(&word, bytes.data() + i * sizeof word, sizeof word);
        sum[i] += word;
    }
}

}  // namespace

void BatchUploads::discard_if_refused(const Upload& upload, const std::function<void()>& step) try {
    step();
} catch (const Error& error) {
    // An outage of the database or the chain is no fault of the upload's, and the step can be sent again.
    if (error.code() != Errc::unreachable) store_.discard(upload.id);
    throw;
}

void BatchUploads::begin(const UploadStart& start, const std::string& /*peer*/) {
    const auto& owner = start.owner;
    const auto id = start.id(view_.deployment.network);
    check_signed_by(owner.contributor, id, start.signature);
    const auto shape = shape_to_upload(view_, owner);
    const auto terms = UploadTerms::read(view_.deployment, owner, shape);
    check_noise_fits(terms);
    if (start.time / kMillisecondsPerSecond > unix_time() + kClockSkewSeconds) fail(Reason::upload_in_future);
    const Upload upload{id, owner.contributor, terms.digest(), {terms.cells}, terms.cell_bits, owner.dataset};
    const auto dataset = view_.read_dataset(owner.dataset);
    const auto head = view_.deployment.rpc.block_number();
    store_.begin(upload, start.time, [&](Connection& sql) {
        reserve_table(view_, stores_, sql, dataset, shape, id, upload.plan.bytes());
        ErasureLog::note_upload(sql, owner.dataset, owner.contributor, head);
    });
}

void BatchUploads::accept(const UploadPart& part, const std::string& /*peer*/) {
    const auto upload = store_.open_upload(part.upload);
    check_signed_by(upload.contributor, part.to_sign(view_.deployment.network), part.signature);
    discard_if_refused(upload, [&] {
        for (const auto& [kind, place, data, digest] : part.pieces) {
            const auto size = upload.plan.size_of(kind, place);
            if (!size) fail(Errc::bad_input, "this table has no {}", describe_piece(kind, place));
            if (data.size() != *size)
                fail(Errc::bad_input, "{} has {} bytes in place of {}", describe_piece(kind, place), data.size(),
                     *size);
        }
        store_.put(upload.id, part.pieces);
    });
}

std::vector<Digest> BatchUploads::check_proof(const Upload& upload, std::size_t batch) {
    const auto piece_at = [&](PieceKind kind, std::size_t place) {
        auto piece = store_.piece(upload.id, kind, place);
        if (!piece) fail(Reason::upload_incomplete, describe_piece(kind, place));
        return std::move(*piece);
    };
    Bytes proof;
    proof.reserve(fhe::kBatchProofBytes);
    for (auto [place, end] = upload.plan.places_in_batch(PieceKind::proof, batch); place < end; ++place)
        append(proof, piece_at(PieceKind::proof, place).data);
    fhe::BatchVerifier verifier{keys_.upload_key(), upload.cell_bits, upload.plan.rows_in_batch(batch), proof};

    std::vector<Digest> digests;
    const auto places = upload.plan.places_in_batch(PieceKind::heads, batch);
    for (auto first = places.first; first < places.end; first += kPiecesAtOnce) {
        Bytes heads;
        Bytes tails;
        fhe::parallel_for(2, [&](std::size_t side) {
            for (auto place = first; place < std::min(first + kPiecesAtOnce, places.end); ++place) {
                const auto piece = piece_at(side == 0 ? PieceKind::heads : PieceKind::tails, place);
                append(side == 0 ? heads : tails, piece.data);
                if (side == 0) digests.push_back(piece.digest);
            }
        });
        verifier.add_rows(heads, tails);
    }
    if (!verifier.holds(batch_binding(upload.terms, batch)))
        fail(Reason::bad_proof, fmt::format("the proof of batch {}", batch), "contributor, dataset and table");
    return digests;
}

void BatchUploads::verify(const BatchRequest& request, const std::string& peer) {
    const auto upload = store_.open_upload(request.upload);
    check_signed_by(upload.contributor, request.to_sign(view_.deployment.network), request.signature);
    discard_if_refused(upload, [&] {
        if (request.batch >= upload.plan.batches()) fail(Errc::bad_input, "this table has no batch {}", request.batch);
        try {
            if (store_.is_verified(upload.id, request.batch)) return;
            std::vector<Digest> heads;
            gate_.check_upload(peer, view_.standing_of(upload.dataset),
                               [&] { heads = check_proof(upload, request.batch); });
            store_.mark_verified(upload, request.batch, heads);
        } catch (const Error&) {
            // The same request, sent twice, may have finished meanwhile and dropped the proof.
            if (!store_.is_verified(upload.id, request.batch)) throw;
        }
    });
}

void BatchUploads::seal(const SignedTable& table) {
    const auto& owner = table.owner;
    try {
        const auto upload = store_.open_upload(owner);
        // The request names no upload, and any coprocessor can replay an old one, which must not end a later upload.
        if (!store_.has_heads(upload.id, table.pieces)) fail(Reason::upload_incomplete, "this table");
        discard_if_refused(upload, [&] {
            check_terms(upload, owner, shape_to_upload(view_, owner));
            store_.seal(upload, owner, table.digest, table.pieces);
        });
    } catch (const Error&) {
        // The same request may have been here before, or at the same time.
        if (!store_.sealed_upload(owner, table.digest)) throw;
        (void)shape_to_upload(view_, owner);
    }
}

void BatchUploads::check_terms(const Upload& upload, const TableOwner& owner, const TableShape& shape) {
    // A reorganisation could have given the dataset other widths or rules, for which nothing is proven.
    if (terms_now(owner, shape) != upload.terms) {
        fail(Reason::bad_proof, fmt::format("the proof of {}", checksummed(owner.contributor)),
             "dataset, as the chain now has it");
    }
}

Upload BatchUploads::sealed(const SignedTable& table) {
    const auto upload = store_.sealed_upload(table.owner, table.digest);
    if (!upload || upload->plan.row_pieces() != table.pieces.size()) fail_damaged(stores_, table);
    return *upload;
}

Digest BatchUploads::terms_of(const SignedTable& table) {
    return sealed(table).terms;
}

Bytes BatchUploads::piece_of(const SignedTable& table, std::size_t place) {
    return heads_of(sealed(table).id, table, place);
}

Bytes BatchUploads::heads_of(const Digest& upload, const SignedTable& table, std::size_t place) {
    auto piece = noting_damage(stores_, table, [&] { return store_.piece(upload, PieceKind::heads, place); });
    if (!piece || piece->digest != table.pieces.at(place)) fail_damaged(stores_, table);
    return std::move(piece->data);
}

Digest BatchUploads::terms_now(const TableOwner& owner, const TableShape& shape) {
    return UploadTerms::read(view_.deployment, owner, shape).digest();
}

void BatchUploads::adopt(const SignedTable& table, const TableShape& shape,
                         const std::function<Bytes(std::size_t)>& fetch) {
    // A damaged table is mended in its place.
    const auto earlier = store_.sealed_upload(table.owner, table.digest);
    const Upload copy{earlier ? earlier->id : table.digest,
                      table.owner.contributor,
                      terms_now(table.owner, shape),
                      {shape.cells},
                      shape.format.cell_bits,
                      table.owner.dataset};
    if (table.pieces.size() != copy.plan.row_pieces()) fail(Reason::upload_incomplete, "a table of the dataset's size");
    reserve_table(view_, stores_, table.owner.dataset, shape, copy.id);
    store_.adopt(copy, table, fetch);
}

TableRows BatchUploads::sum(const TableShape& shape, std::span<const SignedTable> tables,
                            const OnProgress& on_progress) {
    std::vector<Digest> uploads;
    uploads.reserve(tables.size());
    for (const auto& table : tables) {
        const auto upload = sealed(table);
        check_terms(upload, table.owner, shape);
        uploads.push_back(upload.id);
    }
    const UploadPlan plan{shape.cells};
    TableRows rows(2 * plan.rows());
    std::atomic<std::uint64_t> done = 0;
    fhe::parallel_for(plan.row_pieces(), [&](std::size_t place) {
        std::vector<fhe::Word> summed(plan.rows_in_piece(place) * fhe::kRowWords);
        for (std::size_t i = 0; i < tables.size(); ++i) add_words(summed, heads_of(uploads[i], tables[i], place));
        for (std::size_t row = 0; row < plan.rows_in_piece(place); ++row) {
            auto halves =
                switching_key_.convert(std::span{summed}.subspan(row * fhe::kRowWords).first<fhe::kRowWords>());
            std::ranges::move(halves, &rows[2 * (place * UploadPlan::kRowsPerPiece + row)]);
        }
        on_progress(++done, plan.row_pieces());
    });
    rows.resize(shape.rows());
    return rows;
}

void BatchUploads::expire(std::uint64_t now) {
    store_.discard_started_before((now - std::min(now, kUnfinishedSeconds)) * kMillisecondsPerSecond);
}

}  // namespace bioeth::coprocessor
