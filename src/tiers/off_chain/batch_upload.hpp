#pragma once

#include "tiers/off_chain/secret_cells.hpp"
#include "tiers/off_chain/table_upload.hpp"

namespace bioeth::tiers {

/// A rough estimate on two server cores, from a counts table and with a fast line.
[[nodiscard]] double batch_upload_seconds(std::uint64_t cells);

/// Encrypts, proves and sends the table a batch at a time, and submits it. Nothing is kept between runs: after an
/// interruption it starts again under new randomness, and the coprocessors drop what they had of the earlier run.
chain::Receipt upload_batches(const client::Session& session, const protocol::TableOwner& owner,
                              const protocol::TableShape& shape, const FillCells& fill,
                              const client::UploadOptions& options);

/// The digest of the table that upload_batches() makes of these cells and this seed. It proves and sends nothing.
[[nodiscard]] Digest digest_of_batches(const client::Session& session, const protocol::TableOwner& owner,
                                       const protocol::TableShape& shape, const FillCells& fill,
                                       const client::UploadSeed& seed);

}  // namespace bioeth::tiers
