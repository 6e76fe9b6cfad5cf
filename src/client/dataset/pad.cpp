#include "client/dataset/pad.hpp"

namespace bioeth::client {

protocol::QuestionRequest Pad::spend(ByteView question) && {
    const auto digits = std::exchange(digits_, Secret{});
    ensure(digits.size() == kBytes && question.size() == kBytes, "a pad serves once, for a question of its width");
    Bytes difference(kBytes);
    for (std::size_t byte = 0; byte < kBytes; ++byte) {
        for (unsigned shift = 0; shift < 8; shift += fhe::kDigitBits)
            difference[byte] |= (((question[byte] >> shift) - (digits.expose()[byte] >> shift)) & 3) << shift;
    }
    return {std::move(proven_), std::move(difference)};
}

}  // namespace bioeth::client
