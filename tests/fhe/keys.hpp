#pragma once

#include <cstring>

#include "ceremony/key_output.hpp"
#include "fhe/batch/switching_key.hpp"
#include "fhe/batch/upload_key.hpp"
#include "fhe/keys/threshold.hpp"
#include "fhe/lookup/packed_table.hpp"
#include "network/network.hpp"

namespace bioeth::fhe {

/// The keys that all tests share, with the secrets summed from their pieces so that noise can be measured.
struct Keys {
    ceremony::KeysFolder folder{test::test_keys()};
    protocol::KeySet digests = folder.public_files().manifest().keys;
    Secret secrets = unsafe_sum_of_pieces(share(0), share(1));
    PublicKey public_key{file(digests.public_key)};
    Bytes stored_server_key = file(digests.server_key);
    ServerKey server{stored_server_key};
    UploadKey upload_key{file(digests.batch->upload_key)};
    SwitchingKey switching_key{file(digests.batch->switching_key)};
    Secret input_bits = bytes_of_secret(kInputSecret);
    Secret compute_bits = bytes_of_secret(kComputeSecret);

    [[nodiscard]] Bytes file(const Digest& digest) const { return folder.public_files().read(digest); }
    [[nodiscard]] KeyShare share(unsigned party) const {
        return {Secret{read_file(folder.share(party))}, {4, 1}, party};
    }

    [[nodiscard]] std::vector<Wide> secret(const SecretPlace& place) const {
        std::vector<Wide> words(place.size);
        std::memcpy(words.data(), &secrets.expose()[place.first * sizeof(Wide)], place.size * sizeof(Wide));
        return words;
    }

    /// One for each bit.
    [[nodiscard]] Secret bytes_of_secret(const SecretPlace& place) const {
        const auto words = secret(place);
        return Secret{Bytes(words.begin(), words.end())};
    }

    static const Keys& shared() {
        static const Keys keys;
        return keys;
    }

    /// A public-key encryption with no proof.
    [[nodiscard]] CompactList encrypt(std::span<const Word> values, unsigned scale_log) const {
        CompactList list{values.size()};
        for (std::size_t i = 0; i < values.size(); ++i) list.words[kRingSize + i] = values[i] << scale_log;
        return public_key.rerandomized(list, random_bytes(32));
    }

    [[nodiscard]] std::vector<InputLwe> input(Word value, unsigned bits) const {
        std::vector<Word> digits(digits_for(bits));
        for (std::size_t i = 0; i < digits.size(); ++i) digits[i] = value >> (kDigitBits * i) & 3;
        return encrypt(digits, kBlockScaleLog).expand(0, digits.size());
    }

    /// As the sum of 120 encryptions of digits. Each of its digits is right modulo 4, under whatever the sum carried.
    [[nodiscard]] std::vector<InputLwe> input_with_carries(Wide value, std::size_t count) const {
        constexpr std::size_t kPieces = 120;
        std::vector<Word> missing(count);
        for (std::size_t i = 0; i < count; ++i) missing[i] = static_cast<Word>(value >> kDigitBits * i);
        CompactList sum{count};
        for (std::size_t piece = 1; piece <= kPieces; ++piece) {
            const auto random = random_bytes(count);
            std::vector<Word> digits(count);
            for (std::size_t i = 0; i < count; ++i) {
                digits[i] = (piece < kPieces ? random[i] : missing[i]) & 3;
                missing[i] -= digits[i];
            }
            std::ranges::transform(sum.words, encrypt(digits, kBlockScaleLog).words, sum.words.begin(), std::plus{});
        }
        return sum.expand(0, count);
    }

    [[nodiscard]] Integer integer(Word value, unsigned bits) const { return cast_input(server, input(value, bits)); }

    static Word phase(const std::vector<Word>& lwe, const Secret& key) {
        Word result = lwe.back();
        for (std::size_t i = 0; i < kRingSize; ++i) result -= lwe[i] * key.expose()[i];
        return result;
    }

    [[nodiscard]] Word decrypt(const Integer& value) const {
        Word plain = 0;
        for (std::size_t i = 0; i < value.size(); ++i) {
            const Word digit = (phase(value[i].words, compute_bits) + bit(kBlockScaleLog - 1)) >> kBlockScaleLog;
            ensure(digit < 4, "a digit has no carry");
            plain += digit << (kDigitBits * i);
        }
        return plain;
    }

    [[nodiscard]] SelectorKeys for_selectors() const { return {server, public_key}; }

    /// Of a group of so many cells.
    [[nodiscard]] Selectors selectors(const PackedTable& table, Word index, std::size_t cells = 1) const {
        return index_selectors(for_selectors(), input(index, 32), table.rows(), cells);
    }

    [[nodiscard]] Word look_up(const PackedTable& table, Word index, const Reading& reading = {}) const {
        return decrypt(table.look_up(server, selectors(table, index), reading));
    }

    /// The phase of the chosen cell, with its low `end_bit` bits at the top.
    [[nodiscard]] Word selected(const PackedTable& table, std::span<const DigitSelector> index,
                                unsigned end_bit) const {
        return phase(constant_input(table.select_to_front(index, std::array{end_bit}).front()).words, input_bits);
    }
};

}  // namespace bioeth::fhe
