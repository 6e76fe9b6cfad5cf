#pragma once

#include <cmath>

#include "batch_cheats/cheats.hpp"
#include "fhe/arithmetic/gadgets.hpp"
#include "fhe/arithmetic/wide_multipliers.hpp"
#include "fhe/lookup/keyed_lookup.hpp"

// The derivation of docs/packed-lookup.md, docs/keyed-lookup.md, docs/bootstraps.md and docs/batch-proof.md.
// Variances are in units of the integers modulo 2^64, but for those of a squash.
namespace bioeth::fhe::noise {

constexpr double kN = kRingSize;
constexpr double kSmall = SHIM_SMALL_SIZE;
/// Expected squared norms of a binary key and of its square in the ring.
constexpr double kKeyNorm = kN / 2;
constexpr double kSquaredKeyNorm = kN * kN * kN / 48;

inline double uniform(double range_log) {
    return std::exp2(2 * range_log) / 12;
}

/// Rotation keys and ring keys have one draw of the library's noise from each half of the founders.
inline double summed(double range_log) {
    return 2 * uniform(range_log);
}

inline double digits(ShimGadget gadget) {
    return static_cast<double>(gadget.levels) * kN * uniform(static_cast<double>(gadget.base_log));
}

inline double rounding(ShimGadget gadget) {
    return uniform(static_cast<double>(64 - gadget.base_log * gadget.levels));
}

/// What the library's FFT adds to the phase in one external product, by the fit in its noise_formulas.
inline double fft_of_library(ShimGadget gadget) {
    return 0.00705 * std::exp2(22 + 2 * static_cast<double>(gadget.base_log)) *
           std::pow(2 * static_cast<double>(gadget.levels), 1.01827) * std::pow(kN, 2.22003);
}

/// What ours adds at most. tests/fhe/multipliers_test.cpp holds it to that.
inline double fft(ShimGadget gadget) {
    return 1.5 * fft_of_library(gadget);
}

/// What one gate's rows add, whatever its bit. Each row comes from so many blind rotations' coefficients.
inline double gate_variance(ShimGadget gadget, double rotations) {
    const double ring_noise = summed(18);
    const double rotation = kSmall * (2 * digits(kTableBootstrap) * ring_noise +
                                      rounding(kTableBootstrap) * (1 + kKeyNorm) + fft(kTableBootstrap));
    // Halving keeps the sum over the trace's steps within twice the last step's share, in all but the constant term.
    const double mask_error = 2 * (rounding(kRingSwitch) + fft(kRingSwitch) / kKeyNorm);
    const double body_row = rotations * rotation / kN + 2 * digits(kRingSwitch) * ring_noise + mask_error * kKeyNorm;
    const double mask_row = body_row * kKeyNorm + 1.5 * mask_error * kSquaredKeyNorm;
    return digits(gadget) * (body_row + mask_row);
}

inline double selection_variance(double gates) {
    // The factor covers what varies between keys: their weight, and their noise at the few frequencies that dominate.
    return 4 * gates * (gate_variance(kSelector, 1) + rounding(kSelector) * (1 + kKeyNorm));
}

/// The noise that choosing a cell adds.
struct Selection {
    /// Of a sum of products, as so many gates would make it.
    double gates;
    double gaussian = 0;

