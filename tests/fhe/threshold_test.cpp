#include "fhe/threshold.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "keys.hpp"
#include "support/support.hpp"

namespace bioeth::fhe {
namespace {

using test::error_of;
using testing::ElementsAre;
using testing::IsEmpty;

constexpr Word kValue = 0x2f0;

const Squashed& squashed() {
    static const auto value = Squashed::of(Keys::shared().server, Keys::shared().integer(kValue, 10));
    return value;
}

std::map<unsigned, Secret> answers_of(const Committee& committee, const SecretKeys& keys = Keys::shared().secret) {
    auto shares = split_key(keys.unsafe_export(SHIM_SQUASHED_KEY), committee);
    std::map<unsigned, Secret> answers;
    for (unsigned party = 0; party < committee.parties(); ++party) {
        answers[party] = KeyShare{std::move(shares[party]), committee, party}.partial_decryption(squashed());
    }
    return answers;
}

TEST(Threshold, ThreeOfFourGiveTheAnswerAndTwoDoNot) {
    const Committee committee{4, 1};
    auto answers = answers_of(committee);
    answers.erase(2);
    EXPECT_EQ(combine(squashed(), committee, answers).value, kValue);
    EXPECT_THAT(combine(squashed(), committee, answers).liars, IsEmpty());
    answers.erase(0);
    EXPECT_EQ(error_of([&] { (void)combine(squashed(), committee, answers); }).code(), Errc::unreachable);
}

TEST(Threshold, FourOutvoteALiarAndNameItButThreeRefuse) {
    const Committee committee{4, 1};
    auto answers = answers_of(committee);
    answers[1].expose_mutable()[15] ^= 8;
    EXPECT_EQ(combine(squashed(), committee, answers).value, kValue);
    EXPECT_THAT(combine(squashed(), committee, answers).liars, ElementsAre(1));
    answers.erase(3);
    EXPECT_EQ(error_of([&] { (void)combine(squashed(), committee, answers); }).code(), Errc::unreachable);
}

TEST(Threshold, SevenOutvoteTwoLiars) {
    const Committee committee{7, 2};
    auto answers = answers_of(committee);
    answers[0].expose_mutable()[15] ^= 8;
    answers[6] = Secret{3};
    const auto opened = combine(squashed(), committee, answers);
    EXPECT_EQ(opened.value, kValue);
    EXPECT_THAT(opened.liars, ElementsAre(0, 6));
}

TEST(Threshold, SharesOfAnotherKeyGiveAnErrorAndNoNumber) {
    const Committee committee{4, 1};
    const auto answers = answers_of(committee, SecretKeys{});
    EXPECT_THAT(error_of([&] { (void)combine(squashed(), committee, answers); }).what(),
                testing::HasSubstr("does not decrypt"));
}

TEST(Threshold, EveryPartyLacksAPieceAndSmallCommitteesAreRefused) {
    for (unsigned party = 0; party < 4; ++party) EXPECT_EQ(Committee(4, 1).pieces_of(party).size(), 3);
    EXPECT_EQ(Committee(4, 1).pieces(), 4);
    EXPECT_EQ(error_of([] { Committee(3, 1); }).code(), Errc::bad_input);
    EXPECT_EQ(error_of([] { Committee(4, 0); }).code(), Errc::bad_input);
}

double magnitude_log2(Wide value) {
    return std::log2(std::abs(static_cast<double>(static_cast<__int128_t>(value))));
}

TEST(Threshold, FloodingDwarfsTheSquashedNoise) {
    const auto key = Keys::shared().secret.unsafe_export(SHIM_SQUASHED_KEY);
    const Committee committee{4, 1};
    const auto answers = answers_of(committee);
    const auto claim = [&](unsigned party, std::size_t held, std::size_t part) {
        Wide word = 0;
        std::memcpy(&word, &answers.at(party).expose()[(held * squashed().parts() + part) * sizeof word], sizeof word);
        return word;
    };
    for (std::size_t part = 0; part < squashed().parts(); ++part) {
        Wide product = 0;
        for (std::size_t i = 0; i < kSquashedSize; ++i) product += squashed().mask(part)[i] * key.expose()[i];
        const Wide plain = Wide{kValue >> (kSquashedBits * part) & 15} << kSquashedScaleLog;
        EXPECT_LT(magnitude_log2(squashed().body(part) - product - plain), 70);
        // Party 0 holds the last three pieces, and party 1 the first.
        const Wide flooded = claim(0, 0, part) + claim(0, 1, part) + claim(0, 2, part) + claim(1, 0, part);
        EXPECT_GT(magnitude_log2(flooded - product), 85);
    }
}

}  // namespace
}  // namespace bioeth::fhe
