#pragma once

#include "client/dataset/dataset.hpp"
#include "genomics/cohort/counts.hpp"
#include "tiers/off_chain/table_upload.hpp"

// Uploads under the library's proofs, one for each row: all that a network with keys of version 1 can take.

namespace bioeth::tiers {

constexpr std::uint64_t kMostRowProofCells = 1 << 24;

/// The cheapest of the network's row proofs that meets the bounds of PackedBeacon.createDatasetStorage.
[[nodiscard]] std::optional<fhe::ProofShape> cheapest_row_proof(const protocol::KeySet& keys,
                                                                const fhe::CellFormat& least,
                                                                const client::Rules& rules);
[[nodiscard]] unsigned row_bits_to_prove(const fhe::CellFormat& least, const client::Rules& rules);
/// A rough estimate, from this machine's number of cores.
[[nodiscard]] double row_proving_seconds(const fhe::ProofShape& shape, std::size_t rows);

/// Encrypts, proves and signs one row in the session's name.
[[nodiscard]] protocol::RowRequest prove_row(const client::Session& session, const protocol::TableOwner& owner,
                                             const protocol::TableShape& shape, std::size_t row,
                                             std::span<const fhe::Word, fhe::kRowCells> cells);

/// Proves and delivers every row, and submits the table. Proven rows are kept, encrypted, in the home folder until
/// then, so that running it again with the same counts proves only the rest.
chain::Receipt upload_rows(const client::Session& session, const protocol::TableOwner& owner,
                           const protocol::TableShape& shape, const genomics::Counts& counts,
                           const client::UploadOptions& options);

}  // namespace bioeth::tiers