    [[nodiscard]] double products() const { return selection_variance(gates); }
    [[nodiscard]] double deviation_log2() const { return std::log2(products() + gaussian) / 2; }
};

inline Selection selection(unsigned index_bits) {
    if (!sharing_digit(rows_for(bit(index_bits)))) return {static_cast<double>(index_bits)};
    // Three gates take the place of two. Their factors are independent, and each has less noise than one of the two.
    ensure(gate_variance(kSharingSelector, 3) < gate_variance(kSelector, 1), "the derivation holds");
    // One of the three has its bit set, and lets through its coarse rounding and its encryption of zero, shifted.
    const double zero = 1.2 * kN * uniform(18) * std::exp2(2 * (kMostCellBits - kBitsPerPass));
    return {index_bits + 1.0, rounding(kSharingSelector) * (1 + 1.2 * kKeyNorm) + zero};
}

/// The switch to the table key, for a mask whose digits and rounding errors have these mean squares. Its products are
/// exact, so it adds only digits times the key's noise, and rounding errors times s.
inline double switch_variance(double digit_square, double rounding_square) {
    return kUploadRowCells * (kUploadSwitch.levels * digit_square * uniform(18) + rounding_square * 2 / 3);
}

inline double random_switch_variance() {
    return switch_variance(uniform(kUploadSwitch.base_log) + 1.0 / 6, rounding(kUploadSwitch));
}

/// A hospital has a say in the sum's mask, so let it choose every digit and rounding error at its largest, which is
/// three times a uniform one's square. It knows neither the key's noise nor s. Both are independent and uniform, so
/// their weighted sum has tails no heavier than a Gaussian's.
inline double steered_switch_variance() {
    return switch_variance(3 * uniform(kUploadSwitch.base_log), 3 * rounding(kUploadSwitch));
}

/// The noise in a cell before any lookup.
struct TableNoise {
    /// The most that a proof admits from one hospital.
    double admitted_log;
    /// What the table gets once, however many hospitals it has.
    double variance;
};

constexpr TableNoise kRowProofs{.admitted_log = 28, .variance = 0};

/// Dropping a row's tail adds less than 2^13, which the bound has room for.
inline TableNoise batch_proofs() {
    return {.admitted_log = cheats::kWorstNoiseLog - Row::kTailBits, .variance = steered_switch_variance()};
}

/// A Chernoff bound on |noise| > margin. `products` is the variance of a sum of `terms` products of two Gaussians,
/// whose tails are heavier than a Gaussian's.
inline double tail_log2(double margin, double gaussian, double products = 0, double terms = 1) {
    double best = 0;
    const double limit = std::min(margin / gaussian, std::sqrt(terms / products));
    for (int step = 1; step < 1000; ++step) {
        const double slope = limit * step / 1000;
        const double exponent =
            slope * slope * gaussian / 2 - terms / 2 * std::log1p(-slope * slope * products / terms) - slope * margin;
        best = std::min(best, exponent);
    }
    return 1 + best / std::log(2);
}

inline double key_switch() {
    return kN * 4 * (uniform(4) + 1.0 / 6) * uniform(46) + kKeyNorm * uniform(48);
}

inline double modulus_switch(double step_log) {
    return (1 + 0.6 * kSmall) * uniform(step_log);
}

/// What the second draw of noise in its key adds to a bootstrap under the compute key.
inline double by_summed_noise() {
    return kSmall * 2 * digits(kComputeBootstrap) * (summed(18) - uniform(18));
}

/// What a bootstrap under the compute key leaves.
inline double bootstrap() {
    return std::exp2(99) + by_summed_noise();
}

/// The library's parameters promise 2^-129.581 for a bootstrap or a squash of a block with 25 times the variance that
/// one of its bootstraps leaves. This is that probability if ours left the block, and our key switch takes it on.
inline double bootstrap_failure_log2() {
    const auto failure_log2 = [](double variance) { return std::log2(std::erfc(0x1p58 / std::sqrt(2 * variance))); };
    double allowed = 0x1p108;
    while (failure_log2(allowed) < -129.581) allowed *= 1.00001;
    const double by_fft = 25 * kSmall * (fft(kComputeBootstrap) - fft_of_library(kComputeBootstrap));
    const double by_rounded_key = digits(kToSmall) * uniform(32) * (1 + kSmall);
    return failure_log2(allowed + by_fft + 25 * by_summed_noise() + by_rounded_key);
}

/// Bounds on what the FFT gets wrong in a squash's product, for digits that do not depend on its key: in a word of the
/// result, and in a sum that must round to a whole number. tests/fhe/multipliers_test.cpp holds it to them.
constexpr double kWideProductError = 0x1p104;
constexpr double kExactPartError = 0x1p-15;

/// In units of the integers modulo 2^128. Each step adds key noise times digits and the FFT's error. Where its key bit
/// is set, it also rounds to 72 bits. The key has two polynomials.
inline double squash() {
    const double times_key = 1 + 2 * kKeyNorm;
    return kSmall * (3 * digits(kSquashing) * summed(31) + (kWideProductError + 0.6 * uniform(56)) * times_key);
}

/// That any of a squash's exact sums is so far off that it stops. Three polynomials have four each, in every step.
inline double squash_stops_log2() {
    return std::log2(kSmall * 12 * kN) + tail_log2(WideMultipliers::kLargestError, kExactPartError);
}

/// What extraction adds to a window: it takes away the high bit of the digit before.
inline double extraction() {
    return 2 * key_switch() + 16 * bootstrap() + modulus_switch(52);
}

/// Covers the lookup's own bootstraps. Those that decode digits are ordinary ones, at a lower noise than the library
/// allows.
inline double lookup_failure_log2(unsigned index_bits, unsigned cell_bits, const TableNoise& table) {
    const double selector = tail_log2(std::exp2(61), key_switch() + modulus_switch(54));

    // The worst sum of rows, as it stands in the lowest digit's window. In the next it is a quarter of that.
    // The lone top bit of an odd width has twice the next window's margin, and at most twice its noise.
    const double rows = std::exp2(table.admitted_log + kNoiseRoomBits - kDigitBits);
    const double switched = table.variance * std::exp2(2.0 * (cell_bits - kDigitBits));
    const auto chosen = selection(index_bits);
    const double shift = std::exp2(2 * (kBitsPerPass - kDigitBits));
    const double shifted = chosen.products() * shift;
    const double window = extraction() + chosen.gaussian * shift;
    const double terms = chosen.gates * static_cast<double>(kSelector.levels);
    const double reading = std::max(tail_log2(std::exp2(61) - rows, window + switched, shifted, terms),
                                    tail_log2(std::exp2(60) - rows / 4, window + switched / 16, shifted, terms));
    return std::log2(index_bits * std::exp2(selector) + cell_bits * std::exp2(reading));
}

/// The noise where one of the keyed lookup's blind rotations decides.
struct Step {
    double margin;
    double gaussian;
    /// From the CMux gates on its way.
    double products = 0;
    double gates = 1;

