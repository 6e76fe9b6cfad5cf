#include "genomics/variants/regions.hpp"

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/stated_build.hpp"
#include "genomics/variants/structural.hpp"
#include "reading/limits.hpp"
#include "reading/table.hpp"

namespace bioeth::genomics {

Span span_of(std::uint32_t pos, std::string_view ref, std::string_view alt) {
    const std::uint64_t last = pos + std::max<std::size_t>(ref.size(), 1) - 1;
    return {pos, alt.starts_with('<') ? std::max<std::uint64_t>(last, parse_structural(alt).end.value_or(0)) : last};
}

Regions::Regions(Spans spans) {
    for (auto& [chrom, unmerged] : spans) {
        std::ranges::sort(unmerged);
        auto& merged = spans_[chrom];
        for (const auto span : unmerged) {
            if (!merged.empty() && span.first <= merged.back().last + 1) {
                merged.back().last = std::max(merged.back().last, span.last);
            } else {
                merged.push_back(span);
            }
        }
    }
}

void for_each_bed_row(
    reading::InputFile file, std::string_view build, reading::Findings& findings,
    const std::function<void(const std::string& chrom, Span, std::string_view name, const reading::Table&)>& visit) {
    const auto is_header = [](const reading::Header& header) {
        return header.find({"start", "chromstart"}) == 1U && header.find({"end", "chromend", "stop"}) == 2U;
    };
    auto table = reading::Table::open(std::move(file), is_header, reading::limits::kVariantTable);
    check_build_of_preamble(table, build, findings);
    bool has_rows = false;
    while (table.next()) {
        auto cells = words(table.cells().front());
        if (cells.empty()) table.fail_here("the chromosome is missing");
        if (is_one_of(cells[0], {"track", "browser"})) {
            const auto line = table.joined(" ");
            for (const auto setting : words(line)) check_build_of_line(setting, table.where(), build, findings);
            continue;
        }
        if (cells[0].starts_with('#')) continue;
        if (table.cells().size() > 1) cells = table.cells();
        cells.resize(4);
        const auto chrom = canonical_chromosome(cells[0]);
        const auto start = parse_whole_number(cells[1], false);
        const auto end = parse_whole_number(cells[2], false);
        const bool is_title = !has_rows && !start && !end && !(chrom && chromosome_less(*chrom, "MT"));
        if (is_title) {
            check_build_of_line(table.joined(" "), table.where(), build, findings);
            continue;
        }
        if (!chrom || !start || !end || *start > *end || *end > kMaxPosition) {
            table.fail_here("a BED row is a chromosome, a zero-based start and an end that is no smaller");
        }
        require_build(table.name(), cells[0], 0, build);
        // BED counts from zero and leaves out its end.
        if (*start == *end) continue;
        has_rows = true;
        visit(*chrom, {*start + 1, *end}, cells[3], table);
    }
    if (!has_rows) fail(Errc::bad_input, "{} has no regions", table.name());
}

Regions Regions::read_bed(const fs::path& path, std::string_view build, reading::Findings& findings) {
    Spans spans;
    for_each_bed_row(reading::InputFile{path}, build, findings,
                     [&](const std::string& chrom, Span span, auto, const auto&) { spans[chrom].push_back(span); });
    return Regions{std::move(spans)};
}

std::span<const Span> Regions::on(std::string_view chrom) const {
    const auto found = spans_.find(chrom);
    return found == spans_.end() ? std::span<const Span>{} : found->second;
}

bool Regions::overlap(std::string_view chrom, Span span) const {
    const auto spans = on(chrom);
    const auto next = std::ranges::lower_bound(spans, span.first, {}, &Span::last);
    return next != spans.end() && next->first <= span.last;
}

bool Regions::overlap(const Variant& variant) const {
    return overlap(variant.chrom, span_of(variant.pos, variant.ref, variant.alt));
}

}  // namespace bioeth::genomics
