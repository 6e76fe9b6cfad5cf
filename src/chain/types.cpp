#include "chain/types.hpp"

#include <cctype>

namespace bioeth::chain {

std::string checksummed(const Address& address) {
    auto digits = to_hex(address);
    const auto hash = to_hex(keccak256(bytes_of(digits)));
    for (std::size_t i = 0; i < digits.size(); ++i) {
        if (hash[i] >= '8') digits[i] = static_cast<char>(std::toupper(digits[i]));
    }
    return "0x" + digits;
}

Address parse_address(std::string_view text) {
    if (text.size() != 42 || !text.starts_with("0x") ||
        text.find_first_not_of("0123456789abcdefABCDEF", 2) != std::string_view::npos) {
        // The text is withheld: a private key pasted by mistake looks much the same.
        fail(Errc::bad_input, "an address is 0x and 40 hexadecimal digits");
    }
    const auto address = Address::parse(text);
    const auto has = [&](const char* letters) { return text.find_first_of(letters, 2) != std::string_view::npos; };
    if (has("abcdef") && has("ABCDEF") && checksummed(address) != text) {
        fail(Errc::bad_input, "the address {} fails its checksum; look for a typing mistake", text);
    }
    return address;
}

}  // namespace bioeth::chain
