#pragma once

#include "fhe/lookup/keyed_shape.hpp"

namespace bioeth::fhe {

/// Asks one encrypted question of hospital after hospital, and adds up their counts. No hospital's own count ever
/// leaves it. docs/keyed-lookup.md explains the steps. It refers to the key.
class KeyedLookup {
public:
    /// One hospital's table: for each third, its tags' planes and then its numbers'.
    using Planes = std::span<const PackedTable>;

    /// A tag is compared four bits at a time.
    static constexpr unsigned kWindowsPerPlane = KeyedShape::kCellBits / kBitsPerPass;
    static constexpr unsigned kTagWindows = KeyedShape::kTagPlanes * kWindowsPerPlane;
    /// Hospitals that upload equal rows add their noise in step, and an extraction has room for so many.
    static constexpr std::size_t kHospitalsPerExtraction = 4;

    /// `question` is an input's digits. Those past the shape's question_digits() mean nothing.
    [[nodiscard]] static Selectors selectors_for(SelectorKeys keys, KeyedShape shape,
                                                 std::span<const InputLwe> question);

    KeyedLookup(const ServerKey& key, KeyedShape shape, unsigned count_bits, Selectors question);

    /// Keeps only what it selects, so the hospital's table may go once this returns. The bootstraps wait for a whole
    /// group of kHospitalsPerExtraction, which shares its reading of the keys.
    void add(Planes hospital);
    /// Each of the shape's numbers modulo 2^count_bits, in whole digits and the first lowest.
    [[nodiscard]] Integer total() &&;
    /// From the total() of lookups with these `count_bits` and so many `numbers`: the sum of each.
    [[nodiscard]] static std::vector<Integer> sum_of_totals(const ServerKey& key, std::span<const Integer> totals,
                                                            unsigned count_bits, std::size_t numbers);
    /// Modulo 2^count_bits.
    [[nodiscard]] static Integer sum(const ServerKey& key, std::span<const Integer> groups, unsigned count_bits);

    // The steps, apart so that their noise can be measured.

    /// What a question chooses in one third of one hospital's table.
    struct Slot {
        /// Its tag less the question's, with each window's four bits at the top of a phase.
        std::array<InputLwe, kTagWindows> tag_differences;
        /// Its numbers one after another, in a pass for each digit.
        std::vector<Glwe> count_passes;
    };

    [[nodiscard]] Slot slot_of(Planes hospital, std::size_t third) const;
    /// The sum of the counts of those whose tag is the question's, as windows for extract_digits().
    [[nodiscard]] std::vector<InputLwe> count_windows(std::span<const Slot> slots) const;

private:
    void extract_pending();

    const ServerKey& key_;
    KeyedShape shape_;
    unsigned count_bits_;
    /// For every digit of the question.
    Selectors selectors_;
    /// By third and window: what the window holds in a slot with the question's tag.
    std::array<std::array<InputLwe, kTagWindows>, KeyedShape::kThirds> expected_;

    std::vector<Slot> pending_;
    std::vector<Integer> groups_;
};

}  // namespace bioeth::fhe
