#include "fhe/batch/verifier.hpp"

#include <atomic>

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/batch/column_sums.hpp"
#include "fhe/batch/proof_bytes.hpp"

namespace bioeth::fhe {

struct BatchVerifier::State {
    Statement statement;
    ProofBytes proof;
    std::vector<Choice> choices = statement.choices(proof.challenge());
    HeadSums heads{};
    TailSums tails{};
    std::size_t added = 0;

    /// Less its rows, the encryption with a column's response is the encryption with its mask.
    [[nodiscard]] Digest commitment_from(std::size_t column, const Witness& response) const {
        Row zero;
        statement.key().encrypt_zero(response, zero);
        std::array<Word, kRowWords> head_sum;
        std::array<Word, kRowWords> tail_sum;
        heads.read(column, head_sum);
        tails.read(column, tail_sum);
        for (std::size_t i = 0; i < kRowWords; ++i) {
            zero.set_word(i, zero.word(i) - (Wide{head_sum[i]} << Row::kTailBits) - tail_sum[i]);
        }
        return statement.commit_to(zero);
    }
};

BatchVerifier::BatchVerifier(const UploadKey& key, unsigned cell_bits, std::size_t rows, ByteView proof)
    : state_{new State{.statement = {key, cell_bits, rows}, .proof = ProofBytes{proof}}} {}

BatchVerifier::~BatchVerifier() = default;

void BatchVerifier::add_rows(ByteView heads, ByteView tails) {
    auto& state = *state_;
    const auto count = heads.size() / kRowHeadBytes;
    if (heads.size() != count * kRowHeadBytes || tails.size() != count * kRowTailBytes) {
        fail(Errc::bad_input, "{} bytes of heads and {} of tails are not whole rows", heads.size(), tails.size());
    }
    if (count > state.statement.rows() - state.added) {
        fail(Errc::bad_input, "a batch of {} rows was sent {}", state.statement.rows(), state.added + count);
    }
    parallel_for(count, [&](std::size_t i) {
        state.statement.set_row(state.added + i, heads.subspan(i * kRowHeadBytes, kRowHeadBytes),
                                tails.subspan(i * kRowTailBytes, kRowTailBytes));
    });
    const auto choices = std::span{state.choices}.subspan(state.added, count);
    state.heads.add(heads, choices);
    state.tails.add(tails, choices);
    state.added += count;
}

bool BatchVerifier::holds(ByteView binding) {
    const auto& state = *state_;
    if (state.added != state.statement.rows()) return false;
    Commitments commitments;
    std::atomic<bool> all_in_range = true;
    parallel_for(kProofColumns, [&](std::size_t column) {
        Witness response;
        state.proof.read_response(column, response);
        if (!is_in_range(response)) all_in_range = false;
        commitments[column] = state.commitment_from(column, response);
    });
    return all_in_range && state.statement.challenge(binding, commitments) == state.proof.challenge();
}

}  // namespace bioeth::fhe
