#include "gateway/counting/variant_search.hpp"

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/notation.hpp"

namespace bioeth::gateway {
namespace {

using namespace genomics;
using Positions = std::vector<std::uint32_t>;

void add_range(Positions& found, Dictionary::Range range, std::size_t most) {
    for (auto position = range.first; position < range.last && found.size() < most; ++position) {
        found.push_back(position);
    }
}

/// The markers whose position starts with the digits of `prefix`, the shortest first.
void add_by_prefix(Positions& found, const Dictionary& dictionary, const std::vector<Dictionary::Range>& chromosomes,
                   std::uint64_t prefix, std::size_t most) {
    for (std::uint64_t low = prefix, high = prefix + 1; low > 0 && low <= kMaxPosition; low *= 10, high *= 10) {
        for (const auto markers : chromosomes) {
            const auto first_from = [&](std::uint64_t pos) {
                return dictionary.markers_at(markers, static_cast<std::uint32_t>(pos)).first;
            };
            add_range(found, {first_from(low), first_from(high)}, most);
        }
    }
}

Positions complete(const Dictionary& dictionary, std::string_view text, std::size_t most) {
    auto plain = plain_dashes(text);
    std::erase(plain, ',');
    auto parts = words(plain, ":-_/ \t");
    Positions found;
    if (parts.empty() || lower(plain) == "chr") {
        add_range(found, {0, dictionary.size()}, most);
        return found;
    }

    const auto named = dictionary.markers_on(canonical_chromosome(parts[0]).value_or(""));
    if (parts.size() == 1 && named.first < named.last) {
        add_range(found, named, most);
    } else if (const auto digits = parse_digits(parts[0]); digits && parts.size() == 1) {
        std::vector<Dictionary::Range> all(dictionary.chromosomes().size());
        std::ranges::transform(dictionary.chromosomes(), all.begin(), &Dictionary::Chromosome::markers);
        add_by_prefix(found, dictionary, all, *digits, most);
    } else if (parts.size() > 1) {
        if (lower(parts[1]).starts_with("g.")) parts[1].remove_prefix(2);
        const auto pos = parse_digits(parts[1].substr(0, parts[1].find_first_not_of("0123456789")));
        add_by_prefix(found, dictionary, {named}, pos.value_or(0), most);
    }
    return found;
}

}  // namespace

bool names_whole_variant(std::string_view text) {
    return has_variant_form(text) || is_on_transcript(text);
}

std::vector<Variant> suggest_variants(const Locator& locator, const client::Panel& panel, std::string_view text,
                                      std::size_t most) {
    text = trim(text);
    if (names_whole_variant(text)) {
        auto named = locator.variants_named(panel, text);
        return named.size() > 1 ? named : std::vector{locator.locate(panel, text).variant};
    }
    std::vector<Variant> variants;
    if (!panel.is_listed()) return variants;
    for (const auto position : complete(*panel.dictionary, text, most))
        variants.push_back(panel.dictionary->at(position));
    return variants;
}

}  // namespace bioeth::gateway
