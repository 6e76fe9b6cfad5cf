#pragma once

#include "fhe/lookup/keyed_lookup.hpp"
#include "keys.hpp"
#include "tiers/keyed/keys.hpp"

// Keyed tables as a hospital with a client of its own could make them.

namespace bioeth::fhe {

using tiers::KeyedQuestion;
using Hospital = std::vector<PackedTable>;

/// Every cell is zero but one, which may have noise added as a proof would admit it.
inline PackedTable plane_with(const KeyedShape& shape, std::size_t slot, Word value, Word extra_noise = 0) {
    PackedTable plane{rows_for(shape.slots), {KeyedShape::kCellBits, KeyedShape::kCellBits}};
    for (std::size_t row = 0; row < plane.rows(); ++row) {
        std::array<Word, kRowCells> cells{};
        if (slot / kRowCells == row) cells[slot % kRowCells] = value % bit(KeyedShape::kCellBits);
        auto encrypted = Keys::shared().encrypt(in_list_order(cells), 64 - KeyedShape::kCellBits).as_glwe();
        body_of(encrypted)[slot % kRowCells] += extra_noise;
        plane.set_row(row, std::move(encrypted));
    }
    return plane;
}

/// By third: what to add to each half of the true tag.
using TagErrors = std::array<std::array<Word, KeyedShape::kTagPlanes>, KeyedShape::kThirds>;

/// The key in all three of its slots, so that one question tries every third and finds three times the count.
inline Hospital hospital_with(const KeyedShape& shape, const KeyedQuestion& key, Word count,
                              const TagErrors& errors = {}, Word extra_noise = 0) {
    Hospital planes;
    for (std::size_t third = 0; third < KeyedShape::kThirds; ++third) {
        const auto tag = key.tag(shape, third);
        for (const auto value : {tag + errors[third][0], (tag >> KeyedShape::kCellBits) + errors[third][1], count})
            planes.push_back(plane_with(shape, key.slots[third], value, extra_noise));
    }
    return planes;
}

/// Freshly encrypted at each call.
inline KeyedLookup lookup_of(const KeyedShape& shape, const KeyedQuestion& question, unsigned count_bits) {
    std::vector<Word> digits(64);
    for (std::size_t i = 0; i < digits.size(); ++i) digits[i] = static_cast<Word>(question.number(shape) >> 2 * i & 3);
    const auto& keys = Keys::shared();
    const auto input = keys.encrypt(digits, kBlockScaleLog).expand(0, digits.size());
    return {keys.server, shape, count_bits, KeyedLookup::selectors_for(keys.for_selectors(), shape, input)};
}

inline Word ask(const KeyedShape& shape, const KeyedQuestion& question, const std::vector<Hospital>& hospitals,
                unsigned count_bits) {
    auto lookup = lookup_of(shape, question, count_bits);
    for (const auto& hospital : hospitals) lookup.add(hospital);
    return Keys::shared().decrypt(std::move(lookup).total());
}

}  // namespace bioeth::fhe
