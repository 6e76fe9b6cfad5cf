#include "client/network/key_parties.hpp"

#include <nlohmann/json.hpp>

#include "core/clock.hpp"
#include "core/json.hpp"
#include "core/reason.hpp"
#include "http/backoff.hpp"
#include "protocol/attestations.hpp"
#include "protocol/sealing.hpp"
#include "service/service_call.hpp"

namespace bioeth::client {

using namespace protocol;
using namespace std::chrono_literals;

void check_party_health(const Epoch& epoch, std::size_t party, ByteView health) {
    const auto said = Json::parse(health.begin(), health.end(), nullptr, false);
    const auto number = said.contains("epoch") ? said["epoch"] : Json{};
    if (number.is_number_unsigned() && number != epoch.number) {
        const auto cause = error_for(Reason::other_epoch, number.get<std::uint64_t>(), epoch.number);
        throw cause.reworded(fmt::format("key party {}: {}", party + 1, cause.what()));
    }
    if (!said.contains("signer") || said["signer"] != checksummed(epoch.committee.parties.at(party).signing_key))
        fail(Reason::not_a_member, fmt::format("key party {}: the service at its URL is not that party's", party + 1));
}

Bytes KeyParties::call(std::size_t party, const http::Call& call) const {
    const http::Endpoint service{fmt::format("key party {}", party + 1), epoch_.committee.parties[party].url,
                                 deployment_.network.authority_file};
    return http::retried([&] { return service::call_service(service, service::naming_block(call, deployment_.rpc)); },
                         call.cancel);
}

void KeyParties::fail_for_lack(const std::vector<service::Outcome>& outcomes) const {
    const auto needed = epoch_.committee.needed();
    const auto replies = service::count_replies(outcomes);
    try {
        service::fail_for_lack(
            outcomes, needed,
            replies < needed
                ? fmt::format("an answer takes {} of the {} key parties:", needed, sharing_.parties())
                : fmt::format("the {} key parties that replied disagree, and too few are left to outvote a liar",
                              replies));
    } catch (const Error& error) {
        const auto is_in_other_epoch = [](const service::Outcome& one) {
            return one.failure && one.failure->reason() == Reason::other_epoch;
        };
        if (error.code() != Errc::unreachable || std::ranges::none_of(outcomes, is_in_other_epoch)) throw;
        throw Error{error.code(), error.what(), Reason::other_epoch};
    }
}

bool KeyParties::is_pad_reply_of(unsigned party, const Digest& id, ByteView encoded) const try {
    const auto reply = PadReply::decode(encoded);
    return reply.pieces.size() == sharing_.pieces_of(party).size() &&
           chain::recover_signer(pad_attestation(deployment_.network, id, reply.pieces), reply.signature) ==
               epoch_.committee.parties[party].signing_key;
} catch (const Error&) {
    return false;
}

void KeyParties::check_ready(const chain::Address& contract) const {
    const auto ask = [&](std::size_t party, const std::stop_token& stop) {
        auto health =
            call(party, {.path = fmt::format("{}?{}", kHealthRoute, contract.hex()), .patience = 15s, .cancel = stop});
        check_party_health(epoch_, party, health);
        return health;
    };
    const auto is_enough = [&](const auto& so_far) {
        return service::count_replies(so_far) >= epoch_.committee.needed();
    };
    if (const auto outcomes = service::fan_out(sharing_.parties(), ask, is_enough, 0s); !is_enough(outcomes))
        fail_for_lack(outcomes);
}

Pad KeyParties::pad(PadTerms terms, const Digest& key_set, const fhe::PublicKey& key) const {
    terms.epoch = epoch_.number;
    PadAssembly assembly{terms, sharing_, key};
    const auto id = assembly.request().terms.id(deployment_.network, key_set);
    const auto body = assembly.request().encode();
    std::mutex noting;
    std::set<unsigned> liars;
    const auto ask = [&](std::size_t party, const std::stop_token& stop) {
        auto encoded = call(party, {.method = "POST", .path = std::string{kPadsRoute}, .body = body, .cancel = stop});
        if (is_pad_reply_of(static_cast<unsigned>(party), id, encoded)) return encoded;
        const std::lock_guard lock{noting};
        liars.insert(static_cast<unsigned>(party));
        fail(Errc::unreachable, "key party {} did not sign its part of the pad", party + 1);
    };
    const auto try_assembling = [&](const std::vector<service::Outcome>& outcomes) {
        std::map<unsigned, PadReply> replies;
        for (unsigned party = 0; party < outcomes.size(); ++party) {
            if (outcomes[party].reply) replies[party] = PadReply::decode(*outcomes[party].reply);
        }
        const std::lock_guard lock{noting};
        return replies.size() < epoch_.committee.needed() ? std::nullopt : assembly.assemble(id, replies, liars);
    };

    // As in decrypting, the last reply only serves to name a liar. One that is down is named there.
    const auto outcomes = service::fan_out(
        sharing_.parties(), ask, [&](const auto& so_far) { return try_assembling(so_far).has_value(); }, 200ms);
    auto pad = try_assembling(outcomes);
    if (!pad) fail_for_lack(outcomes);
    for (const auto liar : liars)
        notify_(fmt::format("warning: key party {} gave a wrong part of a pad, and was outvoted", liar + 1));
    return std::move(*pad);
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
    const auto path = fmt::format("{}?{}", kDecryptRoute, epoch_.number);

    const auto ask = [&](std::size_t party, const std::stop_token& stop) {
        auto reply = DecryptReply::decode(call(party, {.method = "POST", .path = path, .body = body, .cancel = stop}));
        const auto signer =
            chain::recover_signer(share_attestation(deployment_.network, request, reply.sealed), reply.signature);
        // A signing key serves in one epoch, so pieces of two epochs never mix.
        if (signer != epoch_.committee.parties[party].signing_key)
            fail(Errc::unreachable, "key party {} did not sign its share", party + 1);
        return std::move(reply.sealed);
    };
    const auto try_combining = [&](const std::vector<service::Outcome>& outcomes) -> std::optional<fhe::Decrypted> {
        std::map<unsigned, Secret> partials;
        for (unsigned party = 0; party < outcomes.size(); ++party) {
            if (outcomes[party].reply) partials[party] = sealing_key.open(*outcomes[party].reply).value_or(Secret{});
        }
        try {
            return combine(ciphertext, sharing_, partials);
        } catch (const Error& error) {
            if (error.code() != Errc::unreachable) throw;
            return std::nullopt;
        }
    };
    // The last party's reply is not needed for the answer, but without it a lying party cannot be identified.
    const auto outcomes = service::fan_out(
        sharing_.parties(), ask, [&](const auto& so_far) { return try_combining(so_far).has_value(); }, 2s);
    const auto decrypted = try_combining(outcomes);
    if (!decrypted) fail_for_lack(outcomes);
    for (const auto& outcome : outcomes) {
        if (outcome.failure) notify_(fmt::format("warning: {}", outcome.failure->what()));
    }
    for (const auto liar : decrypted->liars)
        notify_(fmt::format("warning: key party {} gave a wrong share, and was outvoted", liar + 1));
    return decrypted->value;
}

}  // namespace bioeth::client
