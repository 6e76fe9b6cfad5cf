#include "fhe/lookup/keyed_lookup.hpp"

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/bootstrap/addition.hpp"
#include "fhe/bootstrap/extraction.hpp"

namespace bioeth::fhe {
namespace {

constexpr std::size_t kDigitsPerWindow = kBitsPerPass / kDigitBits;

/// Coefficient i is the digit, i digits below the top of a word. An input cannot be scaled down, but its selector can
/// choose among constants of any scale.
Glwe at_every_scale(const DigitSelector& digit) {
    DigitSelector::Options options;
    for (Word value = 0; value < options.size(); ++value) {
        for (std::size_t depth = 0; depth < KeyedShape::kCellDigits; ++depth)
            body_of(options[value])[depth] = value << (64 - kDigitBits * (depth + 1));
    }
    return digit.choose(std::move(options));
}

/// By the top four bits of the phase, rounded: 1 if they are 0, -1 if they are 8, and else 0.
std::vector<Glwe> tests_for_zero(const ServerKey& key, const std::vector<InputLwe>& differences) {
    constexpr std::size_t kBox = 2 * kRingSize / bit(kBitsPerPass);
    Glwe box;
    std::fill_n(body_of(box).begin(), kBox, bit(kBlockScaleLog));
    return key.rotate_under_compute_key(key.each_to_small(differences),
                                        std::vector(differences.size(), rotated(box, kBox / 2)));
}

/// For each slot: whether its tag is the question's.
std::vector<Gate> match_selectors(const ServerKey& key, std::span<const KeyedLookup::Slot> slots) {
    std::vector<InputLwe> differences;
    for (const auto& slot : slots) std::ranges::copy(slot.tag_differences, std::back_inserter(differences));
    const auto tests = tests_for_zero(key, differences);
    // Above a window that differs, a test may go either way. The lowest such window is clean, and keeps the sum short.
    std::vector<Block> sums(slots.size());
    for (std::size_t i = 0; i < tests.size(); ++i) sums[i / KeyedLookup::kTagWindows] += constant_block(tests[i]);
    BlockTable is_full{};
    is_full[KeyedLookup::kTagWindows] = 1;
    auto matches = key.apply_to_each(sums, std::vector(sums.size(), is_full));
    // A sum of -4 reads that entry negated. Of -1, 0 and 1, the offset puts only the last in the phase's upper half.
    for (auto& match : matches) match = match.shifted(62 - kBlockScaleLog).plus(bit(62) + bit(61));
    return make_selector_of_each(key, key.each_to_small(matches));
}

/// The end bits of so many passes of `bits` bits each.
std::vector<unsigned> pass_ends(std::size_t passes, unsigned bits) {
    std::vector<unsigned> ends;
    for (unsigned pass = 1; pass <= passes; ++pass) ends.push_back(pass * bits);
    return ends;
}

}  // namespace

Selectors KeyedLookup::selectors_for(SelectorKeys keys, KeyedShape shape, std::span<const InputLwe> question) {
    std::vector<std::size_t> sharing;
    if (const auto digit = sharing_digit(rows_for(shape.slots))) {
        for (std::size_t third = 0; third < KeyedShape::kThirds; ++third)
            sharing.push_back(third * shape.slot_digits() + *digit);
    }
    return make_selectors(keys, question, static_cast<unsigned>(kDigitBits * shape.question_digits()), sharing);
}

KeyedLookup::KeyedLookup(const ServerKey& key, KeyedShape shape, unsigned count_bits, Selectors question)
    : key_{key}, shape_{shape}, count_bits_{count_bits}, selectors_{std::move(question)} {
    ensure(count_bits > 0 && count_bits <= KeyedShape::kCellBits, "a count fits its cell");
    ensure(shape.slots > 0 && shape.slots % kRowCells == 0 && selectors_.size() == shape.question_digits() &&
               shape.question_digits() > KeyedShape::kThirds * shape.slot_digits(),
           "a question holds three slots and more");

    std::vector<Glwe> scaled(selectors_.size());
    parallel_for(scaled.size(), [&](std::size_t digit) { scaled[digit] = at_every_scale(selectors_[digit]); });

    for (std::size_t third = 0; third < KeyedShape::kThirds; ++third) {
        for (std::size_t window = 0; window < kTagWindows; ++window) {
            // With all the plane's digits below it too, so that equal tags leave nothing but noise.
            const auto end = kDigitsPerWindow * (window + 1);
            for (auto place = window / kWindowsPerPlane * KeyedShape::kCellDigits; place < end; ++place) {
                expected_[third][window] +=
                    constant_input(rotated(scaled[shape.tag_digit(third, place)], end - 1 - place));
            }
        }
    }
}

KeyedLookup::Slot KeyedLookup::slot_of(Planes hospital, std::size_t third) const {
    const auto selectors = std::span{selectors_}.subspan(third * shape_.slot_digits(), shape_.slot_digits());
    const auto digits = digits_for(count_bits_);
    Slot slot{.count_passes = std::vector<Glwe>(shape_.numbers * digits)};
    parallel_for(shape_.planes_per_third(), [&](std::size_t plane) {
        const auto& table = hospital[third * shape_.planes_per_third() + plane];
        if (plane >= KeyedShape::kTagPlanes) {
            std::ranges::move(table.select_to_front(selectors, pass_ends(digits, kDigitBits)),
                              &slot.count_passes[(plane - KeyedShape::kTagPlanes) * digits]);
            return;
        }
        auto window = plane * kWindowsPerPlane;
        for (const auto& row : table.select_to_front(selectors, pass_ends(kWindowsPerPlane, kBitsPerPass))) {
            slot.tag_differences[window] = constant_input(row) -= expected_[third][window];
            ++window;
        }
    });
    return slot;
}

std::vector<InputLwe> KeyedLookup::count_windows(std::span<const Slot> slots) const {
    const auto matches = match_selectors(key_, slots);
    std::vector<InputLwe> windows(shape_.numbers * digits_for(count_bits_));
    parallel_for(windows.size(), [&](std::size_t digit) {
        for (std::size_t i = 0; i < slots.size(); ++i)
            windows[digit] += constant_input(matches[i].choose({}, slots[i].count_passes[digit]));
    });
    return windows;
}

void KeyedLookup::add(Planes hospital) {
    ensure(hospital.size() == shape_.planes() && hospital.front().rows() == rows_for(shape_.slots),
           "a table has the lookup's shape");
    std::array<Slot, KeyedShape::kThirds> slots;
    parallel_for(slots.size(), [&](std::size_t third) { slots[third] = slot_of(hospital, third); });
    std::ranges::move(slots, std::back_inserter(pending_));
    if (pending_.size() == kHospitalsPerExtraction * KeyedShape::kThirds) extract_pending();
}

void KeyedLookup::extract_pending() {
    const auto windows = count_windows(std::exchange(pending_, {}));
    groups_.push_back(side_by_side(extract_digits(key_, windows, count_bits_, LastWindow::two_bits), count_bits_));
}

Integer KeyedLookup::total() && {
    if (!pending_.empty()) extract_pending();
    return side_by_side(sum_of_totals(key_, groups_, count_bits_, shape_.numbers), count_bits_);
}

std::vector<Integer> KeyedLookup::sum_of_totals(const ServerKey& key, std::span<const Integer> totals,
                                                unsigned count_bits, std::size_t numbers) {
    const auto digits = digits_for(count_bits);
    std::vector<Integer> sums(numbers);
    parallel_for(numbers, [&](std::size_t number) {
        std::vector<Integer> addends;
        for (const auto& total : totals) {
            ensure(total.size() == numbers * digits, "a total has every digit of every number");
            const auto own = std::span{total}.subspan(number * digits, digits);
            addends.emplace_back(own.begin(), own.end());
        }
        sums[number] = sum(key, addends, count_bits);
    });
    return sums;
}

Integer KeyedLookup::sum(const ServerKey& key, std::span<const Integer> groups, unsigned count_bits) {
    if (groups.size() <= 1) return groups.empty() ? Integer{} : groups.front();
    // What does not fill a list waits for the next level of the tree, where it may.
    std::vector<std::vector<Integer>> lists(std::max<std::size_t>(groups.size() / kMostAddends, 1));
    const auto taken = std::min(groups.size(), lists.size() * kMostAddends);
    for (std::size_t i = 0; i < taken; ++i) lists[i / kMostAddends].push_back(groups[i]);
    auto sums = sum_of_each(key, lists, count_bits);
    std::ranges::copy(groups.subspan(taken), std::back_inserter(sums));
    return sum(key, sums, count_bits);
}

}  // namespace bioeth::fhe
