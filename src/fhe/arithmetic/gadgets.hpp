#pragma once

#include <tfhe_shim.h>

namespace bioeth::fhe {

// These three decompositions are those of the library's parameters.

/// Both key switches to the small key.
constexpr ShimGadget kToSmall{.base_log = 4, .levels = 4};
/// A bootstrap under the compute key.
constexpr ShimGadget kComputeBootstrap{.base_log = 23, .levels = 1};
/// The bootstrap that squashes, in words of 128 bits.
constexpr ShimGadget kSquashing{.base_log = 24, .levels = 3};

// Dimensions and noise are the library's and fix the security level. The decompositions below are our own, and do not
// affect it. docs/packed-lookup.md derives the noise that they leave.

/// The bootstrap that starts a selector.
constexpr ShimGadget kTableBootstrap{.base_log = 11, .levels = 3};
/// The keys of the trace and of the scheme switch.
constexpr ShimGadget kRingSwitch{.base_log = 8, .levels = 5};
/// A selector: one index bit as a GGSW.
constexpr ShimGadget kSelector{.base_log = 5, .levels = 4};
/// A selector at the foot of a large table's tree. A level is as wide as a pass, so that passes share their digits.
constexpr ShimGadget kSharingSelector{.base_log = 4, .levels = 4};
/// The switch of an uploaded row to the table key. docs/batch-proof.md derives its noise.
constexpr ShimGadget kUploadSwitch{.base_log = 4, .levels = 11};

}  // namespace bioeth::fhe
