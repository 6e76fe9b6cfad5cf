#include "fhe/batch/attempts.hpp"

#include <atomic>

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/batch/column_sums.hpp"
#include "fhe/batch/proof_bytes.hpp"

namespace bioeth::fhe {
namespace {

Commitments commit_to_masks(const Statement& statement, const Seed& masks) {
    Commitments commitments;
    parallel_for(kProofColumns, [&](std::size_t column) {
        Wiped<Witness> mask;
        masks.draw_mask(column, mask);
        Wiped<Row> zero;
        statement.key().encrypt_zero(mask, zero);
        commitments[column] = statement.commit_to(zero);
    });
    return commitments;
}

/// Drawing a mask again is as quick as keeping it.
void respond(const Seed& masks, const WitnessSums& sums, std::size_t column, Witness& response) {
    masks.draw_mask(column, response);
    Wiped<std::array<std::int32_t, kWitnessSize>> sum;
    sums.read(column, sum);
    for (std::size_t i = 0; i < kWitnessSize; ++i) response[i] += sum[i];
}

}  // namespace

Bytes attempt_until(const std::function<bool(const Witness&)>& may_send, const Statement& statement, ByteView binding,
                    ByteView witnesses) {
    ProofBytes proof;
    while (true) {
        // Two responses under one mask would give the witnesses away, and with them the cells.
        const Seed masks;
        proof.set_challenge(statement.challenge(binding, commit_to_masks(statement, masks)));
        WitnessSums sums;
        sums.add(witnesses, statement.choices(proof.challenge()));

        std::atomic<std::size_t> accepted = 0;
        parallel_for(kProofColumns, [&](std::size_t column) {
            Wiped<Witness> response;
            respond(masks, sums, column, response);
            proof.write_response(column, response);
            accepted += static_cast<std::size_t>(may_send(response));
        });
        // The chance of starting again is the same for every witness, so it tells nothing.
        if (accepted == kProofColumns) return to_bytes(proof.bytes());
    }
}

}  // namespace bioeth::fhe
