#pragma once

#include "fhe/lookup/keyed_shape.hpp"

namespace bioeth::fhe {

/// Asks one encrypted question of hospital after hospital, and adds up their counts. No hospital's own count ever
/// leaves it. docs/keyed-lookup.md explains the steps. It refers to the key.
class KeyedLookup {
public:
    /// One hospital's table: for each third, its tags' planes and then its counts.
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

    void add(Planes hospital);
    /// Modulo 2^count_bits.
    [[nodiscard]] Integer total() &&;

    // The steps of add(), apart so that their noise can be measured.

    /// The chosen slot's tag less the question's, with each window's four bits at the top of a phase.
    [[nodiscard]] std::vector<InputLwe> tag_differences(Planes hospital, std::size_t third) const;
    /// The chosen slot's count if its tag is the question's, or else zero, as windows for extract_digits().
    [[nodiscard]] std::vector<InputLwe> count_windows(Planes hospital, std::size_t third) const;

private:
    [[nodiscard]] std::span<const DigitSelector> slot_selectors(std::size_t third) const;
    [[nodiscard]] Gate match_selector(Planes hospital, std::size_t third) const;
    void extract_pending();

    const ServerKey& key_;
    KeyedShape shape_;
    unsigned count_bits_;
    /// For every digit of the question.
    Selectors selectors_;
    /// By third and window: what the window holds in a slot with the question's tag.
    std::array<std::array<InputLwe, kTagWindows>, KeyedShape::kThirds> expected_;

    std::vector<InputLwe> pending_windows_;
    std::size_t pending_hospitals_ = 0;
    Integer total_;
};

}  // namespace bioeth::fhe
