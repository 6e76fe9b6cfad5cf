#include "fhe/lookup/keyed_lookup.hpp"

#include "fhe/arithmetic/parallel.hpp"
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
    std::vector<SmallLwe> amounts(differences.size());
    parallel_for(amounts.size(), [&](std::size_t i) { amounts[i] = key.to_small(differences[i]); });
    return key.rotate_under_compute_key(amounts, std::vector(amounts.size(), rotated(box, kBox / 2)));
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
    : key_{key},
      shape_{shape},
      count_bits_{count_bits},
      selectors_{std::move(question)},
      pending_windows_(digits_for(count_bits)) {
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

std::span<const DigitSelector> KeyedLookup::slot_selectors(std::size_t third) const {
    return std::span{selectors_}.subspan(third * shape_.slot_digits(), shape_.slot_digits());
}

std::vector<InputLwe> KeyedLookup::tag_differences(Planes hospital, std::size_t third) const {
    std::vector<InputLwe> differences(kTagWindows);
    parallel_for(KeyedShape::kTagPlanes, [&](std::size_t plane) {
        const auto& tags = hospital[third * KeyedShape::kPlanesPerThird + plane];
        auto window = plane * kWindowsPerPlane;
        for (const auto& row : tags.select_to_front(slot_selectors(third), pass_ends(kWindowsPerPlane, kBitsPerPass))) {
            differences[window] = constant_input(row) -= expected_[third][window];
            ++window;
        }
    });
    return differences;
}

Gate KeyedLookup::match_selector(Planes hospital, std::size_t third) const {
    // Above a window that differs, a test may go either way. The lowest such window is clean, and keeps the sum short.
    Block sum;
    for (const auto& test : tests_for_zero(key_, tag_differences(hospital, third))) sum += constant_block(test);
    std::array<std::uint8_t, 16> is_full{};
    is_full[kTagWindows] = 1;
    // A sum of -4 reads that entry negated. Of -1, 0 and 1, the offset puts only the last in the phase's upper half.
    const auto match = key_.apply(sum, is_full).shifted(62 - kBlockScaleLog).plus(bit(62) + bit(61));
    return make_selector(key_, key_.to_small(match));
}

std::vector<InputLwe> KeyedLookup::count_windows(Planes hospital, std::size_t third) const {
    const auto& counts = hospital[third * KeyedShape::kPlanesPerThird + KeyedShape::kTagPlanes];
    std::optional<Gate> match;
    std::vector<Glwe> chosen;
    parallel_for(2, [&](std::size_t side) {
        if (side == 0) match = match_selector(hospital, third);
        if (side == 1)
            chosen = counts.select_to_front(slot_selectors(third), pass_ends(digits_for(count_bits_), kDigitBits));
    });
    std::vector<InputLwe> windows;
    windows.reserve(chosen.size());
    for (auto& row : chosen) windows.push_back(constant_input(match->choose({}, std::move(row))));
    return windows;
}

void KeyedLookup::add(Planes hospital) {
    ensure(hospital.size() == KeyedShape::kPlanes && hospital.front().rows() == rows_for(shape_.slots),
           "a table has the lookup's shape");
    std::array<std::vector<InputLwe>, KeyedShape::kThirds> found;
    parallel_for(found.size(), [&](std::size_t third) { found[third] = count_windows(hospital, third); });
    for (const auto& windows : found) {
        for (std::size_t digit = 0; digit < windows.size(); ++digit) pending_windows_[digit] += windows[digit];
    }
    if (++pending_hospitals_ == kHospitalsPerExtraction) extract_pending();
}

void KeyedLookup::extract_pending() {
    std::vector<SmallLwe> windows(pending_windows_.size());
    parallel_for(windows.size(), [&](std::size_t digit) {
        windows[digit] = key_.to_small(std::exchange(pending_windows_[digit], {}));
    });
    pending_hospitals_ = 0;
    total_ = binary(key_, SHIM_ADD, count_bits_, total_,
                    extract_digits(key_, std::move(windows), count_bits_, LastWindow::two_bits));
}

Integer KeyedLookup::total() && {
    if (pending_hospitals_ > 0) extract_pending();
    return std::move(total_);
}

}  // namespace bioeth::fhe
