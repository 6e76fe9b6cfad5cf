#pragma once

#include "chain/signing.hpp"

namespace bioeth::ceremony {

/// Takes fields off the front of another founder's bytes. Errc::bad_input if they end early.
class FieldReader {
public:
    explicit FieldReader(ByteView bytes) : rest_{bytes} {}

    [[nodiscard]] ByteView take(std::size_t size) {
        if (size > rest_.size()) fail(Errc::bad_input, "it is cut short");
        return std::exchange(rest_, rest_.subspan(size)).first(size);
    }
    template <typename Fixed>
    [[nodiscard]] Fixed take() {
        return Fixed::from(take(sizeof(Fixed)));
    }
    /// A field that append_framed() wrote.
    [[nodiscard]] ByteView take_framed() { return take(from_big_endian(take(4))); }
    [[nodiscard]] ByteView rest() const { return rest_; }

private:
    ByteView rest_;
};

void append_framed(Bytes& to, ByteView field);

/// What a message's signature binds its body to.
struct Heading {
    Digest plan;
    /// The hash of the first round, and zero within it.
    Digest transcript;
    std::uint32_t step = 0;
    unsigned sender = 0;
    unsigned recipient = 0;
    /// What the step is for.
    std::string label;

    [[nodiscard]] Digest signed_digest(const Digest& body) const;
};

struct Message {
    static constexpr std::size_t kLongestLabel = 100;
    /// The most that a message has besides its body.
    static constexpr std::size_t kOverhead = 300;
    /// The largest step has 14 MB.
    static constexpr std::size_t kLargestBody = 16 << 20;

    Heading heading;
    chain::Signature signature;
    /// Within the bytes that it was decoded from.
    ByteView body;

    /// Errc::bad_input if it is malformed. The signature is not checked.
    [[nodiscard]] static Message decode(ByteView encoded);
};

[[nodiscard]] Bytes signed_message(const Heading& heading, ByteView body, const chain::SigningKey& key);

}  // namespace bioeth::ceremony
