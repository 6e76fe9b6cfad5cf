#include "fhe/bootstrap/rotation_keys.hpp"

namespace bioeth::fhe {
namespace {

template <typename Number>
std::span<const Number> words_of(const ShimKeyPart& part, ShimGadget gadget) {
    ensure(part.gadget.base_log == gadget.base_log && part.gadget.levels == gadget.levels, "a key has its gadget");
    return {reinterpret_cast<const Number*>(part.words.data), part.words.size / sizeof(Number)};
}

}  // namespace

void RotationKeys::take(const ShimKeyPart& part) {
    ensure(!are_whole(), "a key has no more parts than bits");
    switch (part.name) {
        case SHIM_COMPUTE_TO_SMALL:
            return compute_to_small.set(part.index, words_of<Word>(part, kToSmall));
        case SHIM_INPUT_TO_SMALL:
            return input_to_small.set(part.index, words_of<Word>(part, kToSmall));
        case SHIM_TO_COMPUTE_KEY:
            return to_compute.set(part.index, words_of<Word>(part, kComputeBootstrap));
        case SHIM_TO_TABLE_KEY:
            return to_table.set(part.index, words_of<Word>(part, kTableBootstrap));
        case SHIM_TO_SQUASHED_KEY:
            return to_squashed.set(part.index, words_of<Wide>(part, kSquashing));
    }
    ensure(false, "a key has a name");
}

ShimKeySink RotationKeys::sink() {
    parts_missing_ = kAllParts;
    return {this, [](void* context, const ShimKeyPart* part) {
                auto& keys = *static_cast<RotationKeys*>(context);
                // No exception may cross into the library.
                try {
                    keys.take(*part);
                } catch (const std::exception&) {
                    return false;
                }
                --keys.parts_missing_;
                return true;
            }};
}

}  // namespace bioeth::fhe
