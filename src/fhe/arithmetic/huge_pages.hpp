#pragma once

#include <sys/mman.h>

#include "core/owned.hpp"

namespace bioeth::fhe {

/// Memory for a key, not yet written. A bootstrap reads its whole key, and does so faster from huge pages, which Linux
/// often gives only on request.
template <typename Element>
[[nodiscard]] Allocated<Element> in_huge_pages(std::size_t count) {
    constexpr std::size_t kHugePage = std::size_t{2} << 20;
    const auto size = (count * sizeof(Element) + kHugePage - 1) / kHugePage * kHugePage;
    Allocated<Element> memory{static_cast<Element*>(std::aligned_alloc(kHugePage, size))};
    if (!memory) throw std::bad_alloc{};
    // A refusal costs nothing but speed.
    madvise(memory.get(), size, MADV_HUGEPAGE);
    return memory;
}

}  // namespace bioeth::fhe
