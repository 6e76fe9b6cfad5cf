#include "client/network/pad.hpp"

#include <gtest/gtest.h>

#include <random>
#include "support/support.hpp"

namespace bioeth::client {
namespace {

TEST(Pad, PlusItsDifferencesIsTheQuestionsInEveryDigit) {
    const std::array questions{big_endian(0x1be4'39c6, 4), big_endian(UINT32_MAX, 4), big_endian(0, 4)};
    for (int trial = 0; trial < 100; ++trial) {
        const auto digits = random_bytes(3 * 16);
        const auto request = Pad{{}, Secret{Bytes{digits}}}.spend(questions);
        ASSERT_EQ(request.questions.size(), questions.size());
        for (const auto& [place, difference] : request.questions) {
            for (unsigned digit = 0; digit < 16; ++digit) {
                ASSERT_EQ((digits[16 * place + digit] + (from_big_endian(difference) >> 2 * digit)) % 4,
                          (from_big_endian(questions.at(place)) >> 2 * digit) % 4);
            }
        }
    }
}

TEST(Pad, GivesNoSecondDifference) {
    static_assert(!std::is_copy_constructible_v<Pad>);
    std::optional pad{Pad{{}, Secret::random(16)}};
    const auto spend = [&] { (void)std::move(*pad).spend(std::array{Bytes(4)}); };
    spend();
    EXPECT_EQ(test::error_of(spend).code(), Errc::internal);
}

// Key parties and clients of different releases must make the same bytes, which hang on the library's sampler.
TEST(Pad, HasTheKnownBytesForAShareAndAnId) {
    std::mt19937_64 fixed;
    const auto drawn = [&](std::size_t size) {
        Bytes bytes(size);
        for (auto& byte : bytes) byte = static_cast<std::uint8_t>(fixed());
        return bytes;
    };
    const fhe::Committee sharing{4, 1};
    const fhe::PublicKey key{drawn(2 * fhe::kRingSize * sizeof(fhe::Word))};
    const auto piece = drawn(fhe::kShortPieceBytes);
    const fhe::KeyShare share{store_share(sharing, 0, Secret{fhe::kSigningKeyBytes}, {piece, piece, piece}), sharing,
                              0};
    const auto seeds = share.pad_seeds(protocol::PadTerms{.epoch = 1, .digits = 64}.id({}, {}));
    const auto made = fhe::PadPiece::from_seed(key, seeds.expose().first(fhe::kPadSeedBytes), 64);
    EXPECT_EQ(to_hex(Sha256{}.add(made.digits.expose()).add(made.ciphertext.bytes()).finish()),
              "8a80a1efa4d15631d3037712326e5fb4e20e6e8ee7dfd942a0146e4e50f16d52");
}

}  // namespace
}  // namespace bioeth::client
