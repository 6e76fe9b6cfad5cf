#include "fhe/kernel_check.hpp"

#include <random>

#include "core/hash.hpp"
#include "fhe/gadgets.hpp"
#include "fhe/gate.hpp"

// TFHE-rs computes in floating point in two places: the 64-bit FFT of every external product, which bootstraps and
// lookups are made of, and the 128-bit FFT of squashing. It picks the code for each by the processor's features, and
// takes some constants of the first from the C library's sine and cosine. So does the FFT of a Gate.

namespace bioeth::fhe {
namespace {

/// What x86-64-v3 gives. Whatever changes it changes results too, and needs a new kKernelVersion.
constexpr std::string_view kKnownAnswer = "00fd16e5129a71d897e1a8c3ab096924e5507453a535eee180e1e51d7ceb98f6";

/// The library's decomposition in a bootstrap under the compute key.
constexpr ShimGadget kComputeBootstrap{.base_log = 23, .levels = 1};

/// The C++ standard fixes its output. Uniform words are what ciphertexts look like, so they stand in for keys too.
using Inputs = std::mt19937_64;

void fill(std::span<Word> words, Inputs& inputs) {
    std::ranges::generate(words, std::ref(inputs));
}

std::vector<Glwe> random_rows(std::size_t count, Inputs& inputs) {
    std::vector<Glwe> rows(count);
    for (auto& row : rows) fill(row.words, inputs);
    return rows;
}

/// As the library multiplies, or as a Gate does.
template <typename Multiplier>
Glwe external_product(ShimGadget gadget, Inputs& inputs) {
    const Multiplier multiplier{random_rows(2 * gadget.levels, inputs), gadget};
    const auto options = random_rows(2, inputs);
    return multiplier.choose(options[0], options[1]);
}

Bytes squash_step(Inputs& inputs) {
    constexpr std::size_t kWordsInWide = 2;
    std::vector<Word> operands(kWordsInWide * SHIM_SQUASH_STEP_SIZE);
    fill(operands, inputs);
    std::array<Word, 2> lwe{};
    fill(lwe, inputs);
    Bytes squashed(kWordsInWide * sizeof(Word) * (SHIM_SQUASHED_SIZE + 1));
    check(shim_squash_step(view_of(bytes_of_words(operands)), lwe.data(), squashed.data()));
    return squashed;
}

}  // namespace

void check_processor() {
    Inputs inputs;
    Sha256 answer;
    answer.add_framed(bytes_of(kKernelVersion));
    for (const auto gadget : {kComputeBootstrap, kTableBootstrap, kRingSwitch})
        answer.add_framed(bytes_of_words(external_product<Ggsw>(gadget, inputs).words));
    for (const auto gadget : {kSelector, kSharingSelector})
        answer.add_framed(bytes_of_words(external_product<Gate>(gadget, inputs).words));
    answer.add_framed(squash_step(inputs));
    if (to_hex(answer.finish()) != kKnownAnswer) {
        fail(Errc::bad_input,
             "this machine rounds otherwise than {} prescribes, so its results would be outvoted; a coprocessor needs "
             "an x86-64 processor with AVX2, FMA and BMI2 (x86-64-v3)",
             kKernelVersion);
    }
}

}  // namespace bioeth::fhe
