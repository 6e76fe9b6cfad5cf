#include "fhe/squash.hpp"

#include "fhe/parallel.hpp"

namespace bioeth::fhe {

Squashed Squashed::of(const ServerKey& key, const Integer& value) {
    // A value that is publicly zero keeps one part, with no mask.
    Squashed squashed{std::max<std::size_t>((value.size() + 1) / 2, 1)};
    parallel_evenly((value.size() + 1) / 2, [&](std::size_t part) {
        auto both = value[2 * part];
        if (2 * part + 1 < value.size()) both += value[2 * part + 1].shifted(kDigitBits);
        auto* out = reinterpret_cast<std::uint8_t*>(&squashed.words_[part * kPartWords]);
        check(shim_squash(key.shim(), both.words.data(), out));
    });
    return squashed;
}

Squashed Squashed::parse(ByteView stored) {
    constexpr std::size_t kPartBytes = kPartWords * sizeof(Wide);
    constexpr std::size_t kMostParts = 256 / kSquashedBits;
    if (stored.empty() || stored.size() % kPartBytes != 0 || stored.size() / kPartBytes > kMostParts) {
        fail(Errc::bad_input, "a result ciphertext cannot have {} bytes", stored.size());
    }
    Squashed squashed{stored.size() / kPartBytes};
    std::ranges::copy(stored, reinterpret_cast<std::uint8_t*>(squashed.words_.data()));
    return squashed;
}

}  // namespace bioeth::fhe
