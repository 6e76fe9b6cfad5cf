#include "fhe/batch/proof_bytes.hpp"

#include <cstring>

#include "fhe/arithmetic/vectorised.hpp"
#include "fhe/batch/upload_ring.hpp"

namespace bioeth::fhe {
namespace {

constexpr std::size_t kResponseBytes = kWitnessSize * kResponseBits / 8;
static_assert(kResponseBytes % sizeof(Word) == 0 &&
              kBatchProofBytes == sizeof(Digest) + kProofColumns * kResponseBytes);

std::size_t start_of(std::size_t column) {
    ensure(column < kProofColumns, "a proof has the column that is asked of it");
    return sizeof(Digest) + column * kResponseBytes;
}

BIOETH_VECTORISED Word count_out_of_range(const std::int64_t* response) {
    Word count = 0;
    for (std::size_t i = 0; i < kWitnessSize; ++i) {
        count += static_cast<Word>(static_cast<Word>(response[i]) + kResponseBound >= 2 * kResponseBound);
    }
    return count;
}

Secret whole_proof(ByteView sent) {
    if (sent.size() != kBatchProofBytes) {
        fail(Errc::bad_input, "a batch proof has {} bytes in place of {}", sent.size(), kBatchProofBytes);
    }
    return Secret{to_bytes(sent)};
}

}  // namespace

bool is_in_range(const Witness& response) {
    return count_out_of_range(response.data()) == 0;
}

ProofBytes::ProofBytes(ByteView sent) : bytes_{whole_proof(sent)} {}

Digest ProofBytes::challenge() const {
    return Digest::from(bytes().first(sizeof(Digest)));
}

void ProofBytes::set_challenge(const Digest& challenge) {
    std::ranges::copy(challenge.bytes, bytes_.expose_mutable().begin());
}

void ProofBytes::read_response(std::size_t column, Witness& response) const {
    const auto* start = &bytes()[start_of(column)];
    for (std::size_t i = 0; i < kWitnessSize; ++i) {
        // Reading the word that ends with the number never passes the proof's end, and the challenge lies before.
        const auto end_bit = (i + 1) * kResponseBits;
        const auto end_byte = (end_bit + 7) / 8;
        Word word = 0;
        std::memcpy(&word, start + end_byte - sizeof(word), sizeof(word));
        response[i] = static_cast<std::int64_t>(word << (8 * end_byte - end_bit)) >> (64 - kResponseBits);
    }
}

void ProofBytes::write_response(std::size_t column, const Witness& response) {
    auto* next = &bytes_.expose_mutable()[start_of(column)];
    Wide pending = 0;
    unsigned pending_bits = 0;
    for (const auto coefficient : response) {
        pending |= Wide{static_cast<Word>(coefficient) % bit(kResponseBits)} << pending_bits;
        pending_bits += kResponseBits;
        if (pending_bits < 64) continue;
        const auto word = static_cast<Word>(pending);
        std::memcpy(next, &word, sizeof(word));
        next += sizeof(word);
        pending >>= 64;
        pending_bits -= 64;
    }
}

}  // namespace bioeth::fhe
