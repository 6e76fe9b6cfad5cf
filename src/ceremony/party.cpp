#include "ceremony/party.hpp"

#include <cstring>
#include <numeric>

#include "ceremony/terms.hpp"
#include "fhe/arithmetic/parallel.hpp"

namespace bioeth::ceremony {
namespace {

/// From -2^log to 2^log, with half the weight on the two ends.
template <typename Word>
Word t_uniform(unsigned log, std::uint64_t random) {
    return Word{(random >> 1) % (std::uint64_t{2} << log) + (random & 1)} - (Word{1} << log);
}

template <typename Word>
void add_summed_noise(std::span<Word> term, unsigned log, const Words<std::uint64_t>& random) {
    for (std::size_t i = 0; i < term.size(); ++i) term[i] += t_uniform<Word>(log, random[i]);
}

template <typename Word>
void drop_spare_bits(std::span<Word> words, unsigned spare_bits) {
    for (auto& word : spare_bits > 0 ? words : words.first(0)) word &= ~Word{0} >> spare_bits;
}

/// A message's bytes are not aligned for words.
template <typename Word>
void add_bytes(Words<Word>& sum, ByteView term) {
    auto* const out = sum.data();
    for (std::size_t i = 0; i < sum.size(); ++i) {
        Word word = 0;
        std::memcpy(&word, term.data() + i * sizeof(Word), sizeof(Word));
        out[i] += word;
    }
}

}  // namespace

ZeroShares::ZeroShares(const AgreedKeys& keys, unsigned piece, const std::string& label) {
    for (const auto pair : kAllPairs) {
        if (is_in(pair, piece)) continue;
        ring_.push_back(pair);
        links_.push_back(keys.piece_stream(piece, fmt::format("mask/{}/{}", pair, label)));
    }
}

std::string Party::claim(std::string label) {
    ensure(labels_.insert(label).second, "no label is used twice");
    return label;
}

template <typename Word>
Words<Word> Party::open(const Opening& opening, const std::function<RowWriter<Word>(Pair)>& writer_for) {
    const auto label = claim("open/" + opening.label);
    const auto noise = shared_noise<Word>(opening);
    const auto summed_noise = keys_.half_stream(label);
    const auto pairs = opening.has_products ? std::span<const Pair>{kAllPairs} : kHalves;
    // The halves hold no piece in common. Their terms need no masks, since each is the sum less the other.
    std::vector<ZeroShares> masks;
    for (const auto piece : keys_.of_pieces.pieces()) {
        if (opening.has_products) masks.emplace_back(keys_, piece, label);
    }

    struct Term {
        Pair pair;
        RowWriter<Word> write;
        Words<Word> words;
    };
    std::vector<Term> own;
    for (const auto pair : pairs) {
        if (!is_in(pair, channel_.self())) continue;
        auto start = noise ? noise->part_of(pair) : std::nullopt;
        own.push_back({pair, writer_for(pair), start ? std::move(*start) : Words<Word>(opening.rows * opening.width)});
    }
    fhe::parallel_for(own.size() * opening.rows, [&](std::size_t job) {
        auto& [pair, write, words] = own[job % own.size()];
        const auto row = job / own.size();
        const auto term = std::span{words}.subspan(row * opening.width, opening.width);
        write(row, term);
        if (opening.noise.kind == Noise::summed && std::ranges::count(kHalves, pair) > 0)
            add_summed_noise(term, opening.noise.bound, summed_noise.draw<std::uint64_t>(term.size(), row));
        for (const auto& mask : masks) mask.add_to(term, pair, row);
        drop_spare_bits(term, opening.spare_bits);
    });

    std::map<Pair, ByteView> terms;
    for (const auto& term : own) terms[term.pair] = bytes_of_span<Word>(term.words);
    const auto theirs = exchange_terms(channel_, opening.label, pairs, terms);
    auto sum = std::move(own.front().words);
    for (const auto& term : std::span{own}.subspan(1)) add_bytes(sum, terms.at(term.pair));
    for (const auto term : theirs.terms) add_bytes(sum, term);
    drop_spare_bits<Word>(sum, opening.spare_bits);
    return sum;
}

template <typename Word>
Shared<Word> Party::random(const std::string& label, std::size_t size) {
    const auto claimed = claim("random/" + label);
    Shared<Word> words{channel_.self()};
    for (const auto piece : words.pieces()) words[piece] = keys_.piece_stream(piece, claimed).template draw<Word>(size);
    return words;
}

template <typename Word>
Words<Word> Party::open_products(const std::string& label, const Shared<Word>& x, const Shared<Word>& y,
                                 const Shared<Word>* blind) {
    return open<Word>({.label = label, .width = x.size(), .has_products = true}, [&](Pair pair) {
        return [&, pair](std::size_t, std::span<Word> term) {
            for (const auto& [left, right] : factors_of(pair, x, y)) {
                for (std::size_t i = 0; i < term.size(); ++i) term[i] += left[i] * right[i];
            }
            if (const auto part = blind != nullptr ? blind->part_of(pair) : std::nullopt)
                add_times<Word>(term, 1, *part);
        };
    });
}

/// Each piece's key draws a bit, and the secret is their XOR: x + y - 2 x y, three times.
template <typename Word>
Shared<Word> Party::bits(const std::string& label, std::size_t size) {
    const auto drawn = random<Word>("bits/" + label, size);
    const auto bit_of = [&](unsigned chosen) {
        auto alone = drawn;
        for (const auto piece : alone.pieces()) {
            for (auto& word : alone[piece]) word &= piece == chosen ? 1 : 0;
        }
        return alone;
    };
    auto sum = bit_of(0);
    for (unsigned piece = 1; piece < kFounders; ++piece) {
        const auto step = fmt::format("{}/xor {}", label, piece);
        const auto next = bit_of(piece);
        const auto blind = random<Word>("blind/" + step, size);
        const auto blinded = open_products(step, sum, next, &blind);
        sum.add(1, next);
        sum.add(2, blind);
        sum.add_public(Word{0} - 2, blinded);
    }
    return sum;
}

/// The difference of two bits, where they are not both set.
Shared<fhe::Wide> Party::ternary(const std::string& label, std::size_t size) {
    auto x = bits<fhe::Wide>(label + "/x", 2 * size);
    const auto y = bits<fhe::Wide>(label + "/y", 2 * size);
    const auto both = open_products<fhe::Wide>(label + "/both", x, y, nullptr);
    x.add(~fhe::Wide{0}, y);
    return x.map([&](const Words<fhe::Wide>& words) {
        Words<fhe::Wide> kept;
        for (std::size_t i = 0; i < words.size() && kept.size() < size; ++i) {
            if (both[i] == 0) kept.push_back(words[i]);
        }
        ensure(kept.size() == size, "three in four are kept");
        return kept;
    });
}

/// Each sample is a weighted sum of shared bits, less an offset.
template <typename Word>
std::optional<Shared<Word>> Party::shared_noise(const Opening& opening) {
    const auto [kind, bound] = opening.noise;
    if (kind == Noise::none || kind == Noise::summed) return std::nullopt;
    std::vector<Word> weights(kind == Noise::binomial ? 2 * bound : bound + 2, 1);
    for (unsigned place = 0; kind == Noise::exact && place <= bound; ++place) weights[place] <<= place;
    const auto size = opening.rows * opening.width;
    auto noise = bits<Word>(opening.label + "/noise", size * weights.size()).map([&](const Words<Word>& words) {
        Words<Word> samples(size);
        for (std::size_t i = 0; i < size; ++i)
            samples[i] = std::inner_product(weights.begin(), weights.end(), &words[i * weights.size()], Word{0});
        return samples;
    });
    noise.add_public(~Word{0}, std::vector<Word>(size, kind == Noise::binomial ? Word{bound} : Word{1} << bound));
    return noise;
}

template Words<fhe::Word> Party::open(const Opening&, const std::function<RowWriter<fhe::Word>(Pair)>&);
template Words<fhe::Wide> Party::open(const Opening&, const std::function<RowWriter<fhe::Wide>(Pair)>&);
template Shared<fhe::Word> Party::bits(const std::string&, std::size_t);
template Shared<fhe::Wide> Party::bits(const std::string&, std::size_t);

}  // namespace bioeth::ceremony
