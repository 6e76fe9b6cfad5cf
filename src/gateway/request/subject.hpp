#pragma once

#include "client/dataset/panel.hpp"
#include "gateway/request/allele.hpp"

namespace bioeth::gateway {

/// Each variant on a page may cost two more queries, by sex.
inline constexpr std::uint64_t kMostPerPage = 50;

/// What a request to /g_variants is about.
struct Subject {
    enum class Kind { allele, range, gene };

    Kind kind;
    /// Of a range: its chromosome and start, and any bases that its variants must have. Of a gene or a name, only the
    /// builds.
    Allele allele;
    /// Zero-based, and not itself in the range.
    std::uint32_t end = 0;
    std::string gene = {};
    /// Of an allele that is given as text, in any spelling.
    std::string name = {};

    /// Any other kind of query is Errc::bad_input.
    [[nodiscard]] static Subject parse(const VariantFields& fields);
    /// For a range, as Panel::markers_in().
    [[nodiscard]] std::vector<std::uint32_t> markers_in(const client::Panel& panel) const;
};

/// Page `skip` of `all`, where pages have `size` items.
template <typename Item>
[[nodiscard]] std::span<const Item> page_of(const std::vector<Item>& all, std::uint64_t skip, std::uint64_t size) {
    const auto first = std::min<std::uint64_t>(std::min<std::uint64_t>(skip, all.size()) * size, all.size());
    return std::span{all}.subspan(first, std::min<std::uint64_t>(size, all.size() - first));
}

}  // namespace bioeth::gateway
