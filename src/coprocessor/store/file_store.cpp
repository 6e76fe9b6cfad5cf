#include "coprocessor/store/file_store.hpp"

#include <fstream>

#include "core/reason.hpp"

namespace bioeth::coprocessor {
namespace {

void put_piece(Connection& sql, const Digest& file, std::uint64_t place, ByteView data) {
    sql.run("INSERT INTO file_pieces VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
            {file, place, sha256(data), data});
}

void list_as_whole(Connection& sql, const Digest& file, std::uint64_t size) {
    sql.run("INSERT INTO whole_files VALUES ($1, $2) ON CONFLICT DO NOTHING", {file, size});
}

}  // namespace

Bytes read_piece(const fs::path& file, std::uint64_t place) {
    std::ifstream stream{file, std::ios::binary};
    Bytes piece(FileStore::kPieceBytes);
    stream.seekg(static_cast<std::streamoff>(place * piece.size()));
    stream.read(reinterpret_cast<char*>(piece.data()), static_cast<std::streamsize>(piece.size()));
    if (!stream && !stream.eof()) fail(Errc::unreachable, "cannot read {}", file.string());
    piece.resize(static_cast<std::size_t>(stream.gcount()));
    return piece;
}

Digest sha256_of_file(const fs::path& file) {
    Sha256 hash;
    const auto size = fs::file_size(file);
    for (std::uint64_t place = 0; place * FileStore::kPieceBytes < size; ++place) hash.add(read_piece(file, place));
    return hash.finish();
}

void FileStore::put(const Digest& digest, const fs::path& file) {
    const auto size = fs::file_size(file);
    // A transaction for each piece lets other writers in between.
    for (std::uint64_t place = 0; place * kPieceBytes < size; ++place) {
        const auto data = read_piece(file, place);
        database_.transaction([&](Connection& sql) { put_piece(sql, digest, place, data); });
    }
    database_.transaction([&](Connection& sql) { list_as_whole(sql, digest, size); });
}

void FileStore::put(Connection& sql, const Digest& digest, ByteView data) {
    for (std::size_t first = 0; first < data.size(); first += kPieceBytes)
        put_piece(sql, digest, first / kPieceBytes, data.subspan(first, std::min(kPieceBytes, data.size() - first)));
    list_as_whole(sql, digest, data.size());
}

void FileStore::drop(Connection& sql, const Digest& digest) {
    sql.run("DELETE FROM whole_files WHERE file = $1", {digest});
    sql.run("DELETE FROM file_pieces WHERE file = $1", {digest});
}

std::optional<std::uint64_t> FileStore::size_of(const Digest& digest) {
    const auto rows = database_.run("SELECT size FROM whole_files WHERE file = $1", {digest});
    return rows.empty() ? std::nullopt : std::optional{number_in(rows)};
}

Bytes FileStore::piece(const Digest& digest, std::uint64_t place) {
    const auto size = size_of(digest);
    if (!size) fail(Reason::not_held, "the file " + to_hex(digest));
    if (place * kPieceBytes >= *size) return {};
    auto rows = database_.run("SELECT digest, data FROM file_pieces WHERE file = $1 AND place = $2", {digest, place});
    if (!rows.empty() && rows[0][0] == to_bytes(sha256(rows[0][1]))) return std::move(rows[0][1]);
    database_.transaction([&](Connection& sql) { drop(sql, digest); });
    fail(Errc::internal, "the file {} was damaged in the database, and is dropped", to_hex(digest));
}

}  // namespace bioeth::coprocessor
