#include "kms/key_party.hpp"

#include <nlohmann/json.hpp>

#include "core/clock.hpp"
#include "core/reason.hpp"
#include "protocol/attestations.hpp"
#include "protocol/sealing.hpp"

namespace bioeth::kms {
namespace {

using namespace protocol;

constexpr std::uint64_t kSecondsPerDay = 86'400;
constexpr std::uint64_t kLongestPermitDays = 365;

fhe::KeyShare checked_share(const Deployment& deployment, const chain::Address& signer, const KeyFolder& keys,
                            Secret share) {
    deployment.check_chain();
    const auto committee = keys.manifest_of(deployment.key_set_id()).committee;
    const auto signers = deployment.key_party_signers();
    const auto party = static_cast<unsigned>(std::ranges::find(signers, signer) - signers.begin());
    if (party == signers.size()) fail(Errc::bad_input, "{} is not a key party of this network", checksummed(signer));
    if (party >= committee.parties() || sha256(share.expose()) != committee.shares[party]) {
        fail(Errc::bad_input, "the key share is damaged, or is not that of party {}", party + 1);
    }
    return {std::move(share), {committee.parties(), committee.tolerated}, party};
}

}  // namespace

KeyParty::KeyParty(Network network, chain::SigningKey signer, const KeyFolder& keys, Secret share,
                   std::set<chain::Address> named_contracts)
    : deployment_{std::move(network)},
      contracts_{deployment_.network, std::move(named_contracts)},
      signer_{std::move(signer)},
      share_{checked_share(deployment_, signer_.address(), keys, std::move(share))} {}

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

DecryptReply KeyParty::decrypt(const DecryptRequest& request) const {
    const auto ciphertext = fhe::Squashed::parse(request.ciphertext);
    check_permit(request);
    contracts_.require(request.contract);
    check_access(request);
    const auto attested = result_attestation(deployment_.network, request.result.handle, request.ciphertext);
    if (!deployment_.coprocessor_quorum().is_met(attested, request.coprocessor_signatures)) {
        fail(Reason::no_quorum);
    }
    auto sealed = seal(share_.partial_decryption(ciphertext), request.permit.public_key);
    const auto signature = signer_.sign(share_attestation(deployment_.network, request, sealed));
    return {std::move(sealed), signature};
}

service::Service KeyParty::service() const {
    // A result of 256 bits has 4.2 MB.
    constexpr std::size_t kLargestRequest = 5'000'000;
    return {.routes = {{"POST", kDecryptRoute,
                        [this](const http::Request& request) {
                            return decrypt(DecryptRequest::decode(bytes_of(request.body))).encode();
                        },
                        [](const http::Request&) { return kLargestRequest; }}},
            .check_health = [this] { (void)deployment_.rpc.block_number(); },
            .contracts = contracts_,
            .status =
                [this] {
                    return Json{{"signer", checksummed(signer_.address())}, {"block", deployment_.confirmed_block()}};
                },
            .require_block = [this](std::uint64_t block) { deployment_.rpc.require_block(block); }};
}

}  // namespace bioeth::kms
