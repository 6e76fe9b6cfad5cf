#pragma once

#include "genomics/counting.hpp"
#include "genomics/profiles.hpp"

namespace bioeth::genomics {

/// A cohort's genotypes in memory, without its names.
struct Population {
    /// By person.
    std::vector<Profile> profiles;
    /// By marker: the people who carry it, each once.
    std::vector<std::vector<std::uint32_t>> carriers;
};

/// Reads genotypes as count_carriers() does. A counts table is Errc::bad_input.
[[nodiscard]] Population read_population(const CountRequest& request, const Dictionary& dictionary,
                                         const CellLayout& layout, Findings& findings);

}  // namespace bioeth::genomics
