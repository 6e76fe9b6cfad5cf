#include "fhe/batch/prover.hpp"

#include <atomic>

#include "fhe/batch/attempts.hpp"
#include "fhe/batch/proof_bytes.hpp"

namespace bioeth::fhe {

struct BatchProver::State {
    Statement statement;
    Seed seed;
    /// Keeping a byte for each coefficient is quicker than drawing it again.
    Secret witnesses{statement.rows() * kWitnessSize};
    std::vector<std::atomic_flag> is_taken = std::vector<std::atomic_flag>(statement.rows());
    std::atomic<std::size_t> encrypted = 0;
};

BatchProver::BatchProver(const UploadKey& key, unsigned cell_bits, std::size_t rows, Secret seed)
    : state_{new State{.statement = {key, cell_bits, rows}, .seed = Seed{std::move(seed)}}} {}

BatchProver::~BatchProver() = default;

void BatchProver::encrypt(std::size_t row, std::span<const Word, kUploadRowCells> cells,
                          std::span<std::uint8_t, kRowHeadBytes> head, std::span<std::uint8_t, kRowTailBytes> tail) {
    auto& statement = state_->statement;
    ensure(row < statement.rows(), "a batch has the row that is encrypted");
    ensure(!state_->is_taken[row].test_and_set(), "a row is encrypted only once");

    Wiped<Witness> witness;
    state_->seed.draw_witness(row, witness);
    std::ranges::copy(witness, &state_->witnesses.expose_mutable()[row * kWitnessSize]);
    Row encrypted;
    statement.key().encrypt_zero(witness, encrypted);
    encrypted.add_cells(cells, statement.cell_bits());

    statement.set_row(row, encrypted.head_bytes(), encrypted.tail_bytes());
    std::ranges::copy(encrypted.head_bytes(), head.begin());
    std::ranges::copy(encrypted.tail_bytes(), tail.begin());
    ++state_->encrypted;
}

Bytes BatchProver::prove(ByteView binding) {
    ensure(state_->encrypted == state_->statement.rows(), "every row is encrypted before the proof");
    return attempt_until(is_in_range, state_->statement, binding, state_->witnesses.expose());
}

}  // namespace bioeth::fhe
