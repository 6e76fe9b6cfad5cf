#include "fhe/arithmetic/ring.hpp"

#include "fhe/arithmetic/vectorised.hpp"

namespace bioeth::fhe {
namespace {

/// `sign` has all bits set to negate `moved`, or none.
BIOETH_VECTORISED void write_difference(const Word* __restrict moved, Word sign, const Word* __restrict before,
                                        std::size_t count, Word* __restrict out) {
    for (std::size_t i = 0; i < count; ++i) out[i] = (moved[i] ^ sign) - sign - before[i];
}

}  // namespace

Glwe rotated(const Glwe& glwe, std::size_t degree) {
    Glwe result;
    for (const std::size_t start : {std::size_t{0}, kRingSize}) {
        const Word* from = &glwe.words[start];
        Word* to = &result.words[start];
        std::copy(from + degree, from + kRingSize, to);
        std::transform(from, from + degree, to + kRingSize - degree, std::negate{});
    }
    return result;
}

void write_gain_of_turn(Polynomial polynomial, std::size_t degree, std::span<Word, kRingSize> out) {
    const Word sign = degree < kRingSize ? 0 : ~Word{0};
    const auto wrapped = degree % kRingSize;
    const Word* words = polynomial.data();
    write_difference(words + kRingSize - wrapped, ~sign, words, wrapped, out.data());
    write_difference(words, sign, words + wrapped, kRingSize - wrapped, out.data() + wrapped);
}

void substitute(Polynomial polynomial, std::size_t power, std::span<Word, kRingSize> out) {
    for (std::size_t degree = 0; degree < kRingSize; ++degree) {
        const auto raised = degree * power % (2 * kRingSize);
        out[raised % kRingSize] = raised < kRingSize ? polynomial[degree] : -polynomial[degree];
    }
}

Block constant_block(const Glwe& glwe) {
    Block block;
    block.words[0] = glwe.words[0];
    for (std::size_t i = 1; i < kRingSize; ++i) block.words[i] = -glwe.words[kRingSize - i];
    block.words.back() = glwe.words[kRingSize];
    return block;
}

InputLwe constant_input(const Glwe& glwe) {
    InputLwe lwe{constant_block(glwe).words};
    std::reverse(lwe.words.begin(), lwe.words.end() - 1);
    return lwe;
}

}  // namespace bioeth::fhe
