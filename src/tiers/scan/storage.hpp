#pragma once

#include "tiers/scan/beacon.hpp"

// A dataset's ciphertexts on chain. Each call reads the chain to see what is left of its job, so it can be made again
// after an interruption, and returns the transactions that it sent.

namespace bioeth::scan {

/// Opens uploads. `slot_keys`, which ascend, are T5's and empty on the other tiers.
Receipts create_storage(const Beacon& beacon, const protocol::DatasetId& dataset, const Shape& shape,
                        const std::vector<Bytes>& slot_keys, const OnProgress& on_progress);

/// Refuses a dataset whose storage has other widths than `shape`, since its keys would mean other cells.
void check_shape(const Beacon& beacon, const protocol::DatasetId& dataset, const Shape& shape);

/// Gives the tag for the chain, from the one that stands for the entries alone. See protocol::SeenRoster.
using NameRoster = std::function<Digest(const Digest& tag)>;

/// Makes `entries` the sender's upload, arranged as in entries.hpp. It carries on from an interrupted upload of the
/// same entries and roster, sends nothing if that is complete, and replaces any other. `on_progress` first tells where
/// it starts.
Receipts upload(const Beacon& beacon, const protocol::DatasetId& dataset, const Shape& shape,
                const std::vector<Entry>& entries, std::optional<std::uint64_t> fill_to, const Encrypt& encrypt,
                const OnProgress& on_progress, const NameRoster& name_roster);

/// Sums a locked T5 dataset's uploads into its slots. Anyone may.
Receipts aggregate(const Beacon& beacon, const protocol::DatasetId& dataset, const OnProgress& on_progress);

/// Calls that do what is left of aggregate(), for somebody else to send. One that finds nothing left is harmless.
[[nodiscard]] std::vector<chain::Call> aggregation_calls(const protocol::Deployment& deployment,
                                                         const chain::Contract& beacon,
                                                         const protocol::DatasetId& dataset);

}  // namespace bioeth::scan
