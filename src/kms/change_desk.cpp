#include "kms/change_desk.hpp"

#include "committee/parts.hpp"
#include "committee/piece_keys.hpp"
#include "committee/probe.hpp"
#include "core/log.hpp"
#include "core/reason.hpp"

namespace bioeth::kms {
namespace {

using namespace committee;

/// Twenty parties' probes and reports, with room for their framing.
constexpr std::size_t kLargestLetters = 21 * kLargestLetter;

std::string_view step_of(const http::Request& request) {
    return std::string_view{request.path}.substr(protocol::kChangeRoute.size());
}

std::vector<Digest> shares_proven_by(const Resharing& resharing, ByteView body) {
    const auto [probes, reports] = decode_letters(body);
    return proven_shares(resharing, probes, reports);
}

}  // namespace

service::Route ChangeDesk::route() {
    const auto serve = [this](const http::Request& request) {
        const std::lock_guard lock{working_};
        const auto body = request.spooled ? read_file(request.spooled->path()) : to_bytes(bytes_of(request.body));
        return take_step(step_of(request), Digest::parse(request.query), body);
    };
    return {.method = "POST",
            .path = protocol::kChangeRoute,
            .serve = serve,
            .body_limit = std::bind_front(&ChangeDesk::body_limit, this),
            .spools = true};
}

std::size_t ChangeDesk::body_limit(const http::Request& request) const {
    if (step_of(request) != step::kShare) return kLargestLetters;
    auto plan = changes_.approved(Digest::parse(request.query));
    const auto current = deployment_.council().epoch(plan.epoch).committee;
    return kLargestLetters + current.size() * largest_parts({std::move(plan), current});
}

void ChangeDesk::require_held(const Digest& id) const {
    const auto council = deployment_.council();
    if (council.pending() != id) fail(Reason::plan_refused, "the council does not hold this plan");
    if (council.pending(deployment_.confirmed_block()) != id) fail(Reason::behind);
}

std::shared_ptr<const Seat> ChangeDesk::old_seat(const protocol::Epoch& epoch) {
    auto seat = shares_.seat_in(epoch);
    if (!seat) fail(Reason::not_a_member, fmt::format("it has no share of epoch {}", epoch.number));
    return seat;
}

unsigned ChangeDesk::new_place(const Resharing& resharing) const {
    const auto place = resharing.new_committee.place_of(account_);
    if (!place)
        fail(Reason::plan_refused, fmt::format("the plan has no seat for its account, {}", checksummed(account_)));
    return *place;
}

Bytes ChangeDesk::take_step(std::string_view step, const Digest& id, ByteView body) {
    const auto plan = step == step::kCancellation ? changes_.withdrawn(id) : changes_.approved(id);
    const auto epoch = require_possible(deployment_, plan);
    const Resharing resharing{plan, epoch.committee};
    if (step == step::kContribution) return contribute(resharing, new_place(resharing), changes_.offer_in(id));
    if (step == step::kApproval) return to_bytes(old_seat(epoch)->key.sign(id));
    if (step == step::kCancellation) return to_bytes(old_seat(epoch)->key.sign(plan.cancellation()));

    // A cheat lacks only one piece, so this party's own operator is not enough: n - t must have approved.
    require_held(id);
    if (step == step::kShare) return take_share(resharing, body);
    if (step == step::kAcceptance) return accept(resharing, body);
    const auto seat = old_seat(epoch);
    if (step == step::kProbe) return probe_with(resharing, seat->share, seat->key);
    if (step == step::kRelease) return to_bytes(seat->key.sign(plan.enactment(shares_proven_by(resharing, body))));
    if (step != step::kParts || body.size() != 1 || body[0] >= resharing.new_committee.size())
        fail(Errc::bad_input, "a resharing has no such step");
    const unsigned recipient = body[0];
    log_line(fmt::format("sealed its parts for {} under the plan {}",
                         checksummed(resharing.new_committee.parties[recipient].account), to_hex(id)));
    return seal_parts(resharing, seat->party, seat->key, recipient,
                      parts_for(resharing, seat->party, seat->share, recipient));
}

Bytes ChangeDesk::take_share(const Resharing& resharing, ByteView body) {
    const auto place = new_place(resharing);
    const auto own = changes_.offer_in(resharing.id);
    const auto path = changes_.share_of(resharing.id);
    Bytes liars;
    // It may have signed for the share that it has, so no later request changes that.
    if (!fs::exists(path)) {
        const auto [contributions, parts] = decode_letters(body);
        const auto made = make_share(resharing, place, own, contributions, parts, piece_bytes_);
        for (const auto liar : made.liars) {
            liars.push_back(static_cast<std::uint8_t>(liar));
            log_line(fmt::format("old key party {} sent a false part, and was outvoted", liar + 1));
        }
        shares_.keep(resharing.id, made.share);
        log_line(fmt::format("has a share for the plan {}", to_hex(resharing.id)));
    }
    Secret stored{read_file(path)};
    const auto digest = sha256(stored.expose());
    const fhe::KeyShare share{std::move(stored), resharing.new_sharing, place, resharing.plan.epoch + 1};
    return encode_letters({report_on(resharing, share, digest, own.signing_key())}, {liars});
}

Bytes ChangeDesk::accept(const Resharing& resharing, ByteView body) const {
    const auto shares = shares_proven_by(resharing, body);
    const auto path = changes_.share_of(resharing.id);
    if (!fs::exists(path) || shares[new_place(resharing)] != sha256(Secret{read_file(path)}.expose()))
        fail(Reason::plan_refused, "it does not have the share that it is to sign for");
    return to_bytes(changes_.offer_in(resharing.id).signing_key().sign(resharing.plan.enactment(shares)));
}

}  // namespace bioeth::kms
