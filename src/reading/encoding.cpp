#include "reading/encoding.hpp"

#include <utf8proc.h>

#include <cerrno>
#include <cstdint>
#include <cstring>
#include <optional>

#include "core/error.hpp"

namespace bioeth::reading {
namespace {

using namespace std::string_view_literals;
using Converter = Owned<void, iconv_close>;

Converter converter_from(const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    ensure(reinterpret_cast<std::intptr_t>(converter) != -1, "the C library lacks a text encoding");
    return Converter{converter};
}

/// Leaves a character that is cut short in `bytes`. Gives nothing for bytes that the encoding does not allow.
std::optional<std::string> convert(const Converter& converter, std::string& bytes) {
    std::string text(3 * bytes.size(), '\0');
    char* from = bytes.data();
    char* to = text.data();
    auto unread = bytes.size();
    auto room = text.size();
    if (iconv(converter.get(), &from, &unread, &to, &room) == static_cast<std::size_t>(-1) && errno != EINVAL) {
        return std::nullopt;
    }
    bytes.erase(0, bytes.size() - unread);
    text.resize(text.size() - room);
    return text;
}

/// What a byte-order mark names. iconv reads the order itself. Null for UTF-8.
const char* marked_encoding(std::string_view start) {
    if (start.starts_with("\xff\xfe\0\0"sv) || start.starts_with("\0\0\xfe\xff"sv)) return "UTF-32";
    return start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff") ? "UTF-16" : nullptr;
}

}  // namespace

bool TextDecoder::decode(std::string& piece) {
    const bool first = !std::exchange(started_, true);
    if (const auto* const wide = first ? marked_encoding(piece) : nullptr) converter_ = converter_from(wide);
    if (converter_) {
        auto text = convert(converter_, undecoded_.append(piece));
        if (!text) return false;
        piece = std::move(*text);
    }
    if (first && piece.starts_with("\ufeff")) piece.erase(0, 3);
    unify_line_ends(piece);
    return piece.find('\0') == std::string::npos;
}

void TextDecoder::unify_line_ends(std::string& piece) {
    if (!after_return_ && piece.find('\r') == std::string::npos) return;
    std::size_t size = 0;
    for (const char letter : piece) {
        if (letter != '\n' || !after_return_) piece[size++] = letter == '\r' ? '\n' : letter;
        after_return_ = letter == '\r';
    }
    piece.resize(size);
}

/// Eight bytes at a time, since every line of a table passes here.
bool is_ascii(std::string_view text) {
    std::uint64_t bits = 0;
    for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
        std::memcpy(&word, text.data(), sizeof word);
        bits |= word;
    }
    for (const char letter : text) bits |= static_cast<unsigned char>(letter);
    return (bits & 0x8080808080808080) == 0;
}

bool normalise_text(std::string& text) {
    if (is_ascii(text)) return true;
    const Allocated<utf8proc_uint8_t> composed{utf8proc_NFC(reinterpret_cast<const utf8proc_uint8_t*>(text.c_str()))};
    if (composed) text = reinterpret_cast<const char*>(composed.get());
    return composed != nullptr;
}

bool is_utf8(std::string_view text) {
    std::string copy{text};
    return normalise_text(copy);
}

}  // namespace bioeth::reading
