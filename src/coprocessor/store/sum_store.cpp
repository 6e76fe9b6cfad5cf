#include "coprocessor/store/sum_store.hpp"

#include <atomic>

#include "fhe/arithmetic/parallel.hpp"

namespace bioeth::coprocessor {
namespace {

constexpr std::size_t kRowWords = 2 * fhe::kRingSize;
constexpr std::size_t kRowBytes = kRowWords * sizeof(fhe::Word);
constexpr std::size_t kRowsPerPiece = 64;

std::size_t pieces_for(std::size_t rows) {
    return (rows + kRowsPerPiece - 1) / kRowsPerPiece;
}

template <typename Element>
std::span<Element> piece_of(std::span<Element> rows, std::size_t place) {
    return rows.subspan(place * kRowsPerPiece, std::min(kRowsPerPiece, rows.size() - place * kRowsPerPiece));
}

/// It covers where the piece belongs and the table's length, since no digest on chain vouches for a sum.
Digest digest_of(const Digest& name, std::size_t rows, std::size_t place, ByteView data) {
    return Sha256{}.add(name).add(big_endian(rows, 8)).add(big_endian(place, 8)).add(data).finish();
}

}  // namespace

Digest name_of_sum(const protocol::TableShape& shape) {
    const auto& [cell_bits, count_bits, share_bits] = shape.format;
    return sha256(chain::abi_encode("(bytes32,uint32,uint8,uint8,uint8)",
                                    {shape.commitment, shape.cells, cell_bits, count_bits, share_bits}));
}

Digest name_of_table(protocol::TableShape shape, const Digest& upload) {
    // It is the sum of that table alone.
    shape.commitment = Sha256{}.add_framed(bytes_of("bioeth.converted.v1")).add(upload).finish();
    return name_of_sum(shape);
}

void SumStore::put(const Digest& name, std::span<const fhe::Glwe> rows) {
    fhe::parallel_for(pieces_for(rows.size()), [&](std::size_t place) {
        Bytes data;
        data.reserve(kRowsPerPiece * kRowBytes);
        for (const auto& row : piece_of(rows, place)) append(data, fhe::bytes_of_words(row.words));
        const auto digest = digest_of(name, rows.size(), place, data);
        database_.transaction([&](Connection& sql) {
            sql.run("INSERT INTO sum_pieces (name, place, digest, data) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
                    {name, place, digest, data});
        });
    });
    database_.run("INSERT INTO sums VALUES ($1, $2) ON CONFLICT DO NOTHING", {name, rows.size()});
}

bool SumStore::has(const Digest& name) {
    return !database_.run("SELECT row_count FROM sums WHERE name = $1", {name}).empty();
}

std::optional<std::vector<fhe::Glwe>> SumStore::find(const Digest& name) {
    const auto listed = database_.run(
        "SELECT row_count, (SELECT COUNT(*) FROM sum_pieces WHERE name = $1) FROM sums WHERE name = $1", {name});
    if (listed.empty()) return std::nullopt;
    const auto count = from_big_endian(listed[0][0]);
    std::atomic<bool> is_whole = count > 0 && pieces_for(count) == from_big_endian(listed[0][1]);
    std::vector<fhe::Glwe> rows(is_whole ? count : 0);
    fhe::parallel_for(pieces_for(rows.size()), [&](std::size_t place) {
        const auto found =
            database_.run("SELECT digest, data FROM sum_pieces WHERE name = $1 AND place = $2", {name, place});
        if (found.empty() || found[0][0] != to_bytes(digest_of(name, count, place, found[0][1]))) {
            is_whole = false;
            return;
        }
        ByteView data = found[0][1];
        for (auto& row : piece_of(std::span{rows}, place)) {
            row.words = fhe::words_of_bytes(data.first(kRowBytes), kRowWords);
            data = data.subspan(kRowBytes);
        }
    });
    if (is_whole) return rows;
    drop(name);
    return std::nullopt;
}

void SumStore::drop(const Digest& name) {
    database_.transaction([&](Connection& sql) {
        sql.run("DELETE FROM sums WHERE name = $1", {name});
        sql.run("DELETE FROM sum_pieces WHERE name = $1", {name});
    });
}

}  // namespace bioeth::coprocessor
