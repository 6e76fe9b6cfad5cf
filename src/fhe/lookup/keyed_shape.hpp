#pragma once

#include <bit>

#include "fhe/lookup/packed_table.hpp"

namespace bioeth::fhe {

/// The geometry of a keyed table: a three-way cuckoo table, whose thirds each have two planes for the halves of a tag
/// and one for each of an entry's numbers. A question is the digits of a slot in each third, and then further digits of
/// its key's hash. docs/keyed-lookup.md gives the reasons.
struct KeyedShape {
    static constexpr std::size_t kThirds = 3;
    static constexpr std::size_t kTagPlanes = 2;
    /// With genotypes: carriers, homozygous and hemizygous.
    static constexpr std::size_t kMostNumbers = 3;
    static constexpr unsigned kCellBits = 24;
    static constexpr std::size_t kCellDigits = kCellBits / kDigitBits;
    static constexpr std::size_t kTagDigits = kTagPlanes * kCellDigits;
    /// Beyond this, a tag has no room for two slots and the further digits.
    static constexpr std::uint64_t kMostEntries = 11'000'000;

    /// Of each third, in whole rows.
    std::size_t slots;
    std::size_t numbers = 1;

    /// As KeyedBeacon sizes it: at most 88% full, where three choices fail at 92%.
    [[nodiscard]] static constexpr KeyedShape for_entries(std::uint64_t entries, std::size_t entry_numbers = 1) {
        return {rows_for((38 * entries + 99) / 100 + 1000) * kRowCells, entry_numbers};
    }

    [[nodiscard]] constexpr std::size_t planes_per_third() const { return kTagPlanes + numbers; }
    [[nodiscard]] constexpr std::size_t planes() const { return kThirds * planes_per_third(); }
    [[nodiscard]] constexpr std::size_t cells() const { return planes() * slots; }
    [[nodiscard]] constexpr std::size_t slot_digits() const { return digits_for(std::bit_width(slots - 1)); }
    [[nodiscard]] constexpr std::size_t question_digits() const { return kTagDigits + slot_digits() - 1; }

    /// Which of the question's digits is digit `place` of its tag in `third`. A tag is all that selection there does
    /// not settle. That includes the slot's top digit, whose high bit selection may ignore.
    [[nodiscard]] constexpr std::size_t tag_digit(std::size_t third, std::size_t place) const {
        return place < third * slot_digits() ? place : place + slot_digits() - 1;
    }
};

}  // namespace bioeth::fhe
