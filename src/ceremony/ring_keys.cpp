#include "ceremony/ring_keys.hpp"

#include "ceremony/ring_products.hpp"
#include "fhe/arithmetic/gadgets.hpp"
#include "fhe/batch/switching_key.hpp"
#include "fhe/batch/upload_key.hpp"
#include "fhe/bootstrap/server_key.hpp"

namespace bioeth::ceremony {
namespace {

using fhe::kRingSize;

/// That of an honest hospital's rows too.
constexpr unsigned kUploadNoiseBound = 21;

/// Adds a pair's part of one row's message.
using MessageWriter = std::function<void(Pair, std::size_t row, std::span<fhe::Word> term)>;

/// GLWEs under the table key, each a mask and then its body.
Bytes encrypt_rows(Party& party, const SecretKeys& secrets, Opening opening, const MessageWriter& add_message) {
    opening.width = kRingSize;
    const auto table = secrets.table();
    const auto masks = party.public_stream(opening.label);
    const auto bodies = party.open<fhe::Word>(opening, [&](Pair pair) {
        return [&, pair, key = table.part_of(pair)](std::size_t row, std::span<fhe::Word> term) {
            if (key) add_product<fhe::Word>(term, 1, masks.draw<fhe::Word>(kRingSize, row).data(), key->data());
            add_message(pair, row, term);
        };
    });
    Bytes stored;
    for (std::size_t row = 0; row < opening.rows; ++row) {
        append(stored, fhe::bytes_of_words(masks.draw<fhe::Word>(kRingSize, row)));
        append(stored, fhe::bytes_of_words(std::span{bodies}.subspan(row * kRingSize, kRingSize)));
    }
    return stored;
}

}  // namespace

Bytes make_public_key(Party& party, const SecretKeys& secrets) {
    return encrypt_rows(party, secrets, {.label = "public key", .noise = {Noise::exact, kRingNoiseLog}},
                        [](auto...) {});
}

Bytes make_upload_key(Party& party, const SecretKeys& secrets) {
    constexpr auto kSize = fhe::kUploadRowCells;
    const Opening opening{.label = "upload key",
                          .width = kSize,
                          .noise = {Noise::binomial, kUploadNoiseBound},
                          .spare_bits = 128 - fhe::kUploadModulusLog};
    const auto mask = party.public_stream(opening.label).draw<fhe::Wide>(kSize);
    const auto body = party.open<fhe::Wide>(opening, [&](Pair pair) {
        return [&, pair](std::size_t, std::span<fhe::Wide> term) {
            add_product<fhe::Wide>(term, 1, mask.data(), secrets.upload.part_of(pair).value().data());
        };
    });
    fhe::Row row{};
    for (std::size_t i = 0; i < kSize; ++i) {
        row.set_word(i, mask[i]);
        row.set_word(kSize + i, body[i]);
    }
    return fhe::UploadKey::store(row);
}

Bytes make_switching_key(Party& party, const SecretKeys& secrets) {
    // A hospital steers the mask that meets this key's noise. With a founder's half of that, it could aim.
    const Opening opening{
        .label = "switching key", .rows = 2 * fhe::kUploadSwitch.levels, .noise = {Noise::exact, kRingNoiseLog}};
    const auto upload = narrowed(secrets.upload);
    return fhe::SwitchingKey::store(
        encrypt_rows(party, secrets, opening, [&](Pair pair, std::size_t row, std::span<fhe::Word> term) {
            const auto part = upload.part_of(pair).value();
            for (std::size_t i = 0; i < kRingSize; ++i)
                term[i] -= scale_at<fhe::Word>(fhe::kUploadSwitch, row / 2) * part[2 * i + row % 2];
        }));
}

Bytes make_trace_keys(Party& party, const SecretKeys& secrets) {
    constexpr auto kLevels = fhe::kRingSwitch.levels;
    constexpr Noise kNoise{Noise::summed, kRingNoiseLog};
    const auto table = secrets.table();
    auto stored = encrypt_rows(
        party, secrets, {.label = "trace keys", .rows = fhe::kRingLog * kLevels, .noise = kNoise},
        [&](Pair pair, std::size_t row, std::span<fhe::Word> term) {
            const auto part = table.part_of(pair).value();
            Words<fhe::Word> moved(kRingSize);
            fhe::substitute(std::span{part}.first<kRingSize>(), fhe::trace_power(static_cast<unsigned>(row / kLevels)),
                            std::span{moved}.first<kRingSize>());
            add_times<fhe::Word>(term, -scale_at<fhe::Word>(fhe::kRingSwitch, row % kLevels), moved);
        });
    append(stored,
           encrypt_rows(party, secrets, {.label = "square key", .rows = kLevels, .has_products = true, .noise = kNoise},
                        [&](Pair pair, std::size_t level, std::span<fhe::Word> term) {
                            for (const auto& [left, right] : factors_of(pair, table, table))
                                add_product(term, scale_at<fhe::Word>(fhe::kRingSwitch, level), left.data(),
                                            right.data());
                        }));
    return stored;
}

}  // namespace bioeth::ceremony
