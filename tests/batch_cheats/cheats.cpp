#include "batch_cheats/cheats.hpp"

#include <atomic>
#include <optional>

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/batch/proof_bytes.hpp"
#include "fhe/batch/statement.hpp"

namespace bioeth::fhe::cheats {
namespace {

constexpr std::int64_t kLong = bit(kResponseBits);

/// Every cheat concerns one place in the witnesses and the responses.
struct Plan {
    std::size_t place = kWitnessSize - 1;
    /// The last row's coefficient there. That of the other rows is zero.
    std::int64_t encrypted = 0;
    /// What the proof takes it to be.
    std::int64_t proven = 0;
    /// The last column's response there.
    std::optional<std::int64_t> response = {};
};

Plan plan_of(Cheat cheat) {
    const auto place_after = [cheat](Cheat r) {
        return (static_cast<std::size_t>(cheat) - static_cast<std::size_t>(r)) * kUploadRowCells + 7;
    };
    switch (cheat) {
        case Cheat::none:
            return {};
        case Cheat::highest_response:
            return {.response = kResponseBound - 1};
        case Cheat::lowest_response:
            return {.response = -kResponseBound};
        case Cheat::long_r:
        case Cheat::long_e1:
        case Cheat::long_e2:
            return {.place = place_after(Cheat::long_r), .encrypted = kLong, .proven = kLong};
        case Cheat::hidden_long_r:
        case Cheat::hidden_long_e1:
        case Cheat::hidden_long_e2:
            return {.place = place_after(Cheat::hidden_long_r), .encrypted = kLong};
        case Cheat::response_too_high:
            return {.response = kResponseBound};
        case Cheat::response_too_low:
            return {.response = -kResponseBound - 1};
    }
    fail(Errc::internal, "there is no such cheat");
}

/// Nothing when a response is out of range by chance. It adds the rows up plainly, which checks the prover's way.
std::optional<Bytes> attempt(const Statement& statement, ByteView binding, const std::vector<Witness>& witnesses,
                             const Plan& plan) {
    const Seed seed;
    const auto draw_mask = [&](std::size_t column, Witness& mask) {
        seed.draw_mask(column, mask);
        // Halved, so that a response here is in range unless the plan wants otherwise.
        mask[plan.place] = mask[plan.place] / 2 - (column % 2 == 0 ? plan.proven : 0);
        if (plan.response && column + 1 == kProofColumns) mask[plan.place] = *plan.response;
    };
    Commitments commitments;
    parallel_for(kProofColumns, [&](std::size_t column) {
        Witness mask;
        draw_mask(column, mask);
        Row zero;
        statement.key().encrypt_zero(mask, zero);
        commitments[column] = statement.commit_to(zero);
    });

    ProofBytes proof;
    proof.set_challenge(statement.challenge(binding, commitments));
    const auto choices = statement.choices(proof.challenge());
    std::atomic<bool> is_unlucky = false;
    parallel_for(kProofColumns, [&](std::size_t column) {
        Witness response;
        draw_mask(column, response);
        for (std::size_t row = 0; row < witnesses.size(); ++row) {
            if (choices[row][column]) std::ranges::transform(response, witnesses[row], response.begin(), std::plus{});
        }
        proof.write_response(column, response);
        response[plan.place] = 0;
        if (!is_in_range(response)) is_unlucky = true;
    });
    return is_unlucky ? std::nullopt : std::optional{to_bytes(proof.bytes())};
}

}  // namespace

Batch make_batch(const UploadKey& key, unsigned cell_bits, std::size_t rows, ByteView binding, Cheat cheat) {
    const auto plan = plan_of(cheat);
    Statement statement{key, cell_bits, rows};
    Batch batch;
    const Seed seed;
    std::vector<Witness> witnesses(rows);
    for (std::size_t i = 0; i < rows; ++i) {
        seed.draw_witness(i, witnesses[i]);
        witnesses[i][plan.place] = i + 1 == rows ? plan.encrypted : 0;
        Row row;
        key.encrypt_zero(witnesses[i], row);
        statement.set_row(i, row.head_bytes(), row.tail_bytes());
        append(batch.heads, row.head_bytes());
        append(batch.tails, row.tail_bytes());
    }
    witnesses.back()[plan.place] = plan.proven;
    while (batch.proof.empty()) batch.proof = attempt(statement, binding, witnesses, plan).value_or(Bytes{});
    return batch;
}

std::vector<Word> noisiest_head(const UploadKey& key, unsigned cell_bits, std::span<const Word, kUploadRowCells> cells,
                                int sign) {
    Witness witness;
    Seed{}.draw_witness(0, witness);
    std::ranges::fill(std::span{witness}.last<kUploadRowCells>(),
                      sign * static_cast<std::int64_t>(bit(kWorstNoiseLog)));
    Row row;
    key.encrypt_zero(witness, row);
    row.add_cells(cells, cell_bits);
    return {row.head.begin(), row.head.end()};
}

}  // namespace bioeth::fhe::cheats
