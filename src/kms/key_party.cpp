#include "kms/key_party.hpp"

#include <nlohmann/json.hpp>

#include "core/clock.hpp"
#include "core/log.hpp"
#include "core/number.hpp"
#include "core/reason.hpp"
#include "kms/pin.hpp"
#include "protocol/attestations.hpp"
#include "protocol/sealing.hpp"

namespace bioeth::kms {
namespace {

using namespace protocol;

constexpr std::uint64_t kSecondsPerDay = 86'400;
constexpr std::uint64_t kLongestPermitDays = 365;

std::uint64_t epoch_in(const http::Request& request) {
    const auto epoch = request.query.empty() ? 1 : parse_digits(request.query);
    if (!epoch) fail(Errc::bad_input, "the query is not the number of an epoch");
    return *epoch;
}

}  // namespace

KeyParty::KeyParty(Network network, chain::SigningKey account, const KeyFolder& keys, KeyPartyOptions options)
    : deployment_{std::move(network)},
      contracts_{deployment_.network, std::move(options.named_contracts)},
      account_{std::move(account)},
      key_set_{deployment_.checked_key_set_id()},
      manifest_{keys.manifest_of(key_set_)},
      changes_{options.home, account_.address()},
      shares_{deployment_, account_, changes_, options.share_file,
              deployment_.network.contracts.council.is_zero() ? confirmed_epoch() : deployment_.newest_epoch()},
      // Manifests have had signing keys for as long as shares have had every secret.
      desk_{deployment_, account_.address(), changes_, shares_,
            manifest_.committee.signing_keys.empty() ? fhe::kShortPieceBytes : fhe::kPieceBytes},
      pads_{deployment_.network, key_set_, fhe::PublicKey{keys.read(manifest_.keys.public_key)},
            [this](std::uint64_t epoch) { return require_seat(require_epoch(epoch)); }} {
    if (!deployment_.network.contracts.council.is_zero()) return;
    if (!pinned_coprocessors(options.home)) pin_coprocessors(options.home, deployment_.coprocessor_quorum());
    pinned_ = pinned_coprocessors(options.home);
}

Epoch KeyParty::confirmed_epoch() const {
    // A council could have it wipe its share, so it follows none but the one that its operator has joined.
    if (!deployment_.network.contracts.council.is_zero()) return deployment_.confirmed_epoch();
    return with_founding_shares(deployment_.epoch_in_file(), manifest_.committee);
}

Epoch KeyParty::require_epoch(std::uint64_t number) const {
    auto epoch = confirmed_epoch();
    if (epoch.number != number) fail(Reason::other_epoch, epoch.number, number);
    return epoch;
}

std::shared_ptr<const Seat> KeyParty::require_seat(const Epoch& epoch) {
    auto seat = shares_.seat_in(epoch);
    // With no council, the host contracts' owner can give its seat to another account.
    if (!seat || (pinned_ && epoch.committee.place_of(account_.address()) != seat->party))
        fail(Reason::not_a_member, fmt::format("it is not a key party in epoch {}, or lacks its share", epoch.number));
    if (pinned_ && *pinned_ != epoch.committee.coprocessor_quorum()) {
        fail(Reason::not_a_member,
             "the chain's coprocessors are not those that its operator approved, who may join again with --trust");
    }
    return seat;
}

void KeyParty::check_permit(const DecryptRequest& request) const {
    const auto& permit = request.permit;
    if (chain::recover_signer(permit_digest(deployment_.network, permit), request.user_signature) != request.user) {
        fail(Reason::bad_signature, "decryption request", checksummed(request.user));
    }
    const auto now = unix_time();
    if (permit.duration_days > kLongestPermitDays) {
        fail(Reason::permit_too_long, kLongestPermitDays);
    }
    if (permit.start_timestamp > now + kClockSkewSeconds) {
        fail(Reason::permit_not_yet_valid);
    }
    if (permit.start_timestamp + permit.duration_days * kSecondsPerDay <= now) {
        fail(Reason::permit_expired);
    }
    if (request.contract == request.user || std::ranges::count(permit.contracts, request.contract) == 0) {
        fail(Reason::contract_not_in_permit, checksummed(request.contract));
    }
}

void KeyParty::check_access(const DecryptRequest& request) const {
    const auto block = deployment_.confirmed_block();
    for (const auto& account : {request.user, request.contract}) {
        if (deployment_.acl.read("persistAllowed", {request.result.handle, account}, block).flag()) continue;
        if (block < request.result.block) fail(Reason::behind);
        fail(Reason::not_allowed, checksummed(account));
    }
}

DecryptReply KeyParty::decrypt(const DecryptRequest& request, std::uint64_t epoch_number) {
    const auto ciphertext = fhe::Squashed::parse(request.ciphertext);
    check_permit(request);
    contracts_.require(request.contract);
    check_access(request);
    const auto epoch = require_epoch(epoch_number);
    const auto seat = require_seat(epoch);
    const auto attested = result_attestation(deployment_.network, request.result.handle, request.ciphertext);
    if (!epoch.committee.coprocessor_quorum().is_met(attested, request.coprocessor_signatures)) fail(Reason::no_quorum);
    auto sealed = seal(seat->share.partial_decryption(ciphertext), request.permit.public_key);
    const auto signature = seat->key.sign(share_attestation(deployment_.network, request, sealed));
    log_line(fmt::format("decrypted {} for {}, from the contract {}, in epoch {}", request.result.handle.hex(),
                         checksummed(request.user), checksummed(request.contract), epoch.number));
    return {std::move(sealed), signature};
}

service::Route KeyParty::pad_route() {
    constexpr std::size_t kLargestPadRequest = 2048;
    const auto serve = [this](const http::Request& request) {
        const auto wanted = PadRequest::decode(bytes_of(request.body));
        contracts_.require(wanted.terms.contract);
        return pads_.make(wanted, request.peer).encode();
    };
    return {"POST", kPadsRoute, serve, [this](const http::Request& request) {
                pads_.admit(request.peer);
                return kLargestPadRequest;
            }};
}

Json KeyParty::status() const {
    Json said{{"signer", checksummed(account_.address())}, {"block", deployment_.confirmed_block()}};
    if (const auto trouble = shares_.trouble()) said["warning"] = *trouble;
    return said;
}

service::Service KeyParty::service() {
    // A result of 256 bits has 4.2 MB.
    constexpr std::size_t kLargestRequest = 5'000'000;
    const auto serve = [this](const http::Request& request) {
        return decrypt(DecryptRequest::decode(bytes_of(request.body)), epoch_in(request)).encode();
    };
    const auto is_member = [this](const Epoch&) {
        try {
            return require_seat(confirmed_epoch()) != nullptr;
        } catch (const Error& error) {
            if (error.reason() != Reason::not_a_member) throw;
            return false;
        }
    };
    return {.routes = {{"POST", kDecryptRoute, serve, [](const http::Request&) { return kLargestRequest; }},
                       pad_route(),
                       desk_.route()},
            .check_health =
                [this] {
                    const auto epoch = confirmed_epoch();
                    return Json{{"signer", checksummed(require_seat(epoch)->key.address())}, {"epoch", epoch.number}};
                },
            .contracts = contracts_,
            .status = std::bind_front(&KeyParty::status, this),
            .gauges = [this, is_member] { return service::chain_gauges(deployment_, is_member); },
            .require_block = [this](std::uint64_t block) { deployment_.rpc.require_block(block); }};
}

}  // namespace bioeth::kms
