#pragma once

#include "core/json.hpp"
#include "gateway/counting/search.hpp"

namespace bioeth::gateway {

/// The `results` of a search that has run, by the genomicVariations schema: each a variant with its aggregate numbers.
/// A gene has none, since its variants would each cost a query.
[[nodiscard]] Json results_of(const Search& search, const std::string& own_url);

/// For `info`: where a gene lies, in Beacon's coordinates, and how many of the panel's variants it holds.
[[nodiscard]] Json gene_view(const Panel& panel, const client::Marker& gene);

}  // namespace bioeth::gateway
