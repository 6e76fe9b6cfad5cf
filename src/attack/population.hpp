#pragma once

#include "genomics/cohort/counting.hpp"
#include "genomics/people/profiles.hpp"

namespace bioeth::attack {

/// A cohort's genotypes in memory, without its names.
struct Population {
    /// By person.
    std::vector<genomics::Profile> profiles;
    /// The people who carry each marker, then each gene, and then each of `differences`. Each once.
    std::vector<std::vector<std::uint32_t>> carriers;

    /// Those who carry something in a gene, but not its commonest variant. No question asks for them, and two tell.
    struct Difference {
        std::uint32_t gene;
        std::uint32_t variant;
    };
    std::vector<Difference> differences = {};
    /// Sets of cells that hold everyone once, as those of the sexes do.
    std::vector<std::vector<std::uint32_t>> partitions = {};

    /// The positions in `carriers` that can be asked for.
    [[nodiscard]] std::size_t askable() const { return carriers.size() - differences.size(); }
    /// Call it once, with each gene's markers.
    void add_genes(const std::vector<std::vector<std::uint32_t>>& genes);
};

/// Reads genotypes as count_carriers() does. A counts table is Errc::bad_input.
[[nodiscard]] Population read_population(const genomics::CountRequest& request, const genomics::Dictionary& dictionary,
                                         const genomics::CellLayout& layout, reading::Findings& findings);

}  // namespace bioeth::attack
