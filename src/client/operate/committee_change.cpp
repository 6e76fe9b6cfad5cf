#include "client/operate/committee_change.hpp"

#include "client/dataset/holders.hpp"
#include "committee/parts.hpp"
#include "committee/probe.hpp"
#include "core/reason.hpp"
#include "http/backoff.hpp"
#include "service/service_call.hpp"

namespace bioeth::client {
namespace {

using committee::Letters;
using committee::Resharing;
namespace step = committee::step;

/// One committee's key parties, as the steps of a plan go on. One that fails a step is not asked again.
class Side {
public:
    /// `role` names them, as in "old key party".
    Side(const Session& session, const Resharing& resharing, protocol::Committee committee, std::string role,
         unsigned needed)
        : session_{session},
          resharing_{resharing},
          committee_{std::move(committee)},
          role_{std::move(role)},
          needed_{needed},
          failures_(committee_.size()) {}

    [[nodiscard]] Bytes ask(std::size_t party, std::string_view step, ByteView body,
                            const std::stop_token& stop = {}) const {
        const http::Endpoint service{name_of(party), committee_.parties[party].url, session_.authority()};
        const http::Call call{
            .method = "POST",
            .path = fmt::format("{}{}?{}", protocol::kChangeRoute, step, to_hex(resharing_.id)),
            .body = body,
            .patience = std::chrono::seconds{120},
            // A larger letter would have the next party refuse all that it is sent with.
            .reply_limit = step == step::kParts ? largest_parts(resharing_) : committee::kLargestLetter,
            .cancel = stop};
        return http::retried(
            [&] { return service::call_service(service, service::naming_block(call, session_.chain().rpc)); }, stop);
    }

    /// With `digest`, each reply must be the party's signature of it.
    [[nodiscard]] Letters ask_all(std::string_view step, ByteView body = {}, const std::optional<Digest>& digest = {}) {
        const auto ask_one = [&](std::size_t party, const std::stop_token& stop) {
            if (failures_[party]) throw Error{*failures_[party]};
            auto reply = ask(party, step, body, stop);
            if (digest && (reply.size() != sizeof(chain::Signature) ||
                           chain::recover_signer(*digest, chain::Signature::from(reply)) !=
                               committee_.parties[party].signing_key))
                fail(Errc::unreachable, "{} gave a signature that the council would not take", name_of(party));
            return reply;
        };
        const auto is_enough = [&](const auto& so_far) { return service::count_replies(so_far) >= needed_; };
        // The rest are waited for, since it takes them to outvote a liar.
        const auto outcomes = service::fan_out(committee_.size(), ask_one, is_enough, std::chrono::seconds{20});
        if (!is_enough(outcomes)) fail_for_lack(outcomes);
        Letters letters;
        for (const auto& [reply, failure] : outcomes) {
            if (failure && !failures_[letters.size()]) session_.notify()(fmt::format("warning: {}", failure->what()));
            failures_[letters.size()] = failure;
            letters.push_back(reply.value_or(Bytes{}));
        }
        return letters;
    }

    [[nodiscard]] chain::AbiValue signatures(std::string_view step, const Digest& digest, ByteView body = {}) {
        return chain::AbiValue::list_of(ask_all(step, body, digest));
    }

    [[nodiscard]] std::string name_of(std::size_t party) const {
        return fmt::format("{} {} ({})", role_, party + 1,
                           session_.home().label_of(committee_.parties.at(party).account));
    }

private:
    /// Names every party that is lacking, so that their operators can all be told at once.
    [[noreturn]] void fail_for_lack(const std::vector<service::Outcome>& outcomes) const {
        auto text = fmt::format("it takes {} of the {} key parties, and {} came through:", needed_, committee_.size(),
                                service::count_replies(outcomes));
        bool is_refused = false;
        for (const auto& outcome : outcomes) {
            if (!outcome.failure) continue;
            text += fmt::format("\n  {}", outcome.failure->what());
            is_refused = is_refused || outcome.failure->reason() == Reason::plan_refused;
        }
        if (is_refused) fail(Reason::plan_refused, text);
        throw Error{Errc::unreachable, text};
    }

