#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/number.hpp"

namespace bioeth {

// Letter case here is ASCII alone, whatever the locale.

[[nodiscard]] constexpr bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

[[nodiscard]] constexpr bool is_letter(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

/// As ==, for text of a letter or two, where a call of memcmp() costs more than comparing.
[[nodiscard]] constexpr bool same_text(std::string_view left, std::string_view right) {
    if (left.size() != right.size()) return false;
    for (std::size_t i = 0; i < left.size(); ++i) {
        if (left[i] != right[i]) return false;
    }
    return true;
}

/// Without the spaces at either end, no-break and zero-width ones included.
[[nodiscard]] std::string_view trim(std::string_view text);
[[nodiscard]] std::string lower(std::string_view text);
[[nodiscard]] std::string upper(std::string_view text);
/// Lower-case letters and digits alone, so that "Sample ID" and "sample_id" compare equal.
[[nodiscard]] std::string keyword(std::string_view text);
/// With typographic dashes and minus signs turned into '-'.
[[nodiscard]] std::string plain_dashes(std::string_view text);

[[nodiscard]] bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices);
/// Whether a cell says "no value", as "", "NA" and "." do.
[[nodiscard]] bool is_missing(std::string_view cell);

/// Whether it is UTF-8 of at most so many bytes, with nothing that a terminal obeys or that turns the direction of the
/// text around it.
[[nodiscard]] bool is_plain_line(std::string_view text, std::size_t longest);

/// Every piece, empty ones too.
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
/// The pieces that are not empty.
[[nodiscard]] std::vector<std::string_view> words(std::string_view text, std::string_view separators = " \t");
[[nodiscard]] std::string join(const std::vector<std::string>& pieces, std::string_view separator);

/// A whole number as a spreadsheet shows it: also "12.0", "12,00", "1.2E+01" and "1,234,567". A lone mark before three
/// digits, as in "1,234", is a decimal mark in half the world, and is refused unless `may_be_fraction` is false.
[[nodiscard]] std::optional<std::uint64_t> parse_whole_number(std::string_view text, bool may_be_fraction = true);

}  // namespace bioeth
