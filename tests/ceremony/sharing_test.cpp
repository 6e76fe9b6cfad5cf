// With the secrets in reach: what is drawn has its distribution, and what is sent shows nothing.

#include <cmath>

#include "ceremony/secret_keys.hpp"
#include "ceremony/terms.hpp"
#include "founders.hpp"
#include "support/support.hpp"

namespace bioeth::ceremony {
namespace {

/// Pearson's statistic less its mean, in deviations.
double misfit(const std::vector<std::int64_t>& samples, const std::map<std::int64_t, double>& chances) {
    std::map<std::int64_t, double> counts;
    for (const auto sample : samples) {
        if (!chances.contains(sample)) return INFINITY;
        ++counts[sample];
    }
    double sum = 0;
    for (const auto& [value, chance] : chances) {
        const auto expected = chance * static_cast<double>(samples.size());
        sum += std::pow(counts[value] - expected, 2) / expected;
    }
    const auto freedom = static_cast<double>(chances.size() - 1);
    return (sum - freedom) / std::sqrt(2 * freedom);
}

/// By chance, less than once in 100 million runs.
constexpr double kMostMisfit = 25;

/// The library's TUniform up to 4.
const std::map<std::int64_t, double> kTUniform{{-4, 1.0 / 16}, {-3, 0.125}, {-2, 0.125}, {-1, 0.125},  {0, 0.125},
                                               {1, 0.125},     {2, 0.125},  {3, 0.125},  {4, 1.0 / 16}};

template <typename List>
std::vector<std::int64_t> as_signed(const List& words) {
    return {words.begin(), words.end()};
}

std::vector<fhe::Word> words_in(ByteView bytes) {
    return fhe::words_of_bytes(bytes, bytes.size() / sizeof(fhe::Word));
}

class Sharing : public FoundersTest {
protected:
    static constexpr std::size_t kSamples = 20'000;

