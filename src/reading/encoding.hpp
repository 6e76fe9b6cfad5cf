#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

#include "core/owned.hpp"

namespace bioeth::reading {

/// Turns a file's bytes, piece by piece, into text with '\n' at the end of each line and no byte-order mark.
/// A file is UTF-8 unless its mark says UTF-16 or UTF-32.
class TextDecoder {
public:
    /// Decodes `piece` in place. The first piece must hold the file's first four bytes, if it has so many.
    /// Returns false for bytes that are not text.
    [[nodiscard]] bool decode(std::string& piece);
    /// False when the bytes so far end within a character.
    [[nodiscard]] bool is_whole() const { return undecoded_.empty(); }

private:
    void unify_line_ends(std::string& piece);

    bool started_ = false;
    bool after_return_ = false;
    Owned<void, iconv_close> converter_;
    std::string undecoded_;
};

/// Such text is normalised already.
[[nodiscard]] bool is_ascii(std::string_view text);

/// Makes text composed (NFC), so that one name has one spelling. False, with the text unchanged, if it is not UTF-8.
bool normalise_text(std::string& text);
[[nodiscard]] bool is_utf8(std::string_view text);

/// Ends a message about bytes that are not UTF-8.
inline constexpr std::string_view kNotUtf8 = "is not UTF-8; save the file as UTF-8, which Excel calls \"CSV UTF-8\"";

}  // namespace bioeth::reading
