#pragma once

#include "tiers/scan/beacon.hpp"

namespace bioeth::scan {

/// ScanBeacon.QueryStage.
enum class QueryStage : std::uint8_t { unknown, scanning, awaiting_noise, ready, finalized, cancelled };

/// A query as it stood when it was read. Public.
struct Query {
    std::uint64_t id;
    protocol::DatasetId dataset;
    chain::Address requester;
    std::uint64_t created_block;
    QueryStage stage;
    std::uint64_t scanned;
    /// Once it is finalized, this is the result.
    protocol::Handle sum;

    [[nodiscard]] bool is_running() const { return stage != QueryStage::unknown && stage < QueryStage::finalized; }
};

[[nodiscard]] Query read_query(const Beacon& beacon, std::uint64_t query_id);

/// Spends one query of the sender's on `key`, and returns its id. The transaction is added to `receipts`.
[[nodiscard]] std::uint64_t create_query(const Beacon& beacon, const protocol::DatasetId& dataset, const Inputs& key,
                                         Receipts& receipts, const chain::OnSigned& on_signed = {});

/// Takes an open query one step further: a chunk, the noise or the release. Nothing if somebody else took the step
/// first.
std::optional<chain::Receipt> advance_query(const Beacon& beacon, const Query& query);

/// Takes whatever steps are left, adds them to `receipts` and returns the finalized query. Anyone may, also side by
/// side with others. Refuses a query that was cancelled, or whose requester has lost access.
Query finish_query(const Beacon& beacon, std::uint64_t query_id, Receipts& receipts, const OnProgress& on_progress);

}  // namespace bioeth::scan
