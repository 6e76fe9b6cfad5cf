#include "ceremony/message.hpp"

#include "fhe/batch/blake3.hpp"

namespace bioeth::ceremony {
namespace {

/// Raise it whenever what the founders compute changes.
constexpr std::string_view kMessageFormat = "bioeth-ceremony-v1\n";

Bytes encoded(const Heading& heading) {
    auto bytes = to_bytes(bytes_of(kMessageFormat));
    append(bytes, heading.plan);
    append(bytes, heading.transcript);
    append(bytes, big_endian(heading.step, 4));
    append(bytes, big_endian(heading.sender, 1));
    append(bytes, big_endian(heading.recipient, 1));
    append_framed(bytes, bytes_of(heading.label));
    return bytes;
}

}  // namespace

void append_framed(Bytes& to, ByteView field) {
    append(to, big_endian(field.size(), 4));
    append(to, field);
}

Digest Heading::signed_digest(const Digest& body) const {
    return Sha256{}.add(encoded(*this)).add(body).finish();
}

Bytes signed_message(const Heading& heading, ByteView body, const chain::SigningKey& key) {
    ensure(heading.label.size() <= Message::kLongestLabel && body.size() <= Message::kLargestBody,
           "a message is within its limits");
    auto bytes = encoded(heading);
    append(bytes, key.sign(heading.signed_digest(fhe::blake3(body))));
    append(bytes, body);
    return bytes;
}

Message Message::decode(ByteView encoded) {
    if (!text_of(encoded).starts_with(kMessageFormat))
        fail(Errc::bad_input, "it is of another format; all founders need the same release");
    FieldReader reader{encoded.subspan(kMessageFormat.size())};
    const auto number = [&reader](std::size_t size) {
        return static_cast<std::uint32_t>(from_big_endian(reader.take(size)));
    };
    Message message{{reader.take<Digest>(), reader.take<Digest>(), number(4), number(1), number(1)}};
    const auto label = reader.take_framed();
    message.signature = reader.take<chain::Signature>();
    message.body = reader.rest();
    if (label.size() > kLongestLabel || message.body.size() > kLargestBody) fail(Errc::bad_input, "it is too long");
    message.heading.label = text_of(label);
    return message;
}

}  // namespace bioeth::ceremony
