#include "fhe/bootstrap/radix.hpp"

#include "fhe/arithmetic/parallel.hpp"

namespace bioeth::fhe {
namespace {

constexpr std::size_t kBlockWords = kRingSize + 1;

std::vector<Word> flatten(const Integer& value, std::size_t digits) {
    std::vector<Word> words(digits * kBlockWords);
    for (std::size_t i = 0; i < std::min(digits, value.size()); ++i) {
        std::ranges::copy(value[i].words, &words[i * kBlockWords]);
    }
    return words;
}

Integer trimmed(Integer value) {
    const Block zero;
    while (!value.empty() && value.back() == zero) value.pop_back();
    return value;
}

Integer unflatten(const std::vector<Word>& words) {
    Integer value(words.size() / kBlockWords);
    for (std::size_t i = 0; i < value.size(); ++i) {
        std::copy_n(&words[i * kBlockWords], kBlockWords, value[i].words.begin());
    }
    return trimmed(std::move(value));
}

/// How many digits the operation has to look at, before the cut to the type's width.
std::size_t working_digits(ShimOperation operation, std::size_t left, std::size_t right) {
    switch (operation) {
        case SHIM_ADD:
            return std::max(left, right) + 1;
        case SHIM_MUL:
            return left + right;
        case SHIM_SUB:
        case SHIM_SHL:
        case SHIM_SHR:
        case SHIM_ROTL:
        case SHIM_ROTR:
            return SIZE_MAX;
        default:
            return std::max(left, right);
    }
}

}  // namespace

Integer trivial(ByteView number, unsigned bits) {
    Integer value(digits_for(bits));
    for (unsigned position = 0; position < bits && position / 8 < number.size(); ++position) {
        const Word set = number[number.size() - 1 - position / 8] >> position % 8 & 1U;
        value[position / kDigitBits].words.back() += set << (kBlockScaleLog + position % kDigitBits);
    }
    return trimmed(std::move(value));
}

Integer cast_input(const ServerKey& key, std::span<const InputLwe> digits) {
    Integer value(digits.size());
    parallel_for(digits.size(), [&](std::size_t i) { value[i] = key.to_block(digits[i]); });
    return value;
}

Integer truncated(const ServerKey& key, Integer value, unsigned bits) {
    if (value.size() < digits_for(bits)) return value;
    value.resize(digits_for(bits));
    if (bits % kDigitBits != 0) value.back() = key.apply(value.back(), {0, 1, 0, 1});
    return value;
}

Integer side_by_side(std::vector<Integer> numbers, unsigned bits) {
    Integer all;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        all.resize(i * digits_for(bits));
        std::ranges::move(numbers[i], std::back_inserter(all));
    }
    return all;
}

Integer binary(const ServerKey& key, ShimOperation operation, unsigned bits, const Integer& left,
               const Integer& right) {
    if (operation == SHIM_ADD && (left.empty() || right.empty())) return left.empty() ? right : left;
    const auto digits =
        std::clamp<std::size_t>(working_digits(operation, left.size(), right.size()), 1, digits_for(bits));
    const bool shifts = operation >= SHIM_SHL && operation <= SHIM_ROTR;
    const auto operand = shifts ? truncated(key, right, static_cast<unsigned>(std::bit_width(bits - 1))) : right;
    const bool compares = operation >= SHIM_EQ;
    std::vector<Word> result((compares ? 1 : digits) * kBlockWords);
    check(shim_radix_binary(key.shim(), operation, digits, flatten(left, digits).data(),
                            flatten(operand, digits).data(), result.data()));
    const bool may_overflow = operation == SHIM_ADD || operation == SHIM_SUB || operation == SHIM_MUL;
    return may_overflow ? truncated(key, unflatten(result), bits) : unflatten(result);
}

Integer select(const ServerKey& key, const Integer& condition, const Integer& if_true, const Integer& if_false) {
    const auto digits = std::max({if_true.size(), if_false.size(), std::size_t{1}});
    std::vector<Word> result(digits * kBlockWords);
    check(shim_radix_select(key.shim(), flatten(condition, 1).data(), digits, flatten(if_true, digits).data(),
                            flatten(if_false, digits).data(), result.data()));
    return unflatten(result);
}

Integer oblivious_random(const ServerKey& key, ByteView seed, unsigned bits) {
    if (bits == 0) return {};
    std::vector<Word> result(digits_for(bits) * kBlockWords);
    check(shim_radix_random(key.shim(), view_of(seed), bits, result.data()));
    return unflatten(result);
}

}  // namespace bioeth::fhe
