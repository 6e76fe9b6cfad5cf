#include "genomics/people/traits.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/error.hpp"
#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::array<std::string_view, kSexes> kSexNames{"unknown", "female", "male", "other", "withheld"};
constexpr std::array<std::string_view, kAgeBands> kBandNames{"unknown", "0-17",  "18-29", "30-39",
                                                             "40-49",   "50-59", "60+"};
constexpr std::array<double, kAgeBands - 1> kBandStarts{0, 18, 30, 40, 50, 60};
/// Anything above is a year of birth, a date or a code for "missing".
constexpr double kOldest = 130;
constexpr double kDaysInYear = 365.25;

std::optional<AgeBand> band_of(double years) {
    if (years < 0 || years > kOldest) return std::nullopt;
    return static_cast<AgeBand>(std::ranges::upper_bound(kBandStarts, years) - kBandStarts.begin());
}

std::optional<AgeBand> band_of(double youngest, double oldest) {
    return youngest <= oldest && band_of(youngest) == band_of(oldest) ? band_of(youngest) : std::nullopt;
}

std::optional<double> take_number(std::string_view& text) {
    if (text.empty() || !is_digit(text.front())) return std::nullopt;
    double value = 0;
    const auto [end, problem] = std::from_chars(text.begin(), text.end(), value);
    if (problem != std::errc{}) return std::nullopt;
    text.remove_prefix(static_cast<std::size_t>(end - text.begin()));
    return value;
}

std::optional<double> units_in_year(std::string_view unit) {
    if (is_one_of(unit, {"y", "yo", "yr", "yrs", "year", "years", "yearsold"})) return 1;
    if (is_one_of(unit, {"m", "mo", "month", "months"})) return 12;
    if (is_one_of(unit, {"w", "wk", "week", "weeks"})) return kDaysInYear / 7;
    if (is_one_of(unit, {"d", "day", "days"})) return kDaysInYear;
    return std::nullopt;
}

/// Reads "43", "43y6m" or "18months".
std::optional<double> parse_years(std::string_view text) {
    double years = 0;
    bool first = true;
    do {
        const auto number = take_number(text);
        if (number && first && text.empty()) return number;
        const auto unit = text.substr(0, text.find_first_of("0123456789"));
        const auto units = units_in_year(unit);
        if (!number || !units) return std::nullopt;
        years += *number / *units;
        text.remove_prefix(unit.size());
        first = false;
    } while (!text.empty());
    return years;
}

std::optional<AgeBand> parse_open_range(std::string_view text) {
    const auto after = [text](std::string_view sign) {
        return text.starts_with(sign) ? parse_years(text.substr(sign.size())) : std::nullopt;
    };
    for (const auto* sign : {">=", "\u2265", ">", "over"}) {
        if (const auto years = after(sign)) return band_of(*years, kOldest);
    }
    for (const auto* sign : {"<=", "\u2264"}) {
        if (const auto years = after(sign)) return band_of(0, *years);
    }
    for (const auto* sign : {"<", "under"}) {
        if (const auto years = after(sign)) return band_of(0, *years - 1 / kDaysInYear);
    }
    for (const std::string_view sign :
         {"+", "+years", "orolder", "andolder", "orover", "andover", "orabove", "andabove"}) {
        const auto years = text.ends_with(sign) ? parse_years(text.substr(0, text.size() - sign.size())) : std::nullopt;
        if (years) return band_of(*years, kOldest);
    }
    return std::nullopt;
}

}  // namespace

std::string_view to_string(Sex sex) {
    return kSexNames.at(static_cast<std::size_t>(sex));
}

std::string_view to_string(AgeBand band) {
    return kBandNames.at(static_cast<std::size_t>(band));
}

