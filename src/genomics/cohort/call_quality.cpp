#include "genomics/cohort/call_quality.hpp"

#include <charconv>
#include <cmath>
#include <numeric>

#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

// A block's least value comes before its median. DPI and GQX are Strelka's, NR is Platypus's, and RGQ is GATK's for a
// call of REF. AD and LAD have a depth for each allele.
constexpr auto kDepthFields = std::to_array<std::string_view>({"MIN_DP", "DP", "DPI", "NR", "AD", "LAD"});
constexpr auto kQualityFields = std::to_array<std::string_view>({"MIN_GQ", "GQ", "RGQ", "GQX"});

/// NaN where it is missing, and nothing if it is no number.
[[gnu::always_inline]] inline std::optional<double> parse_measure(std::string_view text) {
    if (text.empty() || same_text(text, ".")) return NAN;
    // Nearly all are a few digits, for which this is several times faster.
    if (text.size() <= 3 && std::ranges::all_of(text, is_digit))
        return std::accumulate(text.begin(), text.end(), 0, [](int sum, char digit) { return 10 * sum + digit - '0'; });
    double value = 0;
    const auto [end, problem] = std::from_chars(text.begin(), text.end(), value);
    return problem == std::errc{} && end == text.end() ? std::optional{value} : std::nullopt;
}

std::optional<double> parse_list(std::string_view field, std::string_view text) {
    if (field == "NR") return parse_measure(text.substr(0, text.find(',')));
    double sum = NAN;
    while (!text.empty()) {
        const auto part = text.substr(0, text.find(','));
        const auto depth = parse_measure(part);
        if (!depth) return std::nullopt;
        if (!std::isnan(*depth)) sum = std::isnan(sum) ? *depth : sum + *depth;
        text.remove_prefix(std::min(part.size() + 1, text.size()));
    }
    return sum;
}

}  // namespace

const Measure kDepth{"DP", "--min-dp", kDepthFields};
const Measure kQuality{"GQ", "--min-gq", kQualityFields};

bool read_measure(const Measure& measure, VariantFile& file, std::span<const std::uint8_t> wanted, bool is_strict,
                  std::vector<double>& values) {
    bool has_field = false;
    for (const auto field : measure.fields) {
        const auto numbers = file.whole_numbers(field);
        const auto texts = numbers.empty() ? file.field(field) : std::span<const std::string_view>{};
        if (numbers.empty() && texts.empty()) continue;
        const bool is_list = field.ends_with("AD") || field == "NR";
        if (!std::exchange(has_field, true)) values.assign(wanted.size(), NAN);
        bool lacks_some = false;
        for (std::size_t column = 0; column < wanted.size(); ++column) {
            if (wanted[column] == 0 || !std::isnan(values[column])) continue;
            const auto value =
                !numbers.empty()
                    ? std::optional<double>{numbers[column] < 0 ? NAN : static_cast<float>(numbers[column])}
                : is_list ? parse_list(field, texts[column])
                          : parse_measure(texts[column]);
            if (!value && is_strict)
                file.fail_here(fmt::format("{} of sample {} is not one number", field, column + 1));
            values[column] = value.value_or(NAN);
            lacks_some |= std::isnan(values[column]);
        }
        if (!lacks_some) break;
    }
    return has_field;
}

}  // namespace bioeth::genomics
