#include "gateway/counting/listing.hpp"

#include <set>

#include "core/text.hpp"
#include "gateway/counting/variant_search.hpp"
#include "gateway/request/pasted_list.hpp"
#include "gateway/request/subject.hpp"
#include "genomics/variants/notation.hpp"

namespace bioeth::gateway {
namespace {

std::string problem_in(const Error& error, std::string_view line) {
    if (error.code() == Errc::not_in_panel) return "not in the panel";
    if (genomics::is_on_transcript(line)) return "on a transcript; convert it to genomic HGVS";
    if (genomics::parse_rsid(line)) return "this dataset knows no rsIDs";
    if (genomics::try_parse_variant(line)) return "does not fit this dataset's genome";
    return genomics::has_variant_form(line) ? "not placed; list it alone for the cause" : "not read as a variant";
}

/// One for each variant that it names.
std::vector<Listing::Row> rows_of_line(const Locator& locator, const client::Panel& panel, const std::string& line) {
    const auto variants = locator.variants_named(panel, line);
    std::vector<Listing::Row> rows;
    for (const auto& variant : variants) {
        auto marker = locator.locate(panel, variants.size() == 1 ? line : to_string(variant));
        rows.push_back({marker.name(), std::move(marker)});
    }
    return rows;
}

std::vector<Listing::Row> rows_in(const Locator& locator, const client::Panel& panel,
                                  const std::vector<std::string>& lines) {
    std::vector<Listing::Row> rows;
    std::set<std::string> seen;
    for (const auto& line : lines) {
        std::vector<Listing::Row> own;
        try {
            own = rows_of_line(locator, panel, line);
        } catch (const Error& error) {
            // What is wrong with one line must not cost the others.
            if (error.code() != Errc::not_in_panel && (error.code() != Errc::bad_input || lines.size() == 1)) throw;
            own = {{line, std::nullopt, problem_in(error, line)}};
        }
        for (auto& row : own) {
            if (seen.insert(row.text).second) rows.push_back(std::move(row));
        }
    }
    return rows;
}

}  // namespace

Listing Listing::of(const Locator& locator, const client::Panel& panel, std::string_view text, std::uint64_t page) {
    const auto lines = split_pasted_list(text);
    if (lines.empty()) fail(Errc::bad_input, "name a gene or a range, or paste variants, one a line");
    const bool is_alone = lines.size() == 1;
    // RS1 is a gene.
    const bool is_gene =
        is_alone && lines[0].find(':') == std::string::npos &&
        (!names_whole_variant(lines[0]) || (panel.genes() > 0 && panel.dictionary->find_gene(lines[0])));
    Listing listing{.stretch = is_alone ? genomics::Stretch::parse(lines[0]) : std::nullopt};
    std::vector<std::uint32_t> positions;
    if (listing.stretch) {
        positions = panel.markers_in(*listing.stretch);
    } else if (is_gene) {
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
