#pragma once

#include <atomic>

#include "fhe/arithmetic/multipliers.hpp"
#include "fhe/arithmetic/wide_multipliers.hpp"
#include "fhe/bootstrap/small_switch.hpp"

namespace bioeth::fhe {

/// The library's keys for key switches and blind rotations, laid out for the arithmetic of this folder.
class RotationKeys {
public:
    SmallSwitch compute_to_small;
    SmallSwitch input_to_small;
    Multipliers to_compute{kSmallSize, kComputeBootstrap, kParts};
    Multipliers to_table{kSmallSize, kTableBootstrap, kParts};
    WideMultipliers to_squashed{kSmallSize};

    /// Fills these keys anew, and rejects a part of another shape. It refers to this object.
    [[nodiscard]] ShimKeySink sink();
    /// Whether the sink has had every part.
    [[nodiscard]] bool are_whole() const { return parts_missing_ == 0; }

private:
    static constexpr std::size_t kAllParts = 2 * kRingSize + 3 * kSmallSize;

    void take(const ShimKeyPart& part);

    std::atomic<std::size_t> parts_missing_ = kAllParts;
};

}  // namespace bioeth::fhe
