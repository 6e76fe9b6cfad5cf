#include "coprocessor/intake/row_uploads.hpp"

#include "core/reason.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::coprocessor {

using namespace protocol;

void RowUploads::accept(const RowRequest& request, const std::string& peer) {
    const auto& [owner, row, proven, signature] = request;
    const auto& network = view_.deployment.network;
    check_signed_by(owner.contributor, row_upload(network, request), signature);
    const auto shape = shape_to_upload(view_, owner);
    if (row >= shape.rows()) fail(Errc::bad_input, "the table has {} rows, and no row {}", shape.rows(), row);
    if (stores_.ciphertexts.has_row(owner, row, sha256(proven.list.bytes()))) return;
    // A contributor's unsealed rows replace one another, so together they take one table's space.
    reserve_table(view_, stores_, owner.dataset, shape, sha256(row_binding(network, owner, 0)));
    gate_.check_upload(peer, view_.standing_of(owner.dataset), [&] {
        if (!keys_.crs(shape.proof())
                 .verify(keys_.key(), request.proven, row_binding(network, request.owner, request.row)))
            fail(Reason::bad_proof, fmt::format("the proof of row {}", request.row), "contributor, dataset and row");
    });
    const auto head = view_.deployment.rpc.block_number();
    stores_.database->transaction(
        [&](Connection& sql) { ErasureLog::note_upload(sql, request.owner.dataset, request.owner.contributor, head); });
    stores_.ciphertexts.put_row(owner, row, proven.list);
}

void RowUploads::seal(const SignedTable& table) {
    const auto shape = shape_to_upload(view_, table.owner);
    const auto rows = shape.rows();
    if (table.pieces.size() != rows) fail(Errc::bad_input, "the table has {} rows, not {}", rows, table.pieces.size());
    for (std::size_t row = 0; row < rows; ++row) {
        if (!stores_.ciphertexts.has_row(table.owner, row, table.pieces[row])) fail(Reason::row_missing, row);
    }
    reserve_table(view_, stores_, table.owner.dataset, shape, table.digest);
    stores_.ciphertexts.seal_table(table.owner, table.digest, table.pieces);
}

Digest RowUploads::terms_of(const SignedTable& /*table*/) {
    return {};
}

Bytes RowUploads::piece_of(const SignedTable& table, std::size_t place) {
    return to_bytes(row_of(table, place).bytes());
}

fhe::CompactList RowUploads::row_of(const SignedTable& table, std::size_t place) {
    return noting_damage(stores_, table,
                         [&] { return stores_.ciphertexts.row(table.owner, place, table.pieces.at(place)); });
}

Digest RowUploads::terms_now(const TableOwner& /*owner*/, const TableShape& /*shape*/) {
    return {};
}

void RowUploads::adopt(const SignedTable& table, const TableShape& shape,
                       const std::function<Bytes(std::size_t)>& fetch) {
    reserve_table(view_, stores_, table.owner.dataset, shape, table.digest);
    for (std::size_t row = 0; row < table.pieces.size(); ++row)
        stores_.ciphertexts.put_sealed_row(table.owner, row, fetch(row));
    stores_.database->transaction([&](Connection& sql) { record_sealed_table(sql, table); });
}

TableRows RowUploads::sum(const TableShape& shape, std::span<const SignedTable> tables, const OnProgress& on_progress) {
    for (const auto& table : tables) {
        if (table.pieces.size() != shape.rows()) fail_damaged(stores_, table);
    }
    TableRows rows(shape.rows());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (const auto& table : tables) rows[row] += row_of(table, row).as_glwe();
        on_progress(row + 1, rows.size());
    }
    return rows;
}

}  // namespace bioeth::coprocessor
