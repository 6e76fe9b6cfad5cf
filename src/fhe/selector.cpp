#include "fhe/selector.hpp"

#include <optional>

#include "fhe/gadgets.hpp"
#include "fhe/parallel.hpp"

namespace bioeth::fhe {
namespace {

/// Half of the gadget's factor at `level`, counted from the coarsest.
Word half_factor(std::size_t level) {
    return bit(static_cast<unsigned>(63 - kSelector.base_log * (level + 1)));
}

}  // namespace

Ggsw make_selector(const ServerKey& key, SmallLwe lwe) {
    // Rotations by multiples of four keep four interleaved functions apart, so one rotation serves all levels.
    static_assert(kSelector.levels == 4);
    constexpr unsigned kStepLog = 54;
    for (auto& word : lwe.words) word = (word + bit(kStepLog - 1)) >> kStepLog << kStepLog;
    Glwe signs;
    for (std::size_t i = 0; i < kRingSize; ++i) body_of(signs)[i] = -half_factor(i % kSelector.levels);
    signs = key.rotate_under_table_key(lwe, std::move(signs));

    std::vector<Glwe> rows;
    for (auto level = kSelector.levels; level-- > 0;) {
        auto body_row = rotated(signs, level);
        body_of(body_row)[0] += half_factor(level);
        body_row = key.trace(std::move(body_row));
        rows.push_back(key.switch_scheme(body_row));
        rows.push_back(std::move(body_row));
    }
    return {rows, kSelector};
}

std::vector<Ggsw> make_selectors(const ServerKey& key, std::span<const InputLwe> digits, unsigned bits) {
    ensure(digits_for(bits) <= digits.size(), "an input has the bits that are asked of it");
    std::vector<SmallLwe> on_top(digits_for(bits));
    parallel_for(on_top.size(),
                 [&](std::size_t i) { on_top[i] = key.to_small(digits[i].shifted(62 - kBlockScaleLog)); });

    std::vector<std::optional<Ggsw>> made(bits);
    parallel_for(bits, [&](std::size_t i) {
        // The added constant puts each possible phase as far from a change of sign as it can be.
        const auto& digit = on_top[i / kDigitBits];
        made[i] = make_selector(key, i % kDigitBits == 0 ? digit.shifted(1).plus(bit(62)) : digit.plus(bit(61)));
    });
    std::vector<Ggsw> selectors;
    selectors.reserve(bits);
    for (auto& selector : made) selectors.push_back(std::move(*selector));
    return selectors;
}

}  // namespace bioeth::fhe
