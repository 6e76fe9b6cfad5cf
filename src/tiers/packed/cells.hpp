#pragma once

#include "fhe/packed_table.hpp"
#include "genomics/cohort/counts.hpp"
#include "tiers/off_chain/secret_cells.hpp"

namespace bioeth::tiers {

/// A hospital's counts, zeros included, each under a fresh share of any noise. It refers to the counts.
[[nodiscard]] FillCells dense_cells(const genomics::Counts& counts, const fhe::CellFormat& format);

}  // namespace bioeth::tiers
