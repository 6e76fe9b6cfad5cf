#include "committee/plan.hpp"

#include <nlohmann/json.hpp>

#include "core/clock.hpp"
#include "core/progress.hpp"
#include "core/reason.hpp"

namespace bioeth::committee {
namespace {

constexpr std::string_view kPlanFormat = "bioeth-committee-plan-v1";

}  // namespace

Plan Plan::parse(ByteView stored) try {
    const auto document = Json::parse(stored.begin(), stored.end());
    const auto text = [&](const char* key) { return document.at(key).get<std::string>(); };
    if (text("format") != kPlanFormat)
        fail(Errc::bad_input, "this is not a plan from `bioeth committee plan`, or is one of a newer bioeth");
    Plan plan{.chain_id = chain::ChainId{document.at("chain").get<std::uint64_t>()},
              .council = chain::parse_address(text("council")),
              .key_set = Digest::parse(text("key_set")),
              .epoch = document.at("epoch"),
              .previous = Digest::parse(text("previous")),
              .nonce = document.at("nonce"),
              .expiry = document.at("expiry"),
              .tolerated = document.at("tolerated"),
              .quorum = document.at("quorum")};
    for (const auto& offer : document.at("key_parties")) plan.offers.push_back(Offer::from_json(offer));
    for (const auto& seat : document.at("coprocessors"))
        plan.coprocessors.push_back({chain::parse_address(seat.at("account").get<std::string>()), seat.at("urls")});
    plan.check();
    return plan;
} catch (const Json::exception&) {
    fail(Errc::bad_input, "this is not a plan from `bioeth committee plan`");
}

Bytes Plan::serialize() const {
    Json document{{"format", kPlanFormat},
                  {"chain", number_of(chain_id)},
                  {"council", checksummed(council)},
                  {"key_set", to_hex(key_set)},
                  {"epoch", epoch},
                  {"previous", to_hex(previous)},
                  {"nonce", nonce},
                  {"expiry", expiry},
                  {"tolerated", tolerated},
                  {"quorum", quorum}};
    for (const auto& offer : offers) document["key_parties"].push_back(offer.json());
    for (const auto& [account, urls] : coprocessors)
        document["coprocessors"].push_back({{"account", checksummed(account)}, {"urls", urls}});
    return to_bytes(bytes_of(document.dump(2) + "\n"));
}

void Plan::check() const {
    committee().check();
    for (const auto& offer : offers) offer.check(council_domain(chain_id, council), epoch);
}

protocol::Committee Plan::committee() const {
    protocol::Committee next{tolerated, {}, quorum, coprocessors};
    std::ranges::transform(offers, std::back_inserter(next.parties), &Offer::seat);
    return next;
}

Digest Plan::sealing_keys() const {
    Sha256 hash;
    for (const auto& offer : offers) hash.add_framed(offer.sealing_key);
    return hash.finish();
}

Digest Plan::id() const {
    const auto encoded =
        chain::abi_encode("((uint8,(address,address,string)[],uint8,(address,string)[]))", {committee().to_abi()});
    return typed_digest(council_domain(chain_id, council),
                        "Plan(bytes32 keySet,uint256 epoch,bytes32 previous,uint256 nonce,uint256 expiry,"
                        "bytes32 committee,bytes32 sealingKeys)",
                        {key_set, epoch, previous, nonce, expiry, keccak256(encoded), sealing_keys()});
}

Digest Plan::enactment(const std::vector<Digest>& shares) const {
    return typed_digest(council_domain(chain_id, council), "Enactment(bytes32 plan,bytes32[] shares)",
                        {id(), chain::AbiValue::list_of(shares)});
}

Digest Plan::cancellation() const {
    return typed_digest(council_domain(chain_id, council), "Cancellation(bytes32 plan)", {id()});
}

protocol::Epoch require_possible(const protocol::Deployment& chain, const Plan& plan) {
    const auto council = chain.council();
    if (plan.chain_id != chain.network.chain_id || plan.council != council.address() ||
        plan.key_set != chain.key_set_id())
        fail(Reason::plan_refused, "the plan is for another network");
    const auto id = plan.id();
    const auto record = council.plan(id);
    if (record.enacted != 0) fail(Reason::plan_refused, "the plan has been carried out already");
    if (record.cancelled != 0) fail(Reason::plan_refused, "the plan was cancelled");
    if (std::max(unix_time(), chain.rpc.recent_block().timestamp) > plan.expiry)
        fail(Reason::plan_refused, "the plan expired on " + describe_time(plan.expiry));
    auto current = chain.newest_epoch();
    if (current.number != plan.epoch || current.plan != plan.previous)
        fail(Reason::plan_refused, "the plan is for another committee than today's");
    const auto pending = council.pending();
    if (pending == id) return current;
    if (!pending.is_zero()) {
        fail(Reason::plan_refused,
             fmt::format("another plan is pending, {}; carry that out, cancel it, or let it expire", to_hex(pending)));
    }
    if (council.read("getNonces")["plan"].number() != plan.nonce)
        fail(Reason::plan_refused, "another plan was proposed since this one was made; make a new one");
    return current;
}

}  // namespace bioeth::committee
