#pragma once

#include <memory>

#include "core/secret.hpp"
#include "fhe/batch/upload_key.hpp"

namespace bioeth::fhe {

/// Encrypts one batch of rows, and proves that they are well formed. It keeps no rows, and `key` must outlive it.
class BatchProver {
public:
    /// Errc::bad_input unless there are 1 to kMostCellBits bits, and 1 to kMostBatchRows rows.
    /// The same `seed` and cells give the same rows. Two tables under one seed would show their difference.
    BatchProver(const UploadKey& key, unsigned cell_bits, std::size_t rows, Secret seed = Secret::random(32));
    ~BatchProver();

    /// Cells are taken modulo 2^cell_bits. Many threads may call this at once, and each row may be encrypted only
    /// once: the difference of two encryptions with one row's randomness would lie open.
    void encrypt(std::size_t row, std::span<const Word, kUploadRowCells> cells,
                 std::span<std::uint8_t, kRowHeadBytes> head, std::span<std::uint8_t, kRowTailBytes> tail);

    /// kBatchProofBytes that hold for these rows and `binding` alone. Needs every row, and uses all cores.
    [[nodiscard]] Bytes prove(ByteView binding);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace bioeth::fhe
