#include "fhe/inputs/pad.hpp"

#include <sodium.h>

#include "core/keyed_hash.hpp"

namespace bioeth::fhe {
namespace {

constexpr unsigned kDigitMask = bit(kDigitBits) - 1;
constexpr std::size_t kDigitsPerByte = 8 / kDigitBits;

unsigned digit_of(ByteView big_endian_number, std::size_t place) {
    const auto byte = big_endian_number[big_endian_number.size() - 1 - place / kDigitsPerByte];
    return byte >> place % kDigitsPerByte * kDigitBits & kDigitMask;
}

}  // namespace

PadPiece PadPiece::from_seed(const PublicKey& key, ByteView seed, std::size_t count) {
    CompactList list{count};
    Secret digits{count};
    randombytes_buf_deterministic(digits.expose_mutable().data(), count,
                                  keyed_hash(seed, bytes_of("digits")).expose().data());
    for (auto place = kRingSize; auto& digit : digits.expose_mutable()) {
        digit &= kDigitMask;
        list.words[place++] = Word{digit} << kBlockScaleLog;
    }
    // The list has no mask yet. Adding an encryption of zero, under secret randomness, is public-key encryption.
    return {std::move(digits), key.rerandomized(std::move(list), keyed_hash(seed, bytes_of("randomness")).expose())};
}

CompactList sum_of_pieces(std::span<const CompactList> pieces) {
    ensure(!pieces.empty(), "a pad has pieces");
    CompactList sum{pieces.front().count()};
    for (const auto& piece : pieces) {
        ensure(piece.count() == sum.count(), "a pad's pieces have one size");
        std::ranges::transform(sum.words, piece.words, sum.words.begin(), std::plus{});
    }
    return sum;
}

Bytes difference_from(ByteView pad_digits, ByteView question) {
    ensure(pad_digits.size() == kDigitsPerByte * question.size(), "a pad has a digit for each of a question's");
    Bytes difference(question.size());
    for (std::size_t place = 0; place < pad_digits.size(); ++place) {
        const auto gain = (digit_of(question, place) - pad_digits[place]) & kDigitMask;
        difference[question.size() - 1 - place / kDigitsPerByte] |= gain << place % kDigitsPerByte * kDigitBits;
    }
    return difference;
}

std::vector<InputLwe> plus_difference(std::vector<InputLwe> digits, ByteView difference) {
    if (difference.empty()) return digits;
    ensure(digits.size() == kDigitsPerByte * difference.size(), "a difference is as wide as its question");
    for (std::size_t place = 0; place < digits.size(); ++place)
        digits[place].words.back() += Word{digit_of(difference, place)} << kBlockScaleLog;
    return digits;
}

}  // namespace bioeth::fhe
