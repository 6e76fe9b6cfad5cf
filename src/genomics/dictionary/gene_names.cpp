#include "genomics/dictionary/gene_names.hpp"

#include <algorithm>

#include "core/text.hpp"

namespace bioeth::genomics {

std::string_view gene_attribute(std::string_view attributes, std::string_view key) {
    constexpr auto kNone = std::string_view::npos;
    const auto is_in_key = [](char letter) { return is_letter(letter) || is_digit(letter) || letter == '_'; };
    for (auto rest = trim(attributes); !rest.empty();) {
        const std::string_view name{rest.begin(), std::ranges::find_if_not(rest, is_in_key)};
        const auto after = rest.substr(name.size());
        rest = trim(after);
        // With neither a sign nor any kind of space after it, the name is the start of a longer key.
        const bool is_whole = rest.starts_with('=') || rest.size() < after.size();
        if (rest.starts_with('=')) rest = trim(rest.substr(1));
        // Only a quote that opens the value hides semicolons: GFF3 may have an inch mark within one.
        const auto close = rest.starts_with('"') ? rest.find('"', 1) : kNone;
        const auto end = rest.find(';', close == kNone ? 0 : close);
        if (is_whole && name.size() == key.size() && lower(name) == key) {
            const auto value = trim(close == kNone ? rest.substr(0, end) : rest.substr(1, close - 1));
            if (!value.empty()) return value;
        }
        rest = end == kNone ? std::string_view{} : trim(rest.substr(end + 1));
    }
    return {};
}

std::string_view gene_symbol_in(std::string_view attributes) {
    for (const std::string_view key : {"gene_name", "gene", "gene_symbol"}) {
        if (const auto symbol = gene_attribute(attributes, key); !symbol.empty()) return symbol;
    }
    return {};
}

std::vector<std::string_view> gene_names_in(std::string_view label) {
    if (label.find('=') != std::string_view::npos) {
        const auto symbol = gene_symbol_in(label);
        label = symbol.empty() ? gene_attribute(label, "gene_id") : symbol;
    }
    std::vector<std::string_view> names;
    for (const auto entry : words(label, ",;\"")) {
        auto parts = words(trim(entry), "|");
        // Agilent tags each name with its database. Only "ref" has symbols, beside accessions such as NM_000546.
        if (parts.size() == 2 && is_one_of(parts[0], {"ref", "ens", "ccds", "mRNA", "miRNA"})) {
            if (parts[0] != "ref" || parts[1].find('_') == 2) continue;
            parts.erase(parts.begin());
        }
        for (const auto part : parts) {
            if (!is_missing(trim(part))) names.push_back(trim(part));
        }
    }
    return names;
}

}  // namespace bioeth::genomics
