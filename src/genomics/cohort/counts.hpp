#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace bioeth::genomics {

struct CellCount {
    /// The marker's position times the layout's cells per marker, plus the selection's offset. With genotypes, that
    /// times four, plus a GenotypeNumber.
    std::uint64_t cell = 0;
    /// People with at least one copy of the allele, or that other number.
    std::uint64_t carriers = 0;

    bool operator==(const CellCount&) const = default;
};

/// One hospital's counts in the clear. They stay on its machine.
struct Counts {
    /// The cells that are not zero, each once, in rising order.
    std::vector<CellCount> cells;
    /// A ready table need not state it.
    std::optional<std::uint64_t> people;
    /// By a selection's offset. Empty where a ready table does not state them all.
    std::vector<std::uint64_t> people_by_selection = {};

    bool operator==(const Counts&) const = default;
};

}  // namespace bioeth::genomics
