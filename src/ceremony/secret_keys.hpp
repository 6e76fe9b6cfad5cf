#pragma once

#include "ceremony/party.hpp"

namespace bioeth::ceremony {

// The noise of the library's parameters, as the bound of its TUniform.
constexpr unsigned kRingNoiseLog = 17;
constexpr unsigned kSmallNoiseLog = 45;
constexpr unsigned kSquashedNoiseLog = 30;

/// One founder's pieces of a network's secret keys. fhe/keys/secret_layout.hpp describes them.
struct SecretKeys {
    /// Draws them.
    explicit SecretKeys(Party& party);

    /// The stored form of this founder's share.
    [[nodiscard]] Secret share(const AgreedKeys& keys, const Secret& signing_key) const;
    /// The input key reversed, modulo 2^64.
    [[nodiscard]] Shared<fhe::Word> table() const;

    Shared<fhe::Wide> squashed;
    Shared<fhe::Wide> compute;
    Shared<fhe::Wide> input;
    Shared<fhe::Wide> small;
    Shared<fhe::Wide> random;
    Shared<fhe::Wide> upload;
};

/// Modulo 2^64.
[[nodiscard]] Shared<fhe::Word> narrowed(const Shared<fhe::Wide>& secret);

}  // namespace bioeth::ceremony
