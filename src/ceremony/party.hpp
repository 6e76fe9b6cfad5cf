#pragma once

#include <set>

#include "ceremony/agreed_keys.hpp"
#include "fhe/arithmetic/ciphertext.hpp"

namespace bioeth::ceremony {

struct Noise {
    enum Kind : std::uint8_t {
        none,
        /// The library's TUniform, from each half. It is free, has twice the variance, and a founder knows half of it.
        summed,
        /// The same once, from shared bits, so that nobody knows any of it.
        exact,
        /// Centred binomial, from shared bits.
        binomial
    };

    Kind kind = none;
    /// TUniform reaches to 2 to this power, and the binomial to this itself.
    unsigned bound = 0;
};

struct Opening {
    std::string label;
    /// Rows are computed side by side.
    std::size_t rows = 1;
    std::size_t width = 0;
    bool has_products = false;
    Noise noise = {};
    /// The top bits of a word that lie above the modulus. They never leave a founder, since no noise covers them.
    unsigned spare_bits = 0;
};

/// Spreads one piece's sharing of zero over the three pairs that hold the piece. To the founder who lacks it, their
/// terms are then uniform but for their sum.
class ZeroShares {
public:
    ZeroShares(const AgreedKeys& keys, unsigned piece, const std::string& label);

    /// Adds nothing for a pair that does not hold the piece.
    template <typename Word>
    void add_to(std::span<Word> term, Pair pair, std::size_t row) const {
        const auto place = static_cast<std::size_t>(std::ranges::find(ring_, pair) - ring_.begin());
        if (place == ring_.size()) return;
        add_times<Word>(term, 1, links_[place].draw<Word>(term.size(), row));
        add_times<Word>(term, ~Word{0}, links_[(place + 1) % ring_.size()].draw<Word>(term.size(), row));
    }

private:
    std::vector<Pair> ring_;
    std::vector<Stream> links_;
};

/// One founder's side of the one primitive: opening a polynomial of degree two in the secrets. Both members of a pair
/// compute its term. One sends it and the other its hash, as in "Fantastic Four" (Dalskov, Escudero and Keller, USENIX
/// Security 2021). `Word` is fhe::Word or fhe::Wide.
class Party {
public:
    /// Adds one row of a pair's term, before noise and masks. It runs on several threads.
    template <typename Word>
    using RowWriter = std::function<void(std::size_t row, std::span<Word> term)>;

    /// Runs the first round.
    explicit Party(Channel& channel) : channel_{channel}, keys_{agree_on_keys(channel)} {}

    [[nodiscard]] Channel& channel() const { return channel_; }
    [[nodiscard]] const AgreedKeys& keys() const { return keys_; }

    /// Gives the sum of all terms, and only once each has matched its hash.
    template <typename Word>
    [[nodiscard]] Words<Word> open(const Opening& opening, const std::function<RowWriter<Word>(Pair)>& writer_for);
    /// Uniform on 0 and 1.
    template <typename Word>
    [[nodiscard]] Shared<Word> bits(const std::string& label, std::size_t size);
    /// Uniform on -1, 0 and 1.
    [[nodiscard]] Shared<fhe::Wide> ternary(const std::string& label, std::size_t size);
    /// For masks and seeds, which everyone knows.
    [[nodiscard]] Stream public_stream(const std::string& label) {
        return keys_.public_stream(claim("public/" + label));
    }

private:
    /// One noise under two masks would give a key away, so no label serves twice.
    std::string claim(std::string label);
    template <typename Word>
    [[nodiscard]] Shared<Word> random(const std::string& label, std::size_t size);
    /// x y + `blind`, word by word. That may be null.
    template <typename Word>
    [[nodiscard]] Words<Word> open_products(const std::string& label, const Shared<Word>& x, const Shared<Word>& y,
                                            const Shared<Word>* blind);
    template <typename Word>
    [[nodiscard]] std::optional<Shared<Word>> shared_noise(const Opening& opening);

    Channel& channel_;
    AgreedKeys keys_;
    std::set<std::string> labels_;
};

}  // namespace bioeth::ceremony
