#include "fhe/bootstrap/kernel_check.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cfenv>

#include "fhe/arithmetic/lane_width.hpp"
#include "support/support.hpp"

namespace bioeth::fhe {
namespace {

const std::string kRefusal =
    "this machine rounds otherwise than bioeth.kernel.v7 prescribes, so its results would be outvoted; a coprocessor "
    "needs an x86-64 processor with AVX2, FMA and BMI2 (x86-64-v3)";

/// Starts a coprocessor that has no network and no keys, and so ends at once. `emulator` may be empty.
test::Outcome start_coprocessor(std::vector<std::string> emulator, const test::Scratch& home) {
    emulator.insert(emulator.end(), {test::bioeth_program(), "--home", home.path().string(), "coprocessor", "--keys",
                                     "x", "--listen", "127.0.0.1:0"});
    return test::run(emulator);
}

std::vector<std::string> posing_as(const std::string& model) {
    // Without check=off, QEMU warns of each feature that it cannot emulate.
    return {"/usr/bin/env", "qemu-x86_64", "-cpu", model + ",check=off"};
}

class EmulatedProcessor : public testing::Test {
protected:
    void SetUp() override {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
        GTEST_SKIP() << "QEMU cannot give a sanitizer the address space that it reserves";
#endif
    }
};

TEST(Processor, PassesOnThisMachine) {
    EXPECT_NO_THROW(check_processor());
}

TEST(Processor, PassesWithVectorsOfEveryWidth) {
    const auto widest = lane_width();
    for (std::size_t width = 2; width <= widest; width *= 2) {
        limit_lanes(width);
        EXPECT_NO_THROW(check_processor()) << width;
    }
}

TEST(Processor, IsJudgedByHowItRoundsAndNotByItsFeatures) {
    // The first call in a process makes the FFT's tables, which must not be made under the wrong rounding.
    check_processor();
    ASSERT_EQ(std::fesetround(FE_UPWARD), 0);
    const auto error = test::error_of(check_processor);
    ASSERT_EQ(std::fesetround(FE_TONEAREST), 0);
    EXPECT_EQ(error.code(), Errc::bad_input);
    EXPECT_EQ(error.what(), kRefusal);
}

TEST_F(EmulatedProcessor, ThatLacksAFeatureCannotStartACoprocessor) {
    for (const auto* model : {"Nehalem", "SandyBridge", "Haswell,-fma", "Haswell,-avx2", "Haswell,-bmi2"}) {
        const test::Scratch home;
        const auto outcome = start_coprocessor(posing_as(model), home);
        EXPECT_EQ(outcome.status, 2) << model;
        EXPECT_THAT(outcome.err, testing::EndsWith(kRefusal + "\n")) << model;
        EXPECT_EQ(outcome.out, "") << model;
        EXPECT_TRUE(fs::is_empty(home.path())) << model;
    }
}

TEST_F(EmulatedProcessor, ThatHasThemAllGoesOnToLookForItsNetwork) {
    const test::Scratch home;
    const auto native = start_coprocessor({}, home);
    EXPECT_THAT(native.err, testing::HasSubstr("network"));
    for (const auto* model : {"Haswell", "EPYC", "max"}) {
        EXPECT_EQ(start_coprocessor(posing_as(model), home).err, native.err) << model;
    }
}

}  // namespace
}  // namespace bioeth::fhe
