#pragma once

#include <cstdint>
#include <span>

#include "core/error.hpp"

namespace bioeth {

/// Why something failed, for programs to act on. docs/protocol.md lists the names that they see.
enum class Reason : std::uint8_t {
    /// The failure has no name, or one that this program does not know.
    other,

    behind,
    rate_limited,
    reply_too_large,
    node_refused,
    no_funds,
    reverted,
    reverted_with_text,
    unknown_beacon,
    needs_newer_network,
    needs_upgrade,
    shape_mismatch,
    quota_too_small,
    query_cancelled,
    no_table,
    not_table_owner,
    not_finalized,
    bad_proof,
    bad_signature,
    row_missing,
    too_many_uploads,
    upload_not_open,
    upload_incomplete,
    upload_in_future,
    wrong_upload_kind,
    widths_unsafe,
    file_not_in_manifest,
    not_released,
    permit_too_long,
    permit_not_yet_valid,
    permit_expired,
    contract_not_in_permit,
    not_allowed,
    no_quorum,
    host_unknown,
    origin_foreign,
    token_wrong,
    queue_full,
    contract_not_served,
    guest_store_full,
    not_a_dictionary,
    too_many_bad_proofs,
    too_many_jobs,
    plan_too_large,
    job_given_up,
    dataset_dropped,
    not_a_peer,
    not_held,
    too_few_holders,
    not_confirmed,
    spending_cap_reached,
    history_missing,
    too_much_gas,
    chain_unsupported,
    pad_refused,
    roster_changed,
    coordinator_unknown,
    answers_exact,
    rules_weaker,
    user_foreign,
    starting,
    not_a_member,
    other_epoch,
    plan_refused,
    damaged,
    book_failed,
    receipt_false,

    // Errors of the contracts.
    name_invalid,
    name_taken,
    dataset_unknown,
    bounds_invalid,
    noise_bound_invalid,
    limits_invalid,
    count_could_overflow,
    limits_weakened,
    already_superseded,
    version_open,
    version_replaced,
    rules_weakened,
    hospital_left_out,
    coordinator_not_agreed,
    hospital_withdrew,
    nothing_to_withdraw,
    not_coordinator,
    not_pending_coordinator,
    not_dataset_beacon,
    dataset_retired,
    roster_full,
    contributor_not_approved,
    upload_dropped,
    too_few_contributors,
    grant_missing,
    exact_open_access_unacknowledged,
    rate_limit_reached,
    lifetime_cap_reached,
    budget_spent,
    privacy_invalid,
    answer_handle_wrong,
    proof_missing,
    signer_unknown,
    too_few_signers,
    query_not_stale,
    query_not_open,
    invalid_signer,
    acl_not_allowed,
    hcu_transaction_limit_exceeded,
    hcu_transaction_depth_limit_exceeded,
    stage_wrong,
    slots_undeclared,
};

struct ReasonEntry {
    Reason reason;
    /// Released: it travels on the wire and in JSON.
    std::string_view name;
    Errc code;
    /// `{}` stands for an argument of error_for(), and `{field}` for a field of the contract's error.
    std::string_view message;
};

/// Every reason but `other`.
[[nodiscard]] std::span<const ReasonEntry> reasons();
[[nodiscard]] const ReasonEntry& entry_of(Reason reason);
[[nodiscard]] Reason reason_named(std::string_view name);

template <typename... Args>
[[nodiscard]] Error error_for(Reason reason, const Args&... args) {
    const auto& entry = entry_of(reason);
    return {entry.code, fmt::vformat(entry.message, fmt::make_format_args(args...)), reason};
}

template <typename... Args>
[[noreturn]] void fail(Reason reason, const Args&... args) {
    throw error_for(reason, args...);
}

}  // namespace bioeth
