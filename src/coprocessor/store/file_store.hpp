#pragma once

#include <optional>

#include "coprocessor/store/database.hpp"
#include "core/files.hpp"
#include "core/hash.hpp"

namespace bioeth::coprocessor {

/// Datasets' dictionaries and layouts, by their SHA-256, in pieces so that none is ever in memory whole. Safe to share
/// among threads.
class FileStore {
public:
    static constexpr std::size_t kPieceBytes = 1'000'000;

    explicit FileStore(Database& database) : database_{database} {}

    /// The caller has checked the digest.
    void put(const Digest& digest, const fs::path& file);
    static void put(Connection& sql, const Digest& digest, ByteView data);
    static void drop(Connection& sql, const Digest& digest);

    /// Nothing for a file that is not there.
    [[nodiscard]] std::optional<std::uint64_t> size_of(const Digest& digest);
    /// Empty past the file's end. A damaged file is dropped, so that it can be sent or fetched again.
    [[nodiscard]] Bytes piece(const Digest& digest, std::uint64_t place);

private:
    Database& database_;
};

/// Of a file on disk, with the same cuts as FileStore::piece().
[[nodiscard]] Bytes read_piece(const fs::path& file, std::uint64_t place);
[[nodiscard]] Digest sha256_of_file(const fs::path& file);

}  // namespace bioeth::coprocessor
