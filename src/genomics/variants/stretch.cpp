#include "genomics/variants/stretch.hpp"

#include "core/error.hpp"
#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/variant.hpp"

namespace bioeth::genomics {

std::optional<Stretch> Stretch::parse(std::string_view text) {
    auto plain = plain_dashes(trim(text));
    std::erase_if(plain, [](char letter) { return letter == ',' || letter == ' '; });
    const auto parts = split(plain, ':');
    const auto ends = split(parts.back(), '-');
    const auto first = parse_digits(ends.front());
    const auto last = parse_digits(ends.back());
    if (parts.size() != 2 || ends.size() > 2 || !first || !last) return std::nullopt;
    if (*first == 0 || *first > kMaxPosition || *last < *first)
        fail(Errc::bad_input, "a range counts from 1 to {}, and its end is not before its start", kMaxPosition);
    auto [chrom, build] = parse_sequence(parts.front());
    return Stretch{std::move(chrom), static_cast<std::uint32_t>(*first),
                   static_cast<std::uint32_t>(std::min<std::uint64_t>(*last, kMaxPosition)), std::move(build)};
}

}  // namespace bioeth::genomics
