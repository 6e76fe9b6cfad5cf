#include "fhe/keys/threshold.hpp"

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

std::vector<Secret> shares_of(const Secret& secrets, const Committee& committee) {
    const auto pieces = split_secrets(secrets, committee);
    std::vector<Secret> shares;
    for (unsigned party = 0; party < committee.parties(); ++party) {
        std::vector<ByteView> held;
        for (const auto piece : committee.pieces_of(party)) held.push_back(pieces[piece].expose());
        shares.push_back(store_share(committee, party, Secret{kSigningKeyBytes}, held));
    }
    return shares;
}

std::map<unsigned, Secret> answers_of(const Committee& committee, const Secret& secrets = Keys::shared().secrets) {
    auto shares = shares_of(secrets, committee);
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
    const auto answers = answers_of(committee, Secret::random(kSecretWords * sizeof(Wide)));
    EXPECT_THAT(error_of([&] { (void)combine(squashed(), committee, answers); }).what(),
                testing::HasSubstr("does not decrypt"));
}

TEST(Threshold, AShareOfVersion1AnswersAsItsPiecesDo) {
    const auto share = Keys::shared().share(2);
    auto stored = to_bytes(bytes_of("bioeth-key-share-v1 party 3 of 4 tolerating 1\n"));
    for (std::size_t held = 0; held < 3; ++held)
        append(stored, share.unsafe_piece(held).first(kPieceKeyBytes + kSquashedSize * sizeof(Wide)));
    const KeyShare old{Secret{std::move(stored)}, {4, 1}, 2};
    EXPECT_TRUE(
        std::ranges::equal(old.partial_decryption(squashed()).expose(), share.partial_decryption(squashed()).expose()));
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

Wide word_at(const Secret& partial, std::size_t index) {
    Wide word = 0;
    std::memcpy(&word, &partial.expose()[index * sizeof word], sizeof word);
    return word;
}

TEST(Threshold, FloodingDwarfsTheSquashedNoise) {
    const auto key = Keys::shared().bytes_of_secret(kSquashedSecret);
    const auto parts = squashed().parts();
    for (std::size_t part = 0; part < parts; ++part) {
        Wide product = 0;
        for (std::size_t i = 0; i < kSquashedSize; ++i) product += squashed().mask(part)[i] * key.expose()[i];
        const Wide plain = Wide{kValue >> (kSquashedBits * part) & 15} << kSquashedScaleLog;
        EXPECT_LT(magnitude_log2(squashed().body(part) - product - plain), 70);

        // The flooding of four pieces together passes 2^110 in two dealings of five.
        double largest = 0;
        for (int dealing = 0; dealing < 64; ++dealing) {
            const auto answers = answers_of({4, 1});
            // Party 0 holds the last three pieces, and party 1 the first.
            Wide flooded = word_at(answers.at(1), part);
            for (std::size_t held = 0; held < 3; ++held) flooded += word_at(answers.at(0), held * parts + part);
            largest = std::max(largest, magnitude_log2(flooded - product));
        }
        EXPECT_GT(largest, 110);
    }
}

TEST(Threshold, EachPieceIsFloodedInEveryBitUpTo2To110) {
    const Committee committee{4, 1};
    // With no mask, a party returns the flooding alone.
    const auto unmasked = Squashed::parse(Bytes((kSquashedSize + 1) * sizeof(Wide)));
    for (std::size_t held = 0; held < committee.pieces_of(0).size(); ++held) {
        Wide ever_set = 0;
        Wide ever_clear = 0;
        double largest = 0;
        for (int dealing = 0; dealing < 64; ++dealing) {
            const KeyShare share{std::move(shares_of(Keys::shared().secrets, committee)[0]), committee, 0};
            const Wide flooding = word_at(share.partial_decryption(unmasked), held);
            largest = std::max(largest, magnitude_log2(flooding));
            ever_set |= flooding;
            ever_clear |= ~flooding;
        }
        // Every other draw passes 2^109.
        EXPECT_THAT(largest, testing::AllOf(testing::Gt(109), testing::Le(110)));
        EXPECT_TRUE((ever_set & ever_clear) == ~Wide{0}) << "a bit that never varies would let the noise through";
    }
}

}  // namespace
}  // namespace bioeth::fhe