std::optional<Sex> try_parse_sex(std::string_view text) {
    const auto key = keyword(text);
    // keyword() drops other scripts' letters, which must not turn a foreign word into one of ours.
    if (std::ranges::any_of(trim(text), [](char letter) { return (letter & 0x80) != 0; })) return std::nullopt;
    if (is_one_of(key, {"f", "female", "woman", "ncitc16576", "ncitc46110"})) return Sex::female;
    if (is_one_of(key, {"m", "male", "man", "ncitc20197", "ncitc46109"})) return Sex::male;
    if (is_one_of(key, {"o", "other", "othersex", "intersex", "ncitc45908"})) return Sex::other;
    if (is_one_of(key, {"withheld", "declined", "undisclosed", "prefernottosay"})) return Sex::withheld;
    if (is_one_of(key, {"u", "unknown", "unknownsex", "notreported", "ncitc17998"})) return Sex::unknown;
    return std::nullopt;
}

std::optional<AgeBand> try_parse_age(std::string_view text) {
    auto age = lower(plain_dashes(trim(text)));
    if (age == "unknown") return AgeBand::unknown;
    const auto pieces = words(age);
    for (std::size_t i = 1; i < pieces.size(); ++i) {
        if (is_digit(pieces[i - 1].back()) && is_digit(pieces[i].front())) return std::nullopt;
    }
    std::erase(age, ' ');
    std::ranges::replace(age, ',', '.');
    if (age.starts_with('p')) {
        // The hours and minutes of an ISO 8601 duration cannot move anyone into another band.
        age = age.starts_with("pt") ? "0d" : age.substr(1, age.find('t') - 1);
    }
    if (const auto years = parse_years(age)) return band_of(*years);
    if (const auto ends = split(age, '-'); ends.size() == 2) {
        const auto youngest = parse_digits(ends[0]);
        const auto oldest = parse_years(ends[1]);
        return youngest && oldest ? band_of(static_cast<double>(*youngest), *oldest) : std::nullopt;
    }
    return parse_open_range(age);
}

std::optional<std::string> try_parse_term(std::string_view text) {
    text = trim(text);
    if (lower(text.substr(0, 4)) == "http") text.remove_prefix(text.rfind('/') + 1);
    const auto colon = text.find_first_of(":_");
    if (colon == std::string_view::npos || text.size() > 64) return std::nullopt;
    auto prefix = upper(text.substr(0, colon));
    const auto local = upper(text.substr(colon + 1));
    if (prefix == "HPO") prefix = "HP";
    const auto is_plain = [](char letter) { return is_letter(letter) || is_digit(letter) || letter == '.'; };
    if (prefix.empty() || !is_letter(prefix.front()) || !std::ranges::all_of(prefix + local, is_plain) ||
        std::ranges::none_of(local, is_digit)) {
        return std::nullopt;
    }
    if (prefix == "HP" && (local.size() != 7 || !parse_digits(local))) return std::nullopt;
    if (prefix == "NCIT" && (local.front() != 'C' || !parse_digits(local.substr(1)))) return std::nullopt;
    return prefix + ':' + local;
}

Sex parse_sex(std::string_view text) {
    if (const auto sex = try_parse_sex(text)) return *sex;
    fail(Errc::bad_input, "'{}' is not a sex; use female, male, other, withheld or unknown", printable(text));
}

AgeBand parse_age_band(std::string_view text) {
    const auto* const found = std::ranges::find(kBandNames, lower(plain_dashes(trim(text))));
    if (found != kBandNames.end()) return static_cast<AgeBand>(found - kBandNames.begin());
    fail(Errc::bad_input, "'{}' is not an age band; use 0-17, 18-29, 30-39, 40-49, 50-59, 60+ or unknown",
         printable(text));
}

std::string parse_term(std::string_view text) {
    if (auto term = try_parse_term(text)) return std::move(*term);
    fail(Errc::bad_input, "'{}' is not a phenotype term; write its id, such as HP:0001250 or NCIT:C3020",
         printable(text));
}

}  // namespace bioeth::genomics
