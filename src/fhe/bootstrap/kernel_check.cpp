#include "fhe/bootstrap/kernel_check.hpp"

#include <random>

#include "core/hash.hpp"
#include "fhe/arithmetic/gate.hpp"
#include "fhe/arithmetic/multipliers.hpp"
#include "fhe/arithmetic/shim.hpp"
#include "fhe/arithmetic/wide_multipliers.hpp"

// Floating point is used in two FFTs. TFHE-rs has one for its radix integers, and picks the code for it by the
// processor's features. Ours is in every other product. Both take constants from the C library's sine and cosine.

namespace bioeth::fhe {
namespace {

/// What x86-64-v3 gives. Whatever changes it changes results too, and needs a new kKernelVersion.
constexpr std::string_view kKnownAnswer = "08eb339d7915f943001ebad69041ebc8512392b32dc6fe36caecd30b9db42d02";

/// The C++ standard fixes its output. Uniform words are what ciphertexts look like, so they stand in for keys too.
using Inputs = std::mt19937_64;

std::vector<Word> random_words(std::size_t count, Inputs& inputs) {
    std::vector<Word> words(count);
    std::ranges::generate(words, std::ref(inputs));
    return words;
}

Glwe random_glwe(Inputs& inputs) {
    return {random_words(kParts * kRingSize, inputs)};
}

Glwe product_of_library(Inputs& inputs) {
    const auto rows = random_words(kParts * kParts * kRingSize, inputs);
    Glwe product;
    check(shim_add_external_product(product.words.data(), rows.data(), random_glwe(inputs).words.data()));
    return product;
}

Glwe product_of_key(ShimGadget gadget, Inputs& inputs) {
    Multipliers key{1, gadget, kParts};
    key.set(0, random_words(key.words_of_each(), inputs));
    Glwe product;
    key.add_product(0, random_glwe(inputs).words, product);
    return product;
}

Glwe product_of_gate(ShimGadget gadget, Inputs& inputs) {
    std::vector<Glwe> rows(kParts * gadget.levels);
    for (auto& row : rows) row = random_glwe(inputs);
    return Gate{rows, gadget}.choose({}, random_glwe(inputs));
}

WideGlwe wide_product(Inputs& inputs) {
    std::vector<Wide> rows(WideMultipliers::kWordsOfEach);
    for (auto& word : rows) {
        word = inputs();
        word = word << 64 | inputs();
    }
    WideMultipliers key{1};
    key.set(0, rows);
    WideGlwe factor;
    for (auto& polynomial : factor.polynomials) std::ranges::generate(polynomial.high, std::ref(inputs));
    WideGlwe product;
    (void)key.add_product(0, factor, product);
    return product;
}

}  // namespace

void check_processor() {
    Inputs inputs;
    Sha256 answer;
    answer.add_framed(bytes_of(kKernelVersion));
    answer.add_framed(bytes_of_words(product_of_library(inputs).words));
    for (const auto gadget : {kComputeBootstrap, kTableBootstrap, kRingSwitch})
        answer.add_framed(bytes_of_words(product_of_key(gadget, inputs).words));
    for (const auto gadget : {kSelector, kSharingSelector})
        answer.add_framed(bytes_of_words(product_of_gate(gadget, inputs).words));
    for (const auto& [high, low] : wide_product(inputs).polynomials)
        answer.add_framed(bytes_of_words(high)).add_framed(bytes_of_words(low));
    if (to_hex(answer.finish()) != kKnownAnswer) {
        fail(Errc::bad_input,
             "this machine rounds otherwise than {} prescribes, so its results would be outvoted; a coprocessor needs "
             "an x86-64 processor with AVX2, FMA and BMI2 (x86-64-v3)",
             kKernelVersion);
    }
}

}  // namespace bioeth::fhe
