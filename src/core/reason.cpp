#include "core/reason.hpp"

#include <algorithm>
#include <array>

namespace bioeth {
namespace {

constexpr auto kReasons = std::to_array<ReasonEntry>({
    {Reason::behind, "Behind", Errc::unreachable, "its node has not reached the query's block"},
    {Reason::rate_limited, "RateLimited", Errc::unreachable, "too many {} from this address"},
    {Reason::reply_too_large, "ReplyTooLarge", Errc::unreachable, "{} sent too large a reply"},
    {Reason::node_refused, "NodeRefused", Errc::unreachable, "{} refused a request: {}"},
    {Reason::no_funds, "NoFunds", Errc::refused, "the account has too little ether to pay for gas"},
    {Reason::reverted, "Reverted", Errc::refused, "transaction {} was reverted"},
    {Reason::reverted_with_text, "Error", Errc::refused, "the contract refused: {}"},
    {Reason::unknown_beacon, "UnknownBeacon", Errc::refused,
     "{} is served by the contract {}, which is not one of this network's beacons"},
    {Reason::needs_newer_network, "NeedsNewerNetwork", Errc::bad_input,
     "{}. A network cannot get new keys; for that, deploy a new one with this release"},
    {Reason::needs_upgrade, "NeedsUpgrade", Errc::bad_input,
     "{}. `bioeth network upgrade` deploys it; if someone has, join their new network file"},
    {Reason::shape_mismatch, "ShapeMismatch", Errc::refused, "{}, but its {}"},
    {Reason::quota_too_small, "QuotaTooSmall", Errc::refused,
     "this takes {} queries, and the quota has {} left; nothing was sent"},
    {Reason::query_cancelled, "QueryCancelled", Errc::refused, "query {} went stale and was cancelled; ask again"},
    {Reason::no_table, "NoTable", Errc::refused, "the dataset has no packed table"},
    {Reason::not_table_owner, "NotTableOwner", Errc::refused, "the contract {} does not own the dataset's table"},
    {Reason::not_finalized, "NotFinalized", Errc::refused, "the dataset is not finalized"},
    {Reason::bad_proof, "BadProof", Errc::refused, "{} does not hold for this {}"},
    {Reason::bad_signature, "BadSignature", Errc::refused, "the {} is not signed by {}"},
    {Reason::row_missing, "RowMissing", Errc::refused, "row {} of the table has not been uploaded"},
    {Reason::too_many_uploads, "TooManyUploads", Errc::refused,
     "a contributor may upload to a dataset at most {} times"},
    {Reason::upload_not_open, "UploadNotOpen", Errc::refused,
     "this upload is not under way: it has ended, or a newer one has replaced it"},
    {Reason::upload_incomplete, "UploadIncomplete", Errc::refused, "{} has not arrived"},
    {Reason::upload_in_future, "UploadInFuture", Errc::refused,
     "the upload starts in the future; check this machine's clock"},
    {Reason::wrong_upload_kind, "WrongUploadKind", Errc::refused, "this network's keys are for {}"},
    {Reason::widths_unsafe, "WidthsUnsafe", Errc::refused,
     "cells of {} bits leave no room for the noise of {} hospitals"},
    {Reason::file_not_in_manifest, "FileNotInManifest", Errc::refused, "the dataset does not name this file"},
    {Reason::not_released, "NotReleased", Errc::refused,
     "the chain has not released this handle to anyone through a contract that is served here"},
    {Reason::permit_too_long, "PermitTooLong", Errc::refused, "a decryption request may be valid for at most {} days"},
    {Reason::permit_not_yet_valid, "PermitNotYetValid", Errc::refused,
     "the decryption request starts in the future; check this machine's clock"},
    {Reason::permit_expired, "PermitExpired", Errc::refused, "the decryption request has expired"},
    {Reason::contract_not_in_permit, "ContractNotInPermit", Errc::refused,
     "the decryption request does not cover the contract {}"},
    {Reason::not_allowed, "NotAllowed", Errc::refused, "the chain does not allow {} to decrypt this answer"},
    {Reason::no_quorum, "NoQuorum", Errc::refused, "too few coprocessors vouch that this ciphertext is the answer"},
    {Reason::host_unknown, "HostUnknown", Errc::refused,
     "the Host header does not name this gateway; to reach it by a name, start it with --public-url"},
    {Reason::origin_foreign, "OriginForeign", Errc::refused, "requests from other web sites are refused"},
    {Reason::token_wrong, "TokenWrong", Errc::refused,
     "send the gateway's token in the header `Authorization: Bearer`"},
    {Reason::queue_full, "QueueFull", Errc::unreachable, "the gateway's queue is full; nothing was sent, so try again"},
    {Reason::contract_not_served, "ContractNotServed", Errc::refused,
     "the contract {} is not one of this network's beacons; its operator can join a newer network file and restart "
     "it, or name the contract with --contract"},
    {Reason::guest_store_full, "GuestStoreFull", Errc::refused,
     "this needs {}, and the {} that guests share are too full; ask the operator to name the dataset's coordinator "
     "with --coordinator"},
    {Reason::not_a_dictionary, "NotADictionary", Errc::bad_input, "the file is no dictionary that it can read: {}"},
    {Reason::too_many_bad_proofs, "TooManyBadProofs", Errc::unreachable,
     "too many proofs from this address have failed; try again in a minute"},
    {Reason::too_many_jobs, "TooManyJobs", Errc::unreachable, "its queue holds {} jobs {} already"},
    {Reason::plan_too_large, "PlanTooLarge", Errc::refused, "computing this result would take more than {} of memory"},
    {Reason::job_given_up, "JobGivenUp", Errc::unreachable,
     "workers died {} times while on this job, so it rests for an hour"},
    {Reason::dataset_dropped, "DatasetDropped", Errc::refused, "it dropped what it held of this dataset on {}"},
    {Reason::not_a_peer, "NotAPeer", Errc::refused,
     "copies are for this network's coprocessors, on a request that one has signed within {} seconds"},
    {Reason::not_held, "NotHeld", Errc::unreachable, "it does not hold {}"},
    {Reason::too_few_holders, "TooFewHolders", Errc::unreachable, "{}"},
    {Reason::not_confirmed, "NotConfirmed", Errc::refused,
     "{} is not yet {} blocks deep in the chain, so a reorganisation could still change its rules; try again then"},
    {Reason::spending_cap_reached, "SpendingCapReached", Errc::refused,
     "this takes {} queries, and {} has {} left for the day; nothing was sent"},
    {Reason::history_missing, "HistoryMissing", Errc::unreachable,
     "history is missing from the chain's node: {}. Use a node that keeps it"},
    {Reason::too_much_gas, "TooMuchGas", Errc::refused,
     "the transaction needs more gas than the chain or its node allows for one: {}"},
    {Reason::chain_unsupported, "ChainUnsupported", Errc::bad_input, "this chain cannot carry a network: {}"},
    {Reason::pad_refused, "PadRefused", Errc::refused, "the pad is refused: {}"},
    {Reason::roster_changed, "RosterChanged", Errc::refused,
     "the dataset's uploads are not from the roster that {} saw when uploading; {}"},
    {Reason::coordinator_unknown, "CoordinatorUnknown", Errc::refused,
     "the coordinator of {} is {}, {}. Anyone can take a name, so nothing was sent. Ask the real coordinator for its "
     "address, and pass that as --coordinator ADDRESS"},
    {Reason::answers_exact, "AnswersExact", Errc::refused,
     "small counts could be read exactly, and a few of those show whether a known person is in the dataset: {}. {}"},
    {Reason::rules_weaker, "RulesWeaker", Errc::refused,
     "these rules are weaker than those of {}: {}. Leave such options out to inherit its rules, or pass "
     "--allow-weaker"},
    {Reason::user_foreign, "UserForeign", Errc::refused,
     "this gateway serves only the user who started it; to let others in, start it with --token-file"},
    {Reason::starting, "Starting", Errc::unreachable, "it is starting, and loads its keys"},
    {Reason::not_a_member, "NotAMember", Errc::unreachable, "{}"},
    {Reason::other_epoch, "OtherEpoch", Errc::unreachable, "its node has the committee of epoch {}, and not of {}"},
    {Reason::plan_refused, "PlanRefused", Errc::refused, "{}"},
    {Reason::damaged, "Damaged", Errc::unreachable,
     "{} is damaged in its database, and must come from a peer or a backup"},
    {Reason::receipt_false, "ReceiptFalse", Errc::refused, "the receipt does not hold: {}"},
    {Reason::book_failed, "BookFailed", Errc::bad_input,
     "cannot use the book of paid questions, {}: {}. Nothing is paid for until that is mended, or `bioeth book clear` "
     "has emptied it"},

    {Reason::name_invalid, "BeaconNameInvalid", Errc::bad_input,
     "'{name}' cannot name a dataset: use 1 to 64 letters, digits, dots, dashes and underscores, starting with a "
     "letter or digit"},
    {Reason::name_taken, "BeaconNameTaken", Errc::bad_input, "there is already a dataset named '{name}'"},
    {Reason::dataset_unknown, "BeaconDatasetUnknown", Errc::bad_input,
     "there is no such dataset; see `bioeth dataset list`"},
    {Reason::bounds_invalid, "BeaconBoundsInvalid", Errc::bad_input,
     "--max-people must be at least 1, --max-contributors from 1 to 256, and --min-contributors no greater than that"},
    {Reason::noise_bound_invalid, "BeaconNoiseBoundInvalid", Errc::bad_input,
     "--noise must be a power of two from 2 up, not {noiseBound}"},
    {Reason::limits_invalid, "BeaconLimitsInvalid", Errc::bad_input,
     "a rate limit needs at least one query and one block"},
    {Reason::count_could_overflow, "BeaconCountCouldOverflow", Errc::bad_input,
     "an answer could reach {largestAnswer}, which overflows this tier's {countBits} bits; lower --max-people, "
     "--max-contributors or --noise"},
    {Reason::limits_weakened, "BeaconLimitsWeakened", Errc::refused,
     "limits can only be tightened; they are {queries} queries in {windowBlocks} blocks and {lifetimeQueries} in all, "
     "where 0 is no limit"},
    {Reason::already_superseded, "BeaconAlreadySuperseded", Errc::refused, "that dataset already has a newer version"},
    {Reason::version_open, "BeaconVersionOpen", Errc::refused,
     "the dataset's next version is open already; finalize it, or give it up with `bioeth dataset retire`"},
    {Reason::version_replaced, "BeaconVersionReplaced", Errc::refused,
     "a newer version answers in this one's place, and only one answers at a time"},
    {Reason::rules_weakened, "BeaconRulesWeakened", Errc::refused,
     "a next version cannot have a lower --floor, --noise or --min-contributors"},
    {Reason::hospital_left_out, "BeaconHospitalLeftOut", Errc::refused,
     "{account} has a table in the version before and none in this one, so with the standing tables the difference "
     "would "
     "show its counts. It must upload or withdraw, or else all others upload again"},
    {Reason::coordinator_not_agreed, "BeaconCoordinatorNotAgreed", Errc::refused,
     "the standing table of {account} was uploaded for another coordinator, so it must upload again"},
    {Reason::hospital_withdrew, "BeaconHospitalWithdrew", Errc::refused,
     "a hospital has withdrawn its table, so this version answers nobody; the coordinator can run `bioeth dataset "
     "revise`"},
    {Reason::nothing_to_withdraw, "BeaconNothingToWithdraw", Errc::refused, "{account} has no table in this dataset"},
    {Reason::not_coordinator, "BeaconNotCoordinator", Errc::refused,
     "only the dataset's coordinator may do this, and {account} is not"},
    {Reason::not_pending_coordinator, "BeaconNotPendingCoordinator", Errc::refused,
     "the dataset has not been offered to {account}"},
    {Reason::not_dataset_beacon, "BeaconNotDatasetBeacon", Errc::refused,
     "the contract {account} does not serve this dataset"},
    {Reason::dataset_retired, "BeaconDatasetRetired", Errc::refused, "the dataset is retired"},
    {Reason::roster_full, "BeaconRosterFull", Errc::refused, "the roster is full at {maxContributors} contributors"},
    {Reason::contributor_not_approved, "BeaconContributorNotApproved", Errc::refused,
     "{account} is not an approved contributor; the coordinator can run `bioeth dataset approve`"},
    {Reason::upload_dropped, "BeaconUploadDropped", Errc::refused,
     "the upload of {contributor} was withdrawn or replaced while it ran"},
    {Reason::too_few_contributors, "BeaconTooFewContributors", Errc::refused,
     "too few contributors: the dataset needs {required} complete uploads and has {complete}"},
    {Reason::grant_missing, "BeaconGrantMissing", Errc::refused,
     "{requester} has no grant for this dataset; the coordinator can run `bioeth dataset grant`"},
    {Reason::exact_open_access_unacknowledged, "BeaconExactOpenAccessUnacknowledged", Errc::refused,
     "the dataset has no noise, so open access would give everyone its exact counts; pass --allow-exact if you mean "
     "that"},
    {Reason::rate_limit_reached, "BeaconRateLimitReached", Errc::refused,
     "the quota of {requester} is spent; the rate limit admits its next query in block {nextFreeBlock}"},
    {Reason::lifetime_cap_reached, "BeaconLifetimeCapReached", Errc::refused,
     "the quota of {requester} is spent: it has had all {lifetimeQueries} queries of the lifetime cap"},
    {Reason::budget_spent, "BeaconBudgetSpent", Errc::refused,
     "the dataset's privacy budget is spent: it has answered all its {budget} queries, and nothing refills it"},
    {Reason::privacy_invalid, "BeaconPrivacyInvalid", Errc::bad_input,
     "the terms of differential privacy are out of range, or do not go with the dataset's rules"},
    {Reason::answer_handle_wrong, "BeaconAnswerHandleWrong", Errc::refused,
     "{answerHandle} is not this dataset's answer to the question"},
    {Reason::proof_missing, "BeaconProofMissing", Errc::refused, "an input came without its proof"},
    {Reason::signer_unknown, "BeaconSignerUnknown", Errc::refused,
     "the table's attestation is not a coprocessor's for this sender and dataset"},
    {Reason::too_few_signers, "BeaconTooFewSigners", Errc::refused,
     "{signers} coprocessors attested the table, and it takes {threshold}"},
    {Reason::query_not_stale, "BeaconQueryNotStale", Errc::refused,
     "query {queryId} is not stale until block {staleBlock}"},
    {Reason::query_not_open, "BeaconQueryNotOpen", Errc::refused, "query {queryId} is not open"},
    {Reason::invalid_signer, "InvalidSigner", Errc::refused,
     "the input's attestation is not a coprocessor's for this sender and contract"},
    {Reason::acl_not_allowed, "ACLNotAllowed", Errc::refused, "{account} may not use the ciphertext {handle}"},
    {Reason::hcu_transaction_limit_exceeded, "HCUTransactionLimitExceeded", Errc::refused,
     "the transaction does more encrypted work than the host contracts allow"},
    {Reason::hcu_transaction_depth_limit_exceeded, "HCUTransactionDepthLimitExceeded", Errc::refused,
     "the transaction's encrypted work is deeper than the host contracts allow"},
    {Reason::stage_wrong, "BeaconStageWrong", Errc::refused, "the dataset is {}"},
    {Reason::slots_undeclared, "BeaconSlotsUndeclared", Errc::refused,
     "the dataset's slots are not all declared; the coordinator can run the same `bioeth dataset create` again"},
});

}  // namespace

std::span<const ReasonEntry> reasons() {
    return kReasons;
}

const ReasonEntry& entry_of(Reason reason) {
    const auto* found = std::ranges::find(kReasons, reason, &ReasonEntry::reason);
    ensure(found != kReasons.end(), "every reason has an entry");
    return *found;
}

Reason reason_named(std::string_view name) {
    const auto* found = std::ranges::find(kReasons, name, &ReasonEntry::name);
    return found == kReasons.end() ? Reason::other : found->reason;
}

}  // namespace bioeth
