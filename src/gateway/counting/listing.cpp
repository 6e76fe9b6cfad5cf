#include "gateway/counting/listing.hpp"

#include <set>

#include "core/text.hpp"
#include "gateway/counting/variant_search.hpp"
#include "gateway/request/pasted_list.hpp"
#include "gateway/request/subject.hpp"

namespace bioeth::gateway {
namespace {

/// Reads 7:117,199,000-117,200,000 and 7:117199644.
std::optional<Subject> range_in(std::string_view line) {
    auto text = plain_dashes(line);
    std::erase_if(text, [](char letter) { return letter == ',' || letter == ' '; });
    const auto colon = text.rfind(':');
    if (colon == std::string::npos) return std::nullopt;
    const auto bounds = split(std::string_view{text}.substr(colon + 1), '-');
    const auto first = parse_digits(bounds.front());
    if (bounds.size() > 2 || !first || !parse_digits(bounds.back())) return std::nullopt;
    if (*first == 0 || parse_digits(bounds.back()) < first)
        fail(Errc::bad_input, "a range counts from 1, and its end is not before its start");
    return Subject::parse({{"referenceName", {text.substr(0, colon)}},
                           {"start", {std::to_string(*first - 1)}},
                           {"end", {std::string{bounds.back()}}}});
}

std::vector<Listing::Row> rows_in(const Locator& locator, const client::Panel& panel,
                                  const std::vector<std::string>& lines) {
    std::vector<Listing::Row> rows;
    std::set<std::string> seen;
    for (const auto& line : lines) {
        Listing::Row row{line};
        try {
            row.text = row.marker.emplace(locator.locate(panel, line)).name();
        } catch (const Error& error) {
            // What is wrong with one line must not cost the others.
            if (error.code() != Errc::not_in_panel && (error.code() != Errc::bad_input || lines.size() == 1)) throw;
            const bool is_readable = names_whole_variant(line) && !lower(line).starts_with("rs");
            row.problem = error.code() == Errc::not_in_panel ? "not in the panel"
                          : is_readable                      ? "does not fit this dataset's genome"
                                                             : "not read as a variant";
        }
        if (seen.insert(row.text).second) rows.push_back(std::move(row));
    }
    return rows;
}

}  // namespace

Listing Listing::of(const Locator& locator, const client::Panel& panel, std::string_view text, std::uint64_t page) {
    const auto lines = split_pasted_list(text);
    if (lines.empty()) fail(Errc::bad_input, "name a gene or a range, or paste variants, one a line");
    const bool names_variants = lines.size() > 1 || genomics::try_parse_variant(lines[0]);
    const auto range = names_variants ? std::nullopt : range_in(lines[0]);

    Listing listing;
    std::vector<std::uint32_t> positions;
    if (range) {
        range->allele.require_build(panel.build());
        positions = list_range(panel, *range);
        listing.stretch = {range->allele.chrom, range->allele.start + 1, range->end};
    } else if (!names_variants && lines[0].find(':') == std::string_view::npos) {
        const auto& marker = listing.gene.emplace(panel.locate_gene(lines[0]));
        const auto& gene = panel.dictionary->genes()[*marker.position - panel.markers()];
        for (const auto [first, last] : gene.markers) {
            for (auto position = first; position < last; ++position) positions.push_back(position);
        }
        listing.stretch = {gene.chrom, gene.first_base, gene.last_base};
    } else {
        const auto all = rows_in(locator, panel, lines);
        std::ranges::copy(page_of(all, page, kPageSize), std::back_inserter(listing.rows));
        listing.total = all.size();
        return listing;
    }
    listing.total = positions.size();
    for (const auto position : page_of(positions, page, kPageSize)) {
        const client::Marker marker{panel.dictionary->at(position), position};
        listing.rows.push_back({marker.name(), marker});
    }
    return listing;
}

}  // namespace bioeth::gateway
