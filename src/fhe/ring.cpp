#include "fhe/ring.hpp"

namespace bioeth::fhe {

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

Ggsw::Ggsw(std::span<const Glwe> rows, ShimGadget gadget) {
    ensure(rows.size() == 2 * gadget.levels, "a GGSW has two rows a level");
    std::vector<Word> words;
    for (const auto& row : rows) words.insert(words.end(), row.words.begin(), row.words.end());
    ShimGgsw* made = nullptr;
    check(shim_ggsw_new(words.data(), gadget, &made));
    ggsw_.reset(made);
}

void Ggsw::add_product(Glwe& sum, const Glwe& factor) const {
    check(shim_add_external_product(sum.words.data(), ggsw_.get(), factor.words.data()));
}

Glwe Ggsw::choose(Glwe if_zero, Glwe if_one) const {
    if_one -= if_zero;
    add_product(if_zero, if_one);
    return if_zero;
}

}  // namespace bioeth::fhe
