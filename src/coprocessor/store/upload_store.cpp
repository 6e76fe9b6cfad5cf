#include "coprocessor/store/upload_store.hpp"

#include "coprocessor/store/dataset_ledger.hpp"
#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

const std::string kSelectUploads = "SELECT id, contributor, terms, cells, cell_bits, dataset FROM uploads WHERE ";
const std::string kDigestsOfKind = "SELECT digest FROM upload_pieces WHERE upload = $1 AND kind = $2 ORDER BY place";
const std::string kSelectPiece =
    "SELECT digest, data FROM upload_pieces WHERE upload = $1 AND kind = $2 AND place = $3";
const std::string kIsOpen = "LENGTH(sealed_as) = 0";
/// In `sealed_as` while a peer's copy comes in: it is not sealed, and no hospital may add to it or replace it.
const Bytes kBeingCopied{0};

std::uint64_t number_of(PieceKind kind) {
    return static_cast<std::uint64_t>(kind);
}

Upload upload_in(const Rows& found) {
    if (found.empty()) fail(Reason::upload_not_open);
    const auto& row = found.front();
    return {Digest::from(row[0]),
            chain::Address::from(row[1]),
            Digest::from(row[2]),
            {from_big_endian(row[3])},
            static_cast<unsigned>(from_big_endian(row[4])),
            DatasetId::from(row[5])};
}

void require_open(Connection& sql, const Digest& upload) {
    (void)upload_in(sql.run(kSelectUploads + "id = $1 AND " + kIsOpen, {upload}));
}

void delete_uploads(Connection& sql, const std::string& condition, const std::vector<Parameter>& parameters) {
    for (const auto& row : sql.run(fmt::format("DELETE FROM uploads WHERE {} RETURNING id", condition), parameters)) {
        sql.run("DELETE FROM upload_pieces WHERE upload = $1", {row[0]});
        sql.run("DELETE FROM verified_batches WHERE upload = $1", {row[0]});
        DatasetLedger::release(sql, Digest::from(row[0]));
    }
}

void discard_open(Connection& sql, const std::string& condition, const std::vector<Parameter>& parameters) {
    delete_uploads(sql, kIsOpen + " AND " + condition, parameters);
}

void insert_upload(Connection& sql, const Upload& upload, std::uint64_t started, ByteView sealed_as) {
    sql.run("INSERT INTO uploads VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT DO NOTHING",
            {upload.id, upload.dataset, upload.contributor, started, upload.terms, upload.plan.cells, upload.cell_bits,
             sealed_as});
}

void mark_sealed(Connection& sql, const Upload& upload, const SignedTable& table) {
    record_sealed_table(sql, table);
    sql.run("UPDATE uploads SET sealed_as = $1 WHERE id = $2", {table.digest, upload.id});
    DatasetLedger::note_item(sql, table.owner.dataset, upload.id, upload.plan.stored_bytes());
}

Bytes first_column(const Rows& rows) {
    Bytes all;
    for (const auto& row : rows) append(all, row[0]);
    return all;
}

}  // namespace

void UploadStore::begin(const Upload& upload, std::uint64_t started, const std::function<void(Connection&)>& book) {
    database_.transaction([&](Connection& sql) {
        if (!sql.run("SELECT id FROM uploads WHERE id = $1", {upload.id}).empty()) return;
        // Every coprocessor has seen the earlier starts, and must not be able to end an upload by replaying one.
        const std::vector<Parameter> rivals{upload.dataset, upload.contributor, started};
        if (!sql.run(kSelectUploads + "dataset = $1 AND contributor = $2 AND started > $3 AND " + kIsOpen, rivals)
                 .empty())
            fail(Reason::upload_not_open);
        discard_open(sql, "dataset = $1 AND contributor = $2", {upload.dataset, upload.contributor});
        insert_upload(sql, upload, started, {});
        book(sql);
    });
}

Upload UploadStore::open_upload(const Digest& id) {
    return upload_in(database_.run(kSelectUploads + "id = $1 AND " + kIsOpen, {id}));
}

Upload UploadStore::open_upload(const TableOwner& owner) {
    return upload_in(database_.run(kSelectUploads + "dataset = $1 AND contributor = $2 AND " + kIsOpen,
                                   {owner.dataset, owner.contributor}));
}

std::optional<Upload> UploadStore::sealed_upload(const TableOwner& owner, const Digest& table) {
    const auto found = database_.run(kSelectUploads + "dataset = $1 AND contributor = $2 AND sealed_as = $3",
                                     {owner.dataset, owner.contributor, table});
    return found.empty() ? std::nullopt : std::optional{upload_in(found)};
}

void UploadStore::put(const Digest& upload, std::span<const Piece> pieces) {
    database_.transaction([&](Connection& sql) {
        require_open(sql, upload);
        for (const auto& [kind, place, data, digest] : pieces) {
            const auto earlier =
                sql.run("SELECT digest FROM upload_pieces WHERE upload = $1 AND kind = $2 AND place = $3",
                        {upload, number_of(kind), place});
            if (earlier.empty()) {
                sql.run("INSERT INTO upload_pieces (upload, kind, place, digest, data) VALUES ($1, $2, $3, $4, $5)",
                        {upload, number_of(kind), place, digest, data});
            } else if (earlier[0][0] != to_bytes(digest)) {
                fail(Errc::bad_input, "{} was sent before, with other bytes", describe_piece(kind, place));
            }
        }
    });
}

