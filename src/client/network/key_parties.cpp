#include "client/network/key_parties.hpp"

#include <ctime>

#include "core/clock.hpp"
#include "http/backoff.hpp"
#include "protocol/attestations.hpp"
#include "protocol/sealing.hpp"
#include "service/service_call.hpp"

namespace bioeth::client {

using namespace protocol;
using namespace std::chrono_literals;

KeyParties::KeyParties(const Deployment& deployment, fhe::Committee committee, std::string authority, Notify notify)
    : deployment_{deployment},
      committee_{std::move(committee)},
      authority_{std::move(authority)},
      notify_{std::move(notify)} {
    if (deployment_.network.key_parties.size() != committee_.parties()) {
        fail(Errc::bad_input, "the network file lists {} key parties, but the key is shared among {}",
             deployment_.network.key_parties.size(), committee_.parties());
    }
}

Bytes KeyParties::call(std::size_t party, const http::Call& call) const {
    const http::Endpoint service{fmt::format("key party {}", party + 1), deployment_.network.key_parties[party],
                                 authority_};
    return http::retried([&] { return service::call_service(service, service::naming_block(call, deployment_.rpc)); },
                         call.cancel);
}

void KeyParties::check_ready(const chain::Address& contract) const {
    const auto ask = [&](std::size_t party, const std::stop_token& stop) {
        return call(party,
                    {.path = fmt::format("{}?{}", kHealthRoute, contract.hex()), .patience = 15s, .cancel = stop});
    };
    const auto is_enough = [&](const auto& so_far) { return service::count_replies(so_far) >= needed(); };
    if (const auto outcomes = service::fan_out(committee_.parties(), ask, is_enough, 0s); !is_enough(outcomes)) {
        service::fail_for_lack(
            outcomes, needed(),
            fmt::format("an answer takes {} of the {} key parties:", needed(), committee_.parties()));
    }
}

__uint128_t KeyParties::decrypt(const chain::SigningKey& user, const chain::Address& contract,
                                const ResultRequest& released, AttestedResult result) const {
    const auto ciphertext = fhe::Squashed::parse(result.ciphertext);
    const SealingKey sealing_key;
    const DecryptPermit permit{sealing_key.public_key(), {contract}, unix_time(), 1};
    const DecryptRequest request{released,
                                 contract,
                                 user.address(),
                                 permit,
                                 user.sign(permit_digest(deployment_.network, permit)),
                                 std::move(result.ciphertext),
                                 std::move(result.signatures)};
    const auto body = request.encode();
    const auto signers = deployment_.key_party_signers();

    const auto ask = [&](std::size_t party, const std::stop_token& stop) {
        auto reply = DecryptReply::decode(
            call(party, {.method = "POST", .path = std::string{kDecryptRoute}, .body = body, .cancel = stop}));
        const auto signer =
            chain::recover_signer(share_attestation(deployment_.network, request, reply.sealed), reply.signature);
        if (party >= signers.size() || signer != signers[party])
            fail(Errc::unreachable, "key party {} did not sign its share", party + 1);
        return std::move(reply.sealed);
    };
    const auto try_combining = [&](const std::vector<service::Outcome>& outcomes) -> std::optional<fhe::Decrypted> {
        std::map<unsigned, Secret> partials;
        for (unsigned party = 0; party < outcomes.size(); ++party) {
            if (outcomes[party].reply) partials[party] = sealing_key.open(*outcomes[party].reply).value_or(Secret{});
        }
        try {
            return combine(ciphertext, committee_, partials);
        } catch (const Error& error) {
            if (error.code() != Errc::unreachable) throw;
            return std::nullopt;
        }
    };
    // The last party's reply is not needed for the answer, but without it a lying party cannot be identified.
    const auto outcomes = service::fan_out(
        committee_.parties(), ask, [&](const auto& so_far) { return try_combining(so_far).has_value(); }, 2s);
    const auto decrypted = try_combining(outcomes);
    if (!decrypted) {
        const auto replies = service::count_replies(outcomes);
        service::fail_for_lack(
            outcomes, needed(),
            replies < needed()
                ? fmt::format("an answer takes {} of the {} key parties:", needed(), committee_.parties())
                : fmt::format("the {} key parties that replied disagree, and too few are left to outvote a liar",
                              replies));
    }
    for (const auto& outcome : outcomes) {
        if (outcome.failure) notify_(fmt::format("warning: {}", outcome.failure->what()));
    }
    for (const auto liar : decrypted->liars)
        notify_(fmt::format("warning: key party {} gave a wrong share, and was outvoted", liar + 1));
    return decrypted->value;
}

}  // namespace bioeth::client
