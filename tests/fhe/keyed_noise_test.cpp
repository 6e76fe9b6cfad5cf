#include <gtest/gtest.h>

#include "fhe/arithmetic/parallel.hpp"
#include "keyed_tables.hpp"
#include "measured_noise.hpp"
#include "noise_model.hpp"

namespace bioeth::fhe {
namespace {

/// The smallest with a sharing digit. All its index bits select.
constexpr unsigned kIndexBits = 17;
constexpr KeyedShape kShape{bit(kIndexBits)};

double phase_of(const InputLwe& zero) {
    return static_cast<double>(static_cast<std::int64_t>(Keys::phase(zero.words, Keys::shared().input_bits)));
}

/// How far from zero a blind rotation takes each of these to be, read off a ramp. That is all the noise that it decides
/// under, with the key switch and the modulus switch.
std::vector<double> errors_in_rotation(const std::vector<SmallLwe>& zeros) {
    const auto& keys = Keys::shared();
    Glwe ramp;
    for (std::size_t i = 0; i < kRingSize; ++i) body_of(ramp)[i] = (Word{i} << 52) - bit(62);
    std::vector<double> errors(zeros.size());
    parallel_for(zeros.size(), [&](std::size_t i) {
        const auto read = constant_block(keys.server.rotate_under_compute_key(zeros[i].plus(bit(62)), ramp));
        errors[i] = static_cast<double>(static_cast<std::int64_t>(Keys::phase(read.words, keys.compute_bits)));
    });
    return errors;
}

/// A hundred samples miss a deviation by a tenth of a bit, so a bound that is tight needs some slack.
void expect_within(const std::string& step, const std::vector<double>& errors, double derived) {
    const double measured = deviation_log2(errors);
    fmt::print("{}: measured 2^{:.2f}, derived bound 2^{:.2f}\n", step, measured, derived);
    EXPECT_LT(measured, derived + 0.4) << step;
    EXPECT_GT(measured, derived - 3) << step << ": the derivation no longer describes it";
}

TEST(KeyedNoise, IsNoMoreThanDerivedAndIndependentBetweenThirds) {
    const auto& key = Keys::shared().server;
    std::vector<double> selected_tags;
    std::vector<SmallLwe> tags;
    std::vector<double> of_one_third;
    std::vector<double> of_all_thirds;
    std::vector<SmallLwe> counts;
    for (std::uint32_t asking = 0; asking < 8; ++asking) {
        // The worst for independence: the same slot of the same rows in every third.
        const std::uint32_t slot = kShape.slots - 1 - 467 * asking;
        const KeyedQuestion question{{slot, slot, slot}, 0x1'b6d9 * asking % 256};
        auto hospital = hospital_with(kShape, question, 0);
        hospital[5] = hospital[8] = hospital[2];
        const auto lookup = lookup_of(kShape, question, KeyedShape::kCellBits);
        std::vector<InputLwe> sums(KeyedShape::kCellDigits);
        for (std::size_t third = 0; third < KeyedShape::kThirds; ++third) {
            const auto chosen = lookup.slot_of(hospital, third);
            for (const auto& difference : chosen.tag_differences) {
                selected_tags.push_back(phase_of(difference));
                if (third == 0) tags.push_back(key.to_small(difference));
            }
            const auto windows = lookup.count_windows({&chosen, 1});
            for (std::size_t digit = 0; digit < sums.size(); ++digit) {
                of_one_third.push_back(phase_of(windows[digit]));
                sums[digit] += windows[digit];
            }
        }
        for (const auto& sum : sums) {
            of_all_thirds.push_back(phase_of(sum));
            InputLwe in_step;
            for (std::size_t i = 0; i < KeyedLookup::kHospitalsPerExtraction; ++i) in_step += sum;
            counts.push_back(key.to_small(in_step));
        }
    }
    const auto chosen = noise::selection(kIndexBits);
    expect_within("a tag's window, from its gates", selected_tags, noise::tag_window(kIndexBits).deviation_log2());
    expect_within("a tag's window, in its test", errors_in_rotation(tags),
                  noise::tag_test(kIndexBits).deviation_log2());
    expect_within("a count's window, from its gates", of_one_third,
                  noise::Selection{chosen.gates + 1, chosen.gaussian}.deviation_log2());
    expect_within("four hospitals' window, in its extraction", errors_in_rotation(counts),
                  noise::count_digit(kIndexBits, false).deviation_log2());

    const double growth = std::exp2(2 * (deviation_log2(of_all_thirds) - deviation_log2(of_one_third)));
    fmt::print("three thirds have {:.1f} times the variance of one: 3 if independent, 9 if in step\n", growth);
    EXPECT_LT(growth, 5.5);
}

TEST(KeyedNoise, OfAMatchIsNoMoreThanDerived) {
    const auto& keys = Keys::shared();
    std::vector<SmallLwe> matches(100);
    parallel_for(matches.size(), [&](std::size_t i) {
        matches[i] = keys.server.to_small(keys.server.apply(keys.integer(0, 2).at(0), {0, 1}).shifted(3));
        // As a selector rounds it.
        for (auto& word : matches[i].words) word = (word + bit(53)) >> 54 << 54;
    });
    expect_within("a match, in its selector", errors_in_rotation(matches), noise::selector().deviation_log2());
}

TEST(KeyedNoise, EveryStepFailsLessOftenThanTheLibrary) {
    constexpr unsigned kMostIndexBits = std::bit_width(KeyedShape::for_entries(KeyedShape::kMostEntries).slots - 1);
    constexpr double kTables = 256 * KeyedShape::kThirds;
    constexpr double kGroups = KeyedShape::kMostNumbers * 256.0 / KeyedLookup::kHospitalsPerExtraction;
    const std::array<std::tuple<std::string, noise::Step, double>, 4> steps{
        {{"a selector", noise::selector(), 37 + kTables},
         {"a tag's test", noise::tag_test(kMostIndexBits), kTables * KeyedLookup::kTagWindows},
         {"a count's first digit", noise::count_digit(kMostIndexBits, true), kGroups},
         {"a count's other digits", noise::count_digit(kMostIndexBits, false), kGroups * 11}}};
    double whole = 0;
    for (const auto& [name, step, times] : steps) {
        fmt::print("{} fails with probability 2^{:.0f}\n", name, step.failure_log2());
        EXPECT_LT(step.failure_log2(), -128) << name;
        whole += times * std::exp2(step.failure_log2());
    }
    fmt::print("any of them, in the largest tables of 256 hospitals: 2^{:.0f}\n", std::log2(whole));
    EXPECT_LT(std::log2(whole), -128);
}

}  // namespace
}  // namespace bioeth::fhe
