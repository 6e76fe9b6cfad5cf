#include <gtest/gtest.h>

#include <set>

#include "keys.hpp"

namespace bioeth::fhe {
namespace {

TEST(Radix, AgreesWithPlainArithmeticOnOperandsOfUnequalLength) {
    const auto& keys = Keys::shared();
    constexpr Word kLeft = 250;
    constexpr Word kRight = 13;
    const auto left = keys.integer(kLeft, 8);
    const auto right = keys.integer(kRight, 4);
    const std::vector<std::pair<ShimOperation, Word>> cases{{SHIM_ADD, (kLeft + kRight) % 256},
                                                            {SHIM_SUB, kLeft - kRight},
                                                            {SHIM_MUL, kLeft * kRight % 256},
                                                            {SHIM_AND, kLeft & kRight},
                                                            {SHIM_OR, kLeft | kRight},
                                                            {SHIM_XOR, kLeft ^ kRight},
                                                            {SHIM_MIN, kRight},
                                                            {SHIM_MAX, kLeft},
                                                            {SHIM_DIV, kLeft / kRight},
                                                            {SHIM_REM, kLeft % kRight},
                                                            {SHIM_SHL, 0x40},
                                                            {SHIM_SHR, 7},
                                                            {SHIM_ROTL, 0x5f},
                                                            {SHIM_ROTR, 0xd7},
                                                            {SHIM_EQ, 0},
                                                            {SHIM_NE, 1},
                                                            {SHIM_GE, 1},
                                                            {SHIM_GT, 1},
                                                            {SHIM_LE, 0},
                                                            {SHIM_LT, 0}};
    for (const auto& [operation, expected] : cases) {
        EXPECT_EQ(keys.decrypt(binary(keys.server, operation, 8, left, right)), expected) << operation;
    }
    EXPECT_EQ(keys.decrypt(binary(keys.server, SHIM_ADD, 32, left, right)), kLeft + kRight);
    EXPECT_EQ(keys.decrypt(binary(keys.server, SHIM_SUB, 16, right, left)), (kRight - kLeft) % 65536);
}

TEST(Radix, TakesPublicOperands) {
    const auto& keys = Keys::shared();
    const auto five = keys.integer(5, 4);
    for (const Word floor : {0, 5, 6, 260}) {
        const auto enough = binary(keys.server, SHIM_GE, 32, five, trivial(big_endian(floor, 32), 32));
        EXPECT_EQ(keys.decrypt(select(keys.server, enough, five, {})), floor <= 5 ? 5 : 0) << floor;
    }
}

TEST(Radix, RandomValuesFollowTheirSeedAndCoverTheirRange) {
    const auto& keys = Keys::shared();
    EXPECT_TRUE(oblivious_random(keys.server, bytes_of("seed"), 3) ==
                oblivious_random(keys.server, bytes_of("seed"), 3));
    std::set<Word> seen;
    for (Word seed = 0; seed < 400 && seen.size() < 8; ++seed) {
        seen.insert(keys.decrypt(oblivious_random(keys.server, big_endian(seed, 16), 3)));
    }
    EXPECT_EQ(seen, (std::set<Word>{0, 1, 2, 3, 4, 5, 6, 7}));
}

}  // namespace
}  // namespace bioeth::fhe
