#pragma once

#include "client/dataset/upload_seed.hpp"
#include "fhe/lookup/packed_table.hpp"
#include "genomics/cohort/counts.hpp"
#include "tiers/off_chain/secret_cells.hpp"

namespace bioeth::tiers {

/// A hospital's counts, zeros included, each under a fresh share of any noise. It refers to the counts.
[[nodiscard]] FillCells dense_cells(const genomics::Counts& counts, const fhe::CellFormat& format,
                                    const client::UploadSeed& seed);
/// The same cells, each with a discrete Gaussian draw added. A negative sum wraps round, as the table's do.
[[nodiscard]] FillCells with_gaussian_noise(FillCells fill, std::uint64_t deviation_thousandths,
                                            const client::UploadSeed& seed);

}  // namespace bioeth::tiers
