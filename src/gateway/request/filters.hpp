#pragma once

#include <set>

#include "gateway/request/beacon_request.hpp"
#include "genomics/people/cells.hpp"

namespace bioeth::gateway {

/// The people whom a question is about. An empty part means "any".
struct Audience {
    std::optional<genomics::Sex> sex = {};
    std::set<genomics::AgeBand> ages = {};
    std::optional<std::string> phenotype = {};

    /// Filters are joined by AND. A filter that `layout` cannot answer exactly is Errc::bad_input,
    /// with its name.
    [[nodiscard]] static Audience parse(const std::vector<FilterTerm>& filters, const genomics::CellLayout& layout);
    /// One for each band, so no person is in two. Errc::bad_input unless `layout` offers them.
    [[nodiscard]] std::vector<genomics::Selection> groups(const genomics::CellLayout& layout) const;
};

/// The ages, in years, at which the bands begin.
inline constexpr std::array<std::uint64_t, genomics::kAgeBands - 1> kBandEdges{0, 18, 30, 40, 50, 60};

}  // namespace bioeth::gateway