    const Session& session_;
    const Resharing& resharing_;
    protocol::Committee committee_;
    std::string role_;
    unsigned needed_;
    std::vector<std::optional<Error>> failures_;
};

/// Ciphertexts exist only on coprocessors, so the next ones must have them before the present ones may go.
void wait_for_next_coprocessors(const Session& session, const Resharing& resharing) {
    const auto& next = resharing.new_committee;
    if (next.coprocessors == resharing.old_committee.coprocessors && next.quorum == resharing.old_committee.quorum)
        return;
    session.notify()("waiting until the next coprocessors hold every dataset");
    const auto incoming = session.coprocessors_of(next);
    for (const auto& dataset : list_datasets(session)) {
        if (dataset.stage < Stage::uploading || dataset.stage == Stage::retired || dataset.is_replaced() ||
            dataset.tier == nullptr)
            continue;
        // One that cannot answer today must not block the change that may mend it.
        const auto today = holders_of(session, dataset);
        if (today.can_answer() && !today.is_everyones_guest()) require_holders(session, incoming, dataset);
    }
}

/// Has each new party make its share, and gives their reports.
Letters hand_over_parts(const Session& session, const Resharing& resharing, Side& outgoing, const Side& incoming,
                        const Letters& contributions) {
    Letters reports;
    while (reports.size() < resharing.new_committee.size()) {
        const auto recipient = reports.size();
        const auto parts = outgoing.ask_all(step::kParts, Bytes{static_cast<std::uint8_t>(recipient)});
        auto [report, liars] = committee::decode_letters(
            incoming.ask(recipient, step::kShare, committee::encode_letters(contributions, parts)));
        if (report.size() != 1 || liars.size() != 1)
            fail(Errc::unreachable, "{} gave a malformed report", incoming.name_of(recipient));
        for (unsigned party = 0; party < resharing.old_committee.size(); ++party) {
            if (std::ranges::count(liars.front(), party) > 0)
                session.notify()(fmt::format("warning: {} says that {} sent a false part, and was outvoted",
                                             incoming.name_of(recipient), outgoing.name_of(party)));
        }
        reports.push_back(std::move(report.front()));
    }
    return reports;
}

}  // namespace

void carry_out(const Session& session, const committee::Plan& plan) {
    const auto council = session.chain().council();
    if (council.plan(plan.id()).enacted != 0) return session.notify()("the plan has been carried out already");
    const Resharing resharing{plan, require_possible(session.chain(), plan).committee};
    const auto& sender = session.sender();
    Side outgoing{session, resharing, resharing.old_committee, "old key party", resharing.old_committee.consent()};
    Side incoming{session, resharing, resharing.new_committee, "new key party", resharing.new_committee.size()};

    // This comes first, so that a plan whose parties are not ready keeps no other waiting.
    const auto contributions = incoming.ask_all(step::kContribution);
    if (council.pending() != resharing.id) {
        const auto approvals = outgoing.signatures(step::kApproval, resharing.id);
        session.notify()("proposing the plan to the council");
        sender.send(
            council.call("propose", {resharing.new_committee.to_abi(), plan.sealing_keys(), plan.expiry, approvals}));
    }
    wait_for_next_coprocessors(session, resharing);
    session.notify()("resharing the key");
    const auto probes = outgoing.ask_all(step::kProbe);
    const auto reports = hand_over_parts(session, resharing, outgoing, incoming, contributions);
    const auto shares = committee::proven_shares(resharing, probes, reports);
    const auto evidence = committee::encode_letters(probes, reports);
    const auto accepted = incoming.signatures(step::kAcceptance, plan.enactment(shares), evidence);
    const auto released = outgoing.signatures(step::kRelease, plan.enactment(shares), evidence);
    session.notify()("the new shares have the key; beginning their epoch");
    sender.send(council.call("enact", {chain::AbiValue::list_of(shares), released, accepted}));
}

void cancel(const Session& session, const committee::Plan& plan) {
    const Resharing resharing{plan, require_possible(session.chain(), plan).committee};
    Side parties{session, resharing, resharing.old_committee, "key party", resharing.old_committee.consent()};
    const auto signatures = parties.signatures(step::kCancellation, plan.cancellation());
    session.sender().send(session.chain().council().call("cancel", {signatures}));
}

std::vector<chain::Call> calls_for_owner(const protocol::Deployment& chain) {
    const auto committee = chain.newest_epoch().committee;
    const auto define = [&](const std::string& name, const chain::Address& verifier, const protocol::Quorum& quorum) {
        return chain::Contract{chain.rpc, name, verifier}.call(
            "defineNewContext", {chain::AbiValue::list_of(quorum.signers), quorum.threshold});
    };
    const auto& contracts = chain.network.contracts;
    std::vector<chain::Call> calls;
    if (chain.key_party_signers() != committee.party_accounts())
        calls.push_back(
            define("KMSVerifier", contracts.kms_verifier, {committee.party_accounts(), committee.needed()}));
    if (chain.coprocessor_quorum() != committee.coprocessor_quorum())
        calls.push_back(define("InputVerifier", contracts.input_verifier, committee.coprocessor_quorum()));
    return calls;
}

}  // namespace bioeth::client
