#pragma once

#include <sodium.h>

#include <optional>

#include "ceremony/plan.hpp"

// A secret is the sum of four pieces, and founder i lacks piece i. So any two pieces are both known to some pair of
// founders, of whom one is honest (Cramer, Damgård and Ishai, TCC 2005).

namespace bioeth::ceremony {

/// A bit for each of its two founders.
using Pair = unsigned;
constexpr std::array<Pair, 6> kAllPairs{0b0011, 0b0101, 0b0110, 0b1001, 0b1010, 0b1100};
/// They have no founder in common, and between them hold each piece once.
constexpr std::array<Pair, 2> kHalves{0b0011, 0b1100};

[[nodiscard]] constexpr bool is_in(Pair pair, unsigned founder) {
    return (pair >> founder & 1U) != 0;
}

/// A value for each of the three pieces that one founder holds. There is no room for a fourth.
template <typename Value>
class Held {
public:
    explicit Held(unsigned self) : self_{self} {}

    [[nodiscard]] unsigned self() const { return self_; }
    [[nodiscard]] std::array<unsigned, kFounders - 1> pieces() const {
        return {self_ > 0 ? 0U : 1U, self_ > 1 ? 1U : 2U, self_ > 2 ? 2U : 3U};
    }
    [[nodiscard]] Value& operator[](unsigned piece) { return values_.at(index_of(piece)); }
    [[nodiscard]] const Value& operator[](unsigned piece) const { return values_.at(index_of(piece)); }

private:
    [[nodiscard]] unsigned index_of(unsigned piece) const {
        ensure(piece != self_, "a founder never has the piece of its own number");
        return piece < self_ ? piece : piece - 1;
    }

    unsigned self_;
    std::array<Value, kFounders - 1> values_;
};

template <typename Value>
struct WipingAllocator {
    using value_type = Value;

    [[nodiscard]] Value* allocate(std::size_t count) { return std::allocator<Value>{}.allocate(count); }
    void deallocate(Value* values, std::size_t count) {
        sodium_memzero(values, count * sizeof(Value));
        std::allocator<Value>{}.deallocate(values, count);
    }
    bool operator==(const WipingAllocator&) const = default;
};

/// Numbers modulo 2^64 or 2^128, which are wiped with their memory.
template <typename Word>
using Words = std::vector<Word, WipingAllocator<Word>>;

template <typename Word>
[[nodiscard]] ByteView bytes_of_span(std::span<const Word> words) {
    return {reinterpret_cast<const std::uint8_t*>(words.data()), words.size_bytes()};
}

template <typename Word>
void add_times(std::span<Word> sum, Word factor, std::type_identity_t<std::span<const Word>> words) {
    ensure(words.size() <= sum.size(), "a sum has room for its terms");
    auto* const out = sum.data();
    const auto* const in = words.data();
    for (std::size_t i = 0; i < words.size(); ++i) out[i] += factor * in[i];
}

/// One founder's pieces of a secret list of words.
template <typename Word>
struct Shared : Held<Words<Word>> {
    using Held<Words<Word>>::Held;

    [[nodiscard]] std::size_t size() const { return (*this)[this->pieces().front()].size(); }

    /// A linear map works piece by piece.
    template <typename Linear>
    [[nodiscard]] auto map(Linear linear) const {
        Shared<typename std::invoke_result_t<Linear, const Words<Word>&>::value_type> result{this->self()};
        for (const auto piece : this->pieces()) result[piece] = linear((*this)[piece]);
        return result;
    }

    void add(Word factor, const Shared& other) {
        for (const auto piece : this->pieces()) add_times<Word>((*this)[piece], factor, other[piece]);
    }

    /// Words that everyone knows go to the first piece.
    void add_public(Word factor, std::span<const Word> words) {
        if (this->self() != 0) add_times<Word>((*this)[0], factor, words);
    }

    /// What `pair` adds for the secret itself. Nothing unless it is one of the halves.
    [[nodiscard]] std::optional<Words<Word>> part_of(Pair pair) const {
        if (std::ranges::count(kHalves, pair) == 0) return std::nullopt;
        return sum_of([pair](unsigned piece) { return !is_in(pair, piece); });
    }

    /// Nothing if no piece is chosen.
    template <typename Choose>
    [[nodiscard]] std::optional<Words<Word>> sum_of(Choose is_chosen) const {
        std::optional<Words<Word>> sum;
        for (unsigned piece = 0; piece < kFounders; ++piece) {
            if (!is_chosen(piece)) continue;
            if (!sum) sum.emplace(size());
            add_times<Word>(*sum, 1, (*this)[piece]);
        }
        return sum;
    }
};

template <typename Word>
struct Factors {
    Words<Word> left;
    Words<Word> right;
};

/// What `pair` multiplies. Over all pairs, the products add up to that of the secrets: each product of two pieces goes
/// to the first pair that holds both.
template <typename Word>
[[nodiscard]] std::vector<Factors<Word>> factors_of(Pair pair, const Shared<Word>& left, const Shared<Word>& right) {
    std::vector<Factors<Word>> factors;
    for (unsigned piece = 0; piece < kFounders; ++piece) {
        auto sum = right.sum_of([&](unsigned other) {
            return *std::ranges::find_if(kAllPairs,
                                         [&](Pair each) { return !is_in(each, piece) && !is_in(each, other); }) == pair;
        });
        if (sum) factors.push_back({left[piece], std::move(*sum)});
    }
    return factors;
}

}  // namespace bioeth::ceremony
