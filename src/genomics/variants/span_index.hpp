#pragma once

#include "genomics/variants/regions.hpp"

namespace bioeth::genomics {

/// Finds which of some numbered spans, such as markers or genes, overlap a stretch of the genome.
class SpanIndex {
public:
    /// In the order of their starts, on each chromosome.
    void add(const std::string& chrom, Span span, std::uint32_t position);
    /// Replaces the contents of `positions`.
    void find(std::string_view chrom, Span span, std::vector<std::uint32_t>& positions) const;

private:
    struct Entry {
        Span span;
        /// The last base of this entry or any before it.
        std::uint64_t reach;
        std::uint32_t position;
    };

    std::map<std::string, std::vector<Entry>, std::less<>> entries_;
};

}  // namespace bioeth::genomics
