#pragma once

#include <limits>

#include "genomics/variants/regions.hpp"

namespace bioeth::genomics {

/// Finds which of some numbered spans, such as markers or genes, overlap a stretch of the genome.
class SpanIndex {
public:
    /// In the order of their starts, on each chromosome.
    void add(const std::string& chrom, Span span, std::uint32_t position);
    [[nodiscard]] bool empty() const { return entries_.empty(); }
    /// Replaces the contents of `positions` with at most `most` of them, in rising order.
    void find(std::string_view chrom, Span span, std::vector<std::uint32_t>& positions,
              std::size_t most = std::numeric_limits<std::size_t>::max()) const;

private:
    struct Entry {
        Span span;
        /// The last base of this entry or any before it.
        std::uint64_t reach;
        std::uint32_t position;
    };
    /// By the number of bits in their length. In one list, a very long span would hide where later ones end.
    using ByLength = std::map<unsigned, std::vector<Entry>>;

    std::map<std::string, ByLength, std::less<>> entries_;
};

}  // namespace bioeth::genomics