    [[nodiscard]] double deviation_log2() const { return std::log2(gaussian + products) / 2; }
    [[nodiscard]] double failure_log2() const {
        return tail_log2(margin, gaussian, products, gates * static_cast<double>(kSelector.levels));
    }
};

/// Half a step of a blind rotation, by which a box is off centre.
constexpr double kHalfStep = 0x1p51;

/// `tables` cells added in step, each shifted so that its lowest `bits` bits fill the top of the phase.
inline Step with_table_noise(Step step, double tables, unsigned bits) {
    const double scale = tables * std::exp2(KeyedShape::kCellBits - bits);
    step.margin -= kHalfStep + scale * std::exp2(batch_proofs().admitted_log);
    step.gaussian += scale * scale * batch_proofs().variance;
    return step;
}

/// A window of a tag: the selection, less up to twelve of the question's digits. Each is chosen by two gates, but for
/// one that may be another third's sharing digit.
inline Selection tag_window(unsigned index_bits) {
    const auto chosen = selection(index_bits);
    return {chosen.gates + KeyedShape::kCellBits + 1, 2 * chosen.gaussian};
}

inline Step tag_test(unsigned index_bits) {
    const auto window = tag_window(index_bits);
    const Step step{0x1p59, key_switch() + modulus_switch(52) + window.gaussian, window.products(), window.gates};
    return with_table_noise(step, 1, kBitsPerPass);
}

/// The selector of a match starts from a bootstrap's result, shifted by three bits. A digit's starts from less, and the
/// low bit of a sharing digit has twice the margin.
inline Step selector() {
    return {0x1p61, 64 * bootstrap() + key_switch() + modulus_switch(54)};
}

/// A digit of the counts of a group of hospitals, which all match in all thirds and add their noise in step. Each third
/// has selectors of its own, so the thirds' noises are independent. The first digit has twice the margin.
inline Step count_digit(unsigned index_bits, bool is_first) {
    constexpr double kHospitals = KeyedLookup::kHospitalsPerExtraction;
    constexpr double kThirds = KeyedShape::kThirds;
    constexpr double kGrowth = kThirds * kHospitals * kHospitals;
    const auto chosen = selection(index_bits);
    const Step step{is_first ? 0x1p61 : 0x1p60, extraction() + kGrowth * chosen.gaussian,
                    kGrowth * selection_variance(chosen.gates + 1), kThirds * (chosen.gates + 1)};
    return with_table_noise(step, kThirds * kHospitals, is_first ? kDigitBits : 2 * kDigitBits);
}

}  // namespace bioeth::fhe::noise
