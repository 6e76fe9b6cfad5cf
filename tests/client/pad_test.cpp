#include "client/dataset/pad.hpp"

#include <gtest/gtest.h>

#include "batch/chi_squared.hpp"
#include "support/support.hpp"

namespace bioeth::client {
namespace {

/// With the digits in place of a proof.
Pad open_pad() {
    return Pad{[](ByteView digits) { return protocol::InputRequest{{}, {fhe::CompactList{16}, to_bytes(digits)}}; }};
}

std::uint64_t digit_of(ByteView number, unsigned place) {
    return from_big_endian(number) >> (2 * place) & 3;
}

TEST(Pad, PlusItsDifferenceIsTheQuestionInEveryDigit) {
    const auto question = big_endian(0x1be4'39c6, Pad::kBytes);
    for (int trial = 0; trial < 100; ++trial) {
        const auto [input, difference] = open_pad().spend(question);
        for (unsigned place = 0; place < 16; ++place)
            ASSERT_EQ((digit_of(input.proven.proof, place) + digit_of(difference, place)) % 4,
                      digit_of(question, place));
    }
}

TEST(Pad, GivesUniformDifferencesWhateverTheQuestion) {
    const std::vector chances(256, 1.0 / 256);
    for (const std::uint64_t cell : {0U, 9999U, UINT32_MAX}) {
        std::array<std::array<double, 256>, Pad::kBytes> seen{};
        for (int trial = 0; trial < 25'600; ++trial) {
            const auto difference = open_pad().spend(big_endian(cell, Pad::kBytes)).difference;
            for (std::size_t byte = 0; byte < seen.size(); ++byte) ++seen[byte][difference[byte]];
        }
        for (const auto& counts : seen)
            EXPECT_LT(fhe::chi_squared(counts, chances), fhe::chi_squared_limit(256)) << cell;
    }
}

TEST(Pad, GivesNoSecondDifference) {
    static_assert(!std::is_copy_constructible_v<Pad>);
    std::optional pad{open_pad()};
    const auto spend = [&] { (void)std::move(*pad).spend(Bytes(Pad::kBytes)); };
    spend();
    EXPECT_EQ(test::error_of(spend).code(), Errc::internal);
}

}  // namespace
}  // namespace bioeth::client
