#include "ceremony/secret_keys.hpp"

#include "fhe/keys/threshold.hpp"

namespace bioeth::ceremony {
namespace {

Shared<fhe::Wide> draw_bits(Party& party, const fhe::SecretPlace& place) {
    return party.bits<fhe::Wide>(fmt::format("{} secret", place.name), place.size);
}

}  // namespace

SecretKeys::SecretKeys(Party& party)
    : squashed{draw_bits(party, fhe::kSquashedSecret)},
      compute{draw_bits(party, fhe::kComputeSecret)},
      input{draw_bits(party, fhe::kInputSecret)},
      small{draw_bits(party, fhe::kSmallSecret)},
      random{draw_bits(party, fhe::kRandomSecret)},
      upload{party.ternary("upload secret", fhe::kUploadSecret.size)} {}

Secret SecretKeys::share(const AgreedKeys& keys, const Secret& signing_key) const {
    std::vector<Secret> pieces;
    std::vector<ByteView> views;
    for (const auto piece : squashed.pieces()) {
        const auto stored = pieces.emplace_back(fhe::kPieceBytes).expose_mutable();
        // A stolen share then shows none of the noise in the public keys.
        const auto key = keys.derive(keys.of_pieces[piece].expose(), "share");
        std::ranges::copy(key.expose(), stored.begin());
        for (const auto& [place, secret] : {std::pair{fhe::kSquashedSecret, &squashed},
                                            {fhe::kComputeSecret, &compute},
                                            {fhe::kInputSecret, &input},
                                            {fhe::kSmallSecret, &small},
                                            {fhe::kRandomSecret, &random},
                                            {fhe::kUploadSecret, &upload}}) {
            std::ranges::copy(bytes_of_span<fhe::Wide>((*secret)[piece]),
                              stored.subspan(fhe::kPieceKeyBytes + place.first * sizeof(fhe::Wide)).begin());
        }
        views.emplace_back(stored);
    }
    return fhe::store_share({kFounders, 1}, squashed.self(), signing_key, views);
}

Shared<fhe::Word> SecretKeys::table() const {
    return input.map([](const Words<fhe::Wide>& words) { return Words<fhe::Word>(words.rbegin(), words.rend()); });
}

Shared<fhe::Word> narrowed(const Shared<fhe::Wide>& secret) {
    return secret.map([](const Words<fhe::Wide>& words) { return Words<fhe::Word>(words.begin(), words.end()); });
}

}  // namespace bioeth::ceremony
