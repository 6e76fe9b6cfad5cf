#include "genomics/variants/span_index.hpp"

#include <algorithm>
#include <bit>

namespace bioeth::genomics {

void SpanIndex::add(const std::string& chrom, Span span, std::uint32_t position) {
    auto& entries = entries_[chrom][static_cast<unsigned>(std::bit_width(span.last - span.first))];
    entries.push_back({span, entries.empty() ? span.last : std::max(span.last, entries.back().reach), position});
}

void SpanIndex::find(std::string_view chrom, Span span, std::vector<std::uint32_t>& positions, std::size_t most) const {
    positions.clear();
    const auto found = entries_.find(chrom);
    if (found == entries_.end()) return;
    for (const auto& [bits, entries] : found->second) {
        for (auto entry = std::ranges::lower_bound(entries, span.first, {}, &Entry::reach);
             entry != entries.end() && entry->span.first <= span.last && positions.size() < most; ++entry) {
            if (entry->span.last >= span.first) positions.push_back(entry->position);
        }
    }
    std::ranges::sort(positions);
}

}  // namespace bioeth::genomics