std::optional<Piece> UploadStore::piece(const Digest& upload, PieceKind kind, std::size_t place) {
    auto found = database_.run(kSelectPiece, {upload, number_of(kind), place});
    if (found.empty()) return std::nullopt;
    Piece read{kind, place, std::move(found[0][1])};
    if (to_bytes(read.digest) != found[0][0]) fail_damaged("an upload");
    return read;
}

bool UploadStore::has_heads(const Digest& upload, std::span<const Digest> heads) {
    return first_column(database_.run(kDigestsOfKind, {upload, number_of(PieceKind::heads)})) == joined(heads);
}

bool UploadStore::is_verified(const Digest& upload, std::size_t batch) {
    return !database_.run("SELECT batch FROM verified_batches WHERE upload = $1 AND batch = $2", {upload, batch})
                .empty();
}

void UploadStore::mark_verified(const Upload& upload, std::size_t batch, std::span<const Digest> heads) {
    database_.transaction([&](Connection& sql) {
        require_open(sql, upload.id);
        sql.run("INSERT INTO verified_batches VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
                {upload.id, batch, joined(heads)});
        for (const auto kind : {PieceKind::tails, PieceKind::proof}) {
            const auto [first, end] = upload.plan.places_in_batch(kind, batch);
            sql.run("DELETE FROM upload_pieces WHERE upload = $1 AND kind = $2 AND place >= $3 AND place < $4",
                    {upload.id, number_of(kind), first, end});
        }
    });
}

void UploadStore::seal(const Upload& upload, const TableOwner& owner, const Digest& table,
                       std::span<const Digest> heads) {
    database_.transaction([&](Connection& sql) {
        require_open(sql, upload.id);
        const std::vector<Parameter> of_heads{upload.id, number_of(PieceKind::heads)};
        const auto verified =
            first_column(sql.run("SELECT heads FROM verified_batches WHERE upload = $1 ORDER BY batch", {upload.id}));
        const auto stored = first_column(sql.run(kDigestsOfKind, of_heads));
        if (heads.size() != upload.plan.row_pieces() || verified != joined(heads) || stored != verified)
            fail(Reason::upload_incomplete, "a proof of exactly this table");
        const SignedTable sealed{owner, table, {heads.begin(), heads.end()}};
        check_may_seal(sql, sealed);
        sql.run("DELETE FROM upload_pieces WHERE upload = $1 AND kind <> $2", of_heads);
        sql.run("DELETE FROM verified_batches WHERE upload = $1", {upload.id});
        mark_sealed(sql, upload, sealed);
    });
}

void UploadStore::adopt(const Upload& upload, const SignedTable& table,
                        const std::function<Bytes(std::size_t)>& fetch) {
    database_.transaction([&](Connection& sql) { insert_upload(sql, upload, 0, kBeingCopied); });
    const std::vector<Parameter> of_heads{upload.id, number_of(PieceKind::heads)};
    for (std::size_t place = 0; place < table.pieces.size(); ++place) {
        const auto found = database_.run(kSelectPiece, {upload.id, number_of(PieceKind::heads), place});
        if (!found.empty() && found[0][0] == to_bytes(table.pieces[place]) && is_intact(found[0])) continue;
        database_.run(
            "INSERT INTO upload_pieces (upload, kind, place, digest, data) VALUES ($1, $2, $3, $4, $5)"
            " ON CONFLICT (upload, kind, place) DO UPDATE SET digest = $4, data = $5",
            {upload.id, number_of(PieceKind::heads), place, table.pieces[place], fetch(place)});
    }
    database_.transaction([&](Connection& sql) {
        // The dataset may have been dropped meanwhile, with this row and some of the pieces.
        insert_upload(sql, upload, 0, kBeingCopied);
        if (first_column(sql.run(kDigestsOfKind, of_heads)) == joined(table.pieces))
            return mark_sealed(sql, upload, table);
        delete_uploads(sql, "id = $1", {upload.id});
    });
}

void UploadStore::drop(const TableOwner& owner, const Digest& kept) {
    // One at a time, since each may hold a gigabyte and other writers wait.
    for (const auto& row :
         database_.run("SELECT id FROM uploads WHERE dataset = $1 AND contributor = $2 AND sealed_as <> $3",
                       {owner.dataset, owner.contributor, kept}))
        database_.transaction([&](Connection& sql) { delete_uploads(sql, "id = $1", {row[0]}); });
}

void UploadStore::discard(const Digest& upload) {
    database_.transaction([&](Connection& sql) { discard_open(sql, "id = $1", {upload}); });
}

void UploadStore::discard_started_before(std::uint64_t time) {
    database_.transaction([&](Connection& sql) { discard_open(sql, "started < $1", {time}); });
}

}  // namespace bioeth::coprocessor
