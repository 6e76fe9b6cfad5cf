#pragma once

#include "fhe/batch/parameters.hpp"
#include "fhe/bootstrap/squash.hpp"

namespace bioeth::fhe {

/// Where one of a network's secret keys lies among the words of a piece.
struct SecretPlace {
    std::string_view name;
    std::size_t first;
    std::size_t size;

    [[nodiscard]] constexpr SecretPlace then(std::string_view next, std::size_t words) const {
        return {next, first + size, words};
    }
};

// Decryption needs only the first. A share keeps the others so that a later release can add a public key.
constexpr SecretPlace kSquashedSecret{"squashed", 0, kSquashedSize};
constexpr auto kComputeSecret = kSquashedSecret.then("compute", kRingSize);
constexpr auto kInputSecret = kComputeSecret.then("input", kRingSize);
constexpr auto kSmallSecret = kInputSecret.then("small", kSmallSize);
/// That of the pseudorandom function, which draws noise.
constexpr auto kRandomSecret = kSmallSecret.then("random", kSmallSize);
/// Its words are -1, 0 or 1. All others are bits.
constexpr auto kUploadSecret = kRandomSecret.then("upload", kUploadRowCells);
constexpr std::size_t kSecretWords = kUploadSecret.first + kUploadSecret.size;

}  // namespace bioeth::fhe
