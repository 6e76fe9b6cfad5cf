#include "genomics/variants/regions.hpp"

#include "genomics/variants/region_table.hpp"
#include "genomics/variants/structural.hpp"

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
    RegionTable rows{std::move(file), std::string{build}, findings};
    while (rows.next()) {
        if (const auto doubt = rows.doubt(); !doubt.empty()) fail(Errc::bad_input, "{}", doubt);
        visit(rows.chrom(), rows.span(), rows.name(), rows.table());
    }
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
