#pragma once

#include "ceremony/channel.hpp"
#include "ceremony/sharing.hpp"

namespace bioeth::ceremony {

/// Words that everyone with the same key draws alike.
class Stream {
public:
    explicit Stream(Secret key) : key_{std::move(key)} {}

    /// Each `row` has words of its own.
    template <typename Word>
    [[nodiscard]] Words<Word> draw(std::size_t count, std::uint64_t row = 0) const {
        Words<Word> words(count);
        crypto_stream_chacha20(reinterpret_cast<std::uint8_t*>(words.data()), count * sizeof(Word),
                               big_endian(row, crypto_stream_chacha20_NONCEBYTES).data(), key_.expose().data());
        return words;
    }

private:
    Secret key_;
};

/// What the first round leaves a founder with. Everything secret or random comes from these, under a label of its own.
struct AgreedKeys {
    /// The hash of the whole first round.
    Digest transcript;
    Held<Secret> of_pieces;
    /// Shared with the other founder of its half alone.
    Secret of_half = Secret{};

    /// One way, so a derived key shows nothing of any other.
    [[nodiscard]] Secret derive(ByteView key, std::string_view label) const;
    [[nodiscard]] Stream piece_stream(unsigned piece, std::string_view label) const {
        return Stream{derive(of_pieces[piece].expose(), label)};
    }
    [[nodiscard]] Stream half_stream(std::string_view label) const { return Stream{derive(of_half.expose(), label)}; }
    [[nodiscard]] Stream public_stream(std::string_view label) const { return Stream{derive(transcript, label)}; }
};

/// The first round. Each key is the hash of a random contribution from each of its holders.
[[nodiscard]] AgreedKeys agree_on_keys(Channel& channel);

}  // namespace bioeth::ceremony
