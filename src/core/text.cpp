#include "core/text.hpp"

#include <algorithm>
#include <array>
#include <boost/nowide/utf/utf.hpp>

namespace bioeth {
namespace {

constexpr std::array<std::string_view, 8> kSpaces{" ", "\t", "\r", "\n", "\u00a0", "\u202f", "\u200b", "\ufeff"};

std::string replace_all(std::string text, std::initializer_list<std::string_view> olds, std::string_view with) {
    if (std::ranges::none_of(text, [](char letter) { return (letter & 0x80) != 0; })) return text;
    for (const auto old : olds) {
        std::string replaced;
        std::size_t from = 0;
        for (auto at = text.find(old); at != std::string::npos; at = text.find(old, from)) {
            replaced.append(text, from, at - from).append(with);
            from = at + old.size();
        }
        text = replaced.append(text, from);
    }
    return text;
}

std::optional<std::uint64_t> parse_grouped(std::string_view text, char mark) {
    const auto groups = split(text, mark);
    if (groups.front().empty() || groups.front().size() > 3 || groups.front().starts_with('0')) return std::nullopt;
    std::string digits{groups.front()};
    for (std::size_t i = 1; i < groups.size(); ++i) {
        if (groups[i].size() != 3) return std::nullopt;
        digits += groups[i];
    }
    return parse_digits(digits);
}

/// "1.17E+08" is how a spreadsheet rounds 117199644, so the mantissa must give every digit.
std::optional<std::uint64_t> parse_scientific(std::string_view mantissa, std::string_view exponent) {
    const auto power = parse_digits(exponent.substr(exponent.starts_with('+') ? 1 : 0));
    if (power == 0U && mantissa.size() == 1) return parse_digits(mantissa);
    if (mantissa.size() < 3 || (mantissa[1] != '.' && mantissa[1] != ',')) return std::nullopt;
    const auto decimals = mantissa.substr(2);
    if (!power || *power > decimals.size() || decimals.find_first_not_of('0', *power) != std::string_view::npos) {
        return std::nullopt;
    }
    return parse_digits(mantissa[0] + std::string{decimals.substr(0, *power)});
}

}  // namespace

std::string_view trim(std::string_view text) {
    const auto is_plain = [](char letter) { return letter > ' ' && letter < 0x7f; };
    while (!text.empty() && !(is_plain(text.front()) && is_plain(text.back()))) {
        const auto before = text.size();
        for (const auto space : kSpaces) {
            if (text.starts_with(space)) text.remove_prefix(space.size());
            if (text.ends_with(space)) text.remove_suffix(space.size());
        }
        if (text.size() == before) break;
    }
    return text;
}

std::string lower(std::string_view text) {
    std::string result{text};
    for (char& letter : result) {
        if (is_letter(letter)) letter |= 0x20;
    }
    return result;
}

std::string upper(std::string_view text) {
    std::string result{text};
    for (char& letter : result) {
        if (is_letter(letter)) letter &= ~0x20;
    }
    return result;
}

std::string keyword(std::string_view text) {
    auto result = lower(text);
    std::erase_if(result, [](char letter) { return !is_letter(letter) && !is_digit(letter); });
    return result;
}

std::string plain_dashes(std::string_view text) {
    return replace_all(std::string{text}, {"\u2010", "\u2011", "\u2013", "\u2014", "\u2212"}, "-");
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> choices) {
    return std::ranges::find(choices, text) != choices.end();
}

bool is_missing(std::string_view cell) {
    return is_one_of(lower(plain_dashes(cell)),
                     {"", ".", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "unknown", "\\n"});
}

bool is_plain_line(std::string_view text, std::size_t longest) {
    using namespace boost::nowide::utf;
    if (text.size() > longest) return false;
    for (const auto* at = text.begin(); at != text.end();) {
        const auto letter = utf_traits<char>::decode(at, text.end());
        const auto is_within = [letter](code_point first, code_point last) {
            return letter >= first && letter <= last;
        };
        if (!is_valid_codepoint(letter) || is_within(0, 0x1f) || is_within(0x7f, 0x9f) || is_within(0x2028, 0x202e) ||
            is_within(0x2066, 0x2069))
            return false;
    }
    return true;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        pieces.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    pieces.push_back(text);
    return pieces;
}

std::vector<std::string_view> words(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> pieces;
    for (auto start = text.find_first_not_of(separators); start != std::string_view::npos;) {
        const auto end = text.find_first_of(separators, start);
        pieces.push_back(text.substr(start, end - start));
        start = text.find_first_not_of(separators, end);
    }
    return pieces;
}

std::string join(const std::vector<std::string>& pieces, std::string_view separator) {
    std::string text;
    for (const auto& piece : pieces) {
        if (&piece != &pieces.front()) text += separator;
        text += piece;
    }
    return text;
}

std::optional<std::uint64_t> parse_whole_number(std::string_view text, bool may_be_fraction) {
    if (const auto plain = parse_digits(text)) return plain;
    if (const auto mark = text.find_first_of("eE"); mark != std::string_view::npos)
        return parse_scientific(text.substr(0, mark), text.substr(mark + 1));
    auto number = replace_all(std::string{text}, {"\u00a0", "\u202f", "\u2019"}, " ");
    std::ranges::replace(number, '\'', ' ');
    const auto last_mark = number.find_last_of(".,");
    if (last_mark != std::string::npos) {
        const auto decimals = number.size() - last_mark - 1;
        const bool zeros = number.find_first_not_of('0', last_mark + 1) == std::string::npos;
        if (zeros && decimals > 0 && decimals != 3) {
            number.resize(last_mark);
            may_be_fraction = false;
        }
    }
    const auto first_mark = number.find_first_of("., ");
    if (first_mark == std::string::npos) return parse_digits(number);
    const char mark = number[first_mark];
    if (may_be_fraction && mark != ' ' && std::ranges::count(number, mark) == 1) return std::nullopt;
    return parse_grouped(number, mark);
}

}  // namespace bioeth
