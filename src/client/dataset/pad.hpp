#pragma once

#include <functional>

#include "core/secret.hpp"
#include "protocol/messages.hpp"

namespace bioeth::client {

/// Random digits that are encrypted and proven before there is a question. The question then goes out in the clear, as
/// its difference from them. That is a one-time pad: two differences from one would show how their questions differ. So
/// a pad cannot be copied, is never stored, and is gone once it has given a difference.
class Pad {
public:
    static constexpr std::size_t kBytes = 4;

    /// `prove` encrypts the digits, which it gets as a big-endian number.
    explicit Pad(const std::function<protocol::InputRequest(ByteView digits)>& prove)
        : digits_{Secret::random(kBytes)}, proven_{prove(digits_.expose())} {}

    [[nodiscard]] const protocol::InputRequest& proven() const { return proven_; }
    /// `question` is big-endian too.
    [[nodiscard]] protocol::QuestionRequest spend(ByteView question) &&;

private:
    Secret digits_;
    protocol::InputRequest proven_;
};

}  // namespace bioeth::client