    static Words<fhe::Word> open_noise(Party& party, Noise noise) {
        return party.open<fhe::Word>({.label = "noise", .rows = 4, .width = kSamples / 4, .noise = noise},
                                     [](Pair) { return [](auto...) {}; });
    }
    std::vector<std::int64_t> noise_of(Noise noise) {
        return as_signed(*results_of([noise](Party& party) { return open_noise(party, noise); })[0]);
    }
};

TEST_F(Sharing, BitsAndTheUploadSecretAreUniform) {
    const auto bits = results_of([](Party& party) { return party.bits<fhe::Word>("key", kSamples); });
    EXPECT_LT(misfit(as_signed(sum_of(bits)), {{0, 0.5}, {1, 0.5}}), kMostMisfit);
    const auto ternary = sum_of(results_of([](Party& party) { return party.ternary("upload", kSamples); }));
    EXPECT_TRUE(std::ranges::all_of(ternary, [](fhe::Wide word) { return word + 1 < 3; }));
    EXPECT_LT(misfit(as_signed(ternary), {{-1, 1.0 / 3}, {0, 1.0 / 3}, {1, 1.0 / 3}}), kMostMisfit);
}

TEST_F(Sharing, NoiseHasItsDistribution) {
    EXPECT_LT(misfit(noise_of({Noise::exact, 2}), kTUniform), kMostMisfit);
    EXPECT_LT(
        misfit(noise_of({Noise::binomial, 2}), {{-2, 1.0 / 16}, {-1, 0.25}, {0, 0.375}, {1, 0.25}, {2, 1.0 / 16}}),
        kMostMisfit);
    std::map<std::int64_t, double> twice;
    for (const auto& [first, chance] : kTUniform) {
        for (const auto& [second, other] : kTUniform) twice[first + second] += chance * other;
    }
    EXPECT_LT(misfit(noise_of({Noise::summed, 2}), twice), kMostMisfit);
}

TEST_F(Sharing, SummedNoiseLessAnyFoundersHalfIsTheLibrarys) {
    // With nothing else in it, the term that a founder gets is the noise less its own half.
    ByFounder<std::vector<std::int64_t>> unknown;
    on_the_way = [&](Draft& draft) {
        if (draft.heading.label == "noise" && draft.body.size() > sizeof(Digest))
            unknown.at(draft.heading.recipient) = as_signed(words_in(draft.body));
    };
    const auto whole = noise_of({Noise::summed, 2});
    for (const auto& half : unknown) EXPECT_LT(misfit(half, kTUniform), kMostMisfit);
    std::vector<std::int64_t> sum;
    std::ranges::transform(unknown[0], unknown[2], std::back_inserter(sum), std::plus{});
    EXPECT_EQ(sum, whole);
    EXPECT_NE(unknown[0], unknown[2]);
    const auto row = std::span{whole}.first(kSamples / 4);
    EXPECT_FALSE(std::ranges::equal(row, std::span{whole}.last(kSamples / 4)));
}

TEST_F(Sharing, TermsAreUniformToTheirRecipientAndOnlyByThePieceThatItLacks) {
    constexpr unsigned kCurious = 3;
    std::map<Pair, std::vector<fhe::Word>> received;
    on_the_way = [&](Draft& draft) {
        if (draft.heading.label != "product" || draft.heading.recipient != kCurious) return;
        FieldReader reader{draft.body};
        for (const auto pair : kAllPairs) {
            if (is_in(pair, kCurious) || !is_in(pair, draft.heading.sender)) continue;
            const bool is_term = sends_term(pair, draft.heading.sender, kCurious);
            const auto field = reader.take(is_term ? kSamples * sizeof(fhe::Word) : sizeof(Digest));
            if (is_term) received[pair] = words_in(field);
        }
    };
    // Each term is a small number, as a product of drawn bits is.
    const auto masks = results_of([](Party& party) {
        std::ignore = party.open<fhe::Word>({.label = "product", .width = kSamples, .has_products = true}, [](Pair) {
            return [](std::size_t, std::span<fhe::Word> term) { std::ranges::fill(term, 1); };
        });
        std::map<unsigned, ZeroShares> of_pieces;
        for (const auto piece : party.keys().of_pieces.pieces())
            of_pieces.try_emplace(piece, party.keys(), piece, "open/product");
        return of_pieces;
    });
    std::map<std::int64_t, double> any_byte;
    for (std::int64_t byte = 0; byte < 256; ++byte) any_byte[byte] = 1.0 / 256;
    ASSERT_EQ(received.size(), 3);
    for (auto& [pair, term] : received) {
        const auto misfit_without = [&, of = pair, words = std::span{term}](const ZeroShares& shares) {
            std::vector<fhe::Word> mask(kSamples);
            shares.add_to<fhe::Word>(mask, of, 0);
            add_times<fhe::Word>(words, ~fhe::Word{0}, mask);
            return misfit(as_signed(fhe::bytes_of_words(words)), any_byte);
        };
        for (const auto& [piece, known] : *masks[kCurious]) EXPECT_LT(misfit_without(known), kMostMisfit);
        EXPECT_GT(misfit_without(masks[0]->at(kCurious)), 1000);
    }
}

TEST_F(Sharing, NoBitAboveTheModulusIsSent) {
    std::size_t terms = 0;
    on_the_way = [&](Draft& draft) {
        if (draft.heading.label != "short" || draft.body.size() <= sizeof(Digest)) return;
        EXPECT_THAT(words_in(draft.body), testing::Each(0xffffffffffff));
        ++terms;
    };
    results_of([](Party& party) {
        return party.open<fhe::Word>({.label = "short", .width = 9, .spare_bits = 16}, [](Pair) {
            return [](std::size_t, std::span<fhe::Word> term) { std::ranges::fill(term, ~fhe::Word{0}); };
        });
    });
    EXPECT_EQ(terms, kFounders);
}

TEST_F(Sharing, AFounderHasNoRoomForItsOwnPieceAndUsesNoLabelTwice) {
    const auto keys = results_of([](Party& party) {
        const auto self = party.channel().self();
        const auto bits = party.bits<fhe::Word>("key", 4);
        EXPECT_THROW(std::ignore = bits[self], Error);
        EXPECT_THROW(std::ignore = party.keys().of_pieces[self], Error);
        EXPECT_THAT(test::error_of([&] { std::ignore = party.bits<fhe::Word>("key", 4); }).what(),
                    testing::HasSubstr("no label is used twice"));
        std::vector<Bytes> known{to_bytes(party.keys().of_half.expose())};
        for (const auto piece : bits.pieces()) known.push_back(to_bytes(party.keys().of_pieces[piece].expose()));
        return known;
    });
    std::map<Bytes, unsigned> holders;
    for (const auto& known : keys) {
        for (const auto& key : *known) ++holders[key];
    }
    std::multiset<unsigned> counts;
    for (const auto& [key, count] : holders) counts.insert(count);
    EXPECT_THAT(counts, testing::ElementsAre(2, 2, 3, 3, 3, 3));
}

}  // namespace
}  // namespace bioeth::ceremony
