#include "fhe/inputs/selector.hpp"

#include <optional>

#include "core/hash.hpp"
#include "fhe/arithmetic/gadgets.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/arithmetic/vectorised.hpp"

namespace bioeth::fhe {
namespace {

/// Half of the gadget's factor at `level`, counted from the coarsest.
Word half_factor(ShimGadget gadget, std::size_t level) {
    return bit(static_cast<unsigned>(63 - gadget.base_log * (level + 1)));
}

/// Rotations by multiples of four keep four interleaved functions apart, so one rotation serves all levels.
SmallLwe in_steps_of_four(SmallLwe lwe) {
    static_assert(Gate::kLevels == 4);
    constexpr unsigned kStepLog = 54;
    for (auto& word : lwe.words) word = (word + bit(kStepLog - 1)) >> kStepLog << kStepLog;
    return lwe;
}

/// Once rotated, coefficient i is a `parts`-th of half the factor of level i mod 4, with the sign of the phase plus
/// i * 2^52.
Glwe signs_for(ShimGadget gadget, Word parts = 1) {
    Glwe signs;
    for (std::size_t i = 0; i < kRingSize; ++i) body_of(signs)[i] = -(half_factor(gadget, i % Gate::kLevels) / parts);
    return signs;
}

/// From the first four coefficients, which are such signs.
Gate gate_of(const ServerKey& key, const Glwe& signs, ShimGadget gadget, Word parts = 1) {
    std::vector<Glwe> rows(2 * Gate::kLevels);
    parallel_for(Gate::kLevels, [&](std::size_t level) {
        auto body_row = rotated(signs, level);
        body_of(body_row)[0] += half_factor(gadget, level) / parts;
        rows[2 * level + 1] = key.trace(std::move(body_row));
        rows[2 * level] = key.switch_scheme(rows[2 * level + 1]);
    });
    return {rows, gadget};
}

/// The middle coefficient holds the top bit of digit + 1 (mod 4). It is set for digits 1 and 2, whose bits differ.
Glwe whether_bits_differ(const Glwe& high) {
    return rotated(high, kRingSize / 2);
}

/// Each of the digits 1, 2 and 3 sets two of its high bit, its low bit and their difference. So those two less the
/// third make 2 for that digit, and 0 for any other.
std::vector<Gate> sharing_gates(const ServerKey& key, const Glwe& high, const Glwe& low) {
    const auto differ = whether_bits_differ(high);
    const auto gate = [&](Glwe set, const Glwe& also_set, const Glwe& clear) {
        return gate_of(key, (set += also_set) -= clear, kSharingSelector, 2);
    };
    return {gate(low, differ, high), gate(high, differ, low), gate(high, low, differ)};
}

/// Sharing gates round a row coarsely. A hospital that steered its rows' masks could make those errors add up, so each
/// row gets a mask that was unknown at its upload: `digit` has been re-randomised with the tables in its seed.
std::vector<Glwe> zeros_for(const PublicKey& key, const InputLwe& digit) {
    std::vector<Glwe> zeros;
    for (std::uint8_t value = 1; value < DigitSelector::kValues; ++value) {
        const auto seed = Sha256{}
                              .add_framed(bytes_of("bioeth.sharing.zero.v1"))
                              .add(bytes_of_words(digit.words))
                              .add(Bytes{value})
                              .finish();
        zeros.push_back(key.rerandomized(CompactList{kRingSize}, seed).as_glwe());
    }
    return zeros;
}

// These two are a tenth of a large lookup, unless they use wide vectors.

BIOETH_VECTORISED void write_change(const Word* __restrict from, const Word* __restrict to, const Word* __restrict zero,
                                    Word* __restrict change) {
    for (std::size_t i = 0; i < 2 * kRingSize; ++i) change[i] = to[i] - from[i] + zero[i];
}

[[gnu::flatten]] BIOETH_VECTORISED Glwe shifted_copy(const Glwe& row, unsigned shift) {
    return row.shifted(shift);
}

}  // namespace

Gate make_selector(const ServerKey& key, SmallLwe lwe) {
    return std::move(make_selector_of_each(key, {std::move(lwe)}).front());
}

std::vector<Gate> make_selector_of_each(const ServerKey& key, std::vector<SmallLwe> lwes) {
    for (auto& lwe : lwes) lwe = in_steps_of_four(std::move(lwe));
    const auto signs = key.rotate_under_table_key(lwes, std::vector(lwes.size(), signs_for(kSelector)));
    std::vector<std::optional<Gate>> made(signs.size());
    parallel_for(made.size(), [&](std::size_t i) { made[i] = gate_of(key, signs[i], kSelector); });
    std::vector<Gate> gates;
    gates.reserve(made.size());
    for (auto& gate : made) gates.push_back(std::move(gate).value());
    return gates;
}

Glwe DigitSelector::choose(Options options) const {
    if (is_sharing())
        return std::move(choose_shifted({&options[0], &options[1], &options[2], &options[3]}, std::array{0U}).front());
    auto& [zero, one, two, three] = options;
    const auto& differ = parts_->gates.back();
    return parts_->gates.front().choose(differ.choose(std::move(zero), std::move(one)),
                                        differ.choose(std::move(three), std::move(two)));
}

std::vector<Glwe> DigitSelector::choose_shifted(std::array<const Glwe*, kValues> options,
                                                std::span<const unsigned> shifts) const {
    std::vector<Glwe> chosen;
    chosen.reserve(shifts.size());
    if (!is_sharing()) {
        for (const auto shift : shifts) {
            chosen.push_back(choose({options[0]->shifted(shift), options[1]->shifted(shift), options[2]->shifted(shift),
                                     options[3]->shifted(shift)}));
        }
        return chosen;
    }
    thread_local std::array<Glwe, kValues - 1> changes;
    for (std::size_t i = 0; i < changes.size(); ++i)
        write_change(options[0]->words.data(), options[i + 1]->words.data(), parts_->zeros.at(i).words.data(),
                     changes[i].words.data());
    for (const auto shift : shifts) chosen.push_back(shifted_copy(*options[0], shift));
    Gate::add_products(parts_->gates, changes, shifts, chosen);
    return chosen;
}

Selectors make_selectors(SelectorKeys keys, std::span<const InputLwe> digits, unsigned bits,
                         const std::vector<std::size_t>& sharing) {
    const std::vector<InputLwe> input(digits.begin(), digits.end());
    return std::move(make_selectors_of_each(keys, {&input, 1}, bits, sharing).front());
}

std::vector<Selectors> make_selectors_of_each(SelectorKeys keys, std::span<const std::vector<InputLwe>> inputs,
                                              unsigned bits, const std::vector<std::size_t>& sharing) {
    const auto& key = keys.server;
    const auto count = digits_for(bits);
    const auto sharing_place = [&](std::size_t digit) {
        return static_cast<std::size_t>(std::ranges::find(sharing, digit) - sharing.begin());
    };
    // For each input: each digit's high bit, and then the low bits of those that share.
    const auto rotations = count + sharing.size();
    std::vector<InputLwe> tops;
    std::vector<Glwe> signs;
    for (const auto& digits : inputs) {
        ensure(count <= digits.size(), "an input has the bits that are asked of it");
        for (std::size_t i = 0; i < rotations; ++i) {
            const auto digit = i < count ? i : sharing[i - count];
            const unsigned place = i < count ? 62 : 63;
            // The added constant puts each possible phase as far from a change of sign as it can be.
            tops.push_back(digits[digit].shifted(place - kBlockScaleLog).plus(bit(place - 1)));
            signs.push_back(sharing_place(digit) < sharing.size() ? signs_for(kSharingSelector, 2)
                                                                  : signs_for(kSelector));
        }
    }
    auto lwes = key.each_to_small(tops);
    for (auto& lwe : lwes) lwe = in_steps_of_four(std::move(lwe));
    signs = key.rotate_under_table_key(lwes, std::move(signs));

    std::vector<DigitSelector::Parts> parts(inputs.size() * count);
    parallel_for(parts.size(), [&](std::size_t i) {
        const auto input = i / count;
        const auto digit = i % count;
        const auto& high = signs[input * rotations + digit];
        if (const auto place = sharing_place(digit); place < sharing.size()) {
            parts[i] = {sharing_gates(key, high, signs[input * rotations + count + place]),
                        zeros_for(keys.public_key, inputs[input][digit])};
        } else {
            parts[i] = {{gate_of(key, high, kSelector), gate_of(key, whether_bits_differ(high), kSelector)}};
        }
    });
    std::vector<Selectors> selectors(inputs.size());
    for (std::size_t i = 0; i < parts.size(); ++i) selectors[i / count].emplace_back(std::move(parts[i]));
    return selectors;
}

}  // namespace bioeth::fhe
