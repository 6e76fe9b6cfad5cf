#include "client/publish/coordinator.hpp"

#include "client/dataset/promise.hpp"
#include "client/dataset/protection.hpp"
#include "core/text.hpp"
#include "protocol/refusals.hpp"
#include "protocol/routes.hpp"

namespace bioeth::client {
namespace {

using chain::AbiValue;
using protocol::DatasetId;

void check_numbers(const NewDataset& wanted) {
    const auto& rules = wanted.rules;
    for (const auto& [option, value] : std::map<std::string_view, std::uint64_t>{
             {"--max-people", rules.max_people},
             {"--max-contributors", rules.max_contributors},
             {"--min-contributors", rules.min_contributors},
             {"--noise", rules.noise_bound},
             {"--floor", rules.floor},
             {"--rate-limit", std::max(wanted.limits.queries, wanted.limits.window_blocks)},
             {"--lifetime-cap", wanted.limits.lifetime_queries}}) {
        if (value > UINT32_MAX) fail(Errc::bad_input, "{} can be at most {}", option, UINT32_MAX);
    }
    if (rules.max_contributors > 0 && rules.min_contributors > rules.max_contributors) {
        throw error_for(Reason::bounds_invalid)
            .reworded(fmt::format(
                "--min-contributors is {}, and must be no greater than --max-contributors, which is {}; set both",
                rules.min_contributors, rules.max_contributors));
    }
    const auto largest = Sizing::of(wanted.panel, rules).largest_count();
    if (largest > 0 && rules.floor > largest) {
        fail(Errc::bad_input,
             "--floor {} is larger than any count: with these --max-people and --max-contributors, no answer is above "
             "{}",
             rules.floor, largest);
    }
}

void check_privacy(const protocol::Beacon& beacon, const NewDataset& wanted) {
    const auto& rules = wanted.rules;
    if (!rules.privacy) return;
    if (!wanted.tier.facts.beacon.has(protocol::Feature::privacy))
        fail(Errc::bad_input, "--epsilon is for the packed tier, with --dict, and not for {}", wanted.tier.facts.name);
    if (!beacon.kind.has(protocol::Feature::privacy))
        fail(Reason::needs_upgrade, "--epsilon needs a budget on chain, and this network lacks the contract for it");
    if (rules.noise_bound != 0) fail(Errc::bad_input, "--noise does not go with --epsilon, which brings its own");
    if (rules.privacy->honest > std::min(std::max<std::uint64_t>(rules.min_contributors, 1), rules.max_contributors))
        fail(Errc::bad_input, "--honest is more than the hospitals that the dataset is sure to have");
    if (rules.floor + rules.privacy->offset(rules.max_contributors) > UINT32_MAX)
        fail(Errc::bad_input, "--floor is larger than any count");
}

Policy policy_superseded(const Session& session, const Dataset& old) {
    try {
        return policy_of(old, panel_of(session, old));
    } catch (const Error& error) {
        // Coprocessors drop a retired dataset's panel. Its rules then count in full.
        if (old.stage != Stage::retired || error.code() == Errc::internal) throw;
        return {old.rules, old.limits, {tier_of(old).facts.noise, false, false}};
    }
}

Policy policy_wanted(const NewDataset& wanted) {
    return {wanted.rules, wanted.limits, AnswerShape::of(wanted.tier.facts, wanted.panel)};
}

void check_policy(const NewDataset& wanted, const std::vector<std::string>& weaker) {
    if (!weaker.empty() && wanted.name.empty()) {
        throw error_for(Reason::rules_weakened)
            .reworded(
                fmt::format("a next version's rules can only tighten, and these are weaker than those of {}: {}. For "
                            "weaker ones, see --supersedes in `bioeth dataset create`",
                            wanted.supersedes.value().label(), join(weaker, "; ")));
    }
    if (!weaker.empty() && !wanted.allow_weaker)
        fail(Reason::rules_weaker, wanted.supersedes.value().name, join(weaker, "; "));
    if (!wanted.allow_exact)
        require_protection(wanted.rules, policy_wanted(wanted).shape, wanted.tier.facts.has_genotypes);
}

/// The dataset whose queries count together with the new one's. A next version's spent quota stays spent.
std::optional<Dataset> quota_peer(const Session& session, const NewDataset& wanted, bool is_weaker) {
    const auto& base = wanted.supersedes;
    const auto& peer = wanted.shares_quota_with;
    if (!base || !session.chain().registries.has_versions()) return peer;
    // The registry itself deducts what was spent on released contracts.
    if (base->version.is_earlier && (!peer || peer->quota_group == base->quota_group)) return std::nullopt;
    return peer || is_weaker ? peer : base;
}

/// Queries count together only within one registry.
const protocol::Beacon& beacon_for(const Session& session, const NewDataset& wanted,
                                   const std::optional<Dataset>& peer) {
    const auto& contract = wanted.tier.facts.beacon.contract;
    const auto& newest = session.chain().beacon(contract);
    if (!peer || !peer->version.is_earlier || !newest.kind.has(protocol::Feature::versions)) return newest;
    for (const auto& [address, beacon] : session.chain().beacons) {
        if (beacon.kind.contract != contract || beacon.kind.has(protocol::Feature::versions) || wanted.supersedes)
            continue;
        session.notify()(
            fmt::format("to count its queries with those of {}, it is on the same older contracts, which "
                        "carry no upload into a next version",
                        peer->name));
        return beacon;
    }
    fail(Errc::bad_input, "{} is on older contracts, which cannot count this dataset's queries; revise it first",
         peer->name);
}

/// For a version with a policy of its own.
void copy_access(const Session& session, const Dataset& from, const Dataset& to) {
    const auto& registry = registry_of(session, to);
    for (const auto& account : grants_of(session, from)) {
        if (!registry.read("isGranted", {to.id, account}).flag())
            session.sender().send(registry.call("grantQueryAccess", {to.id, account}));
    }
    if (from.open_access && !to.open_access) session.sender().send(registry.call("setOpenAccess", {to.id, true, true}));
}

/// Privacy is recorded only with the storage.
bool has_rules(const Dataset& dataset, Rules rules) {
    if (dataset.stage == Stage::registered) rules.privacy.reset();
    return dataset.rules == rules;
}

std::optional<Dataset> open_after(const Session& session, const Dataset& base) {
    auto newest = read_dataset(session, read_dataset(session, base.id).version.newest);
    return newest.stage < Stage::finalized && newest.id != base.id ? std::optional{newest} : std::nullopt;
}

/// A line has one open version. One that nobody has uploaded to can make way for another name.
std::optional<Dataset> rival_of(const Session& session, const NewDataset& wanted) {
    auto open = wanted.supersedes ? open_after(session, *wanted.supersedes) : std::nullopt;
    const bool is_empty = open && open->coordinator == session.address() &&
                          std::ranges::count(sources_of(session, *open), open->id, &protocol::Source::origin) == 0;
    return is_empty ? open : std::nullopt;
}

std::optional<Dataset> existing(const Session& session, const NewDataset& wanted) try {
    if (wanted.name.empty()) return open_after(session, wanted.supersedes.value());
    return read_dataset(session, protocol::dataset_id(wanted.name));
} catch (const Error& error) {
    if (error.reason() != Reason::dataset_unknown) throw;
    return std::nullopt;
}

DatasetId id_of(const std::optional<Dataset>& dataset) {
    return dataset ? dataset->id : DatasetId{};
}

bool has_quota_as_wanted(const Dataset& dataset, const NewDataset& wanted, const std::optional<Dataset>& peer) {
    return dataset.quota_group == (peer ? peer->quota_group : dataset.id) &&
           (dataset.limits == wanted.limits || (peer && wanted.limits == Limits{}));
}

}  // namespace

Dataset create_dataset(const Session& session, const NewDataset& wanted) {
    check_numbers(wanted);
    const auto& tier = wanted.tier;
    const auto& base = wanted.supersedes;
    if (wanted.name.empty() && !session.chain().registries.has_versions())
        fail(Reason::needs_upgrade, "versions need a registry that this network lacks");
    const auto weaker =
        base ? weakenings(policy_superseded(session, *base), policy_wanted(wanted)) : std::vector<std::string>{};
    const bool is_revision = wanted.name.empty();
    const auto peer = quota_peer(session, wanted, !weaker.empty());
    const auto& beacon = beacon_for(session, wanted, peer);
    if (!tier.works_on(beacon))
        fail(Errc::bad_input, "this network's {} is newer than this program; upgrade bioeth", beacon.kind.contract);
    check_privacy(beacon, wanted);
    const auto& rules = wanted.rules;
    ensure(tier.facts.needs_dictionary == wanted.panel.dictionary.has_value(), "a panel suits its tier");
    const auto dictionary = wanted.panel.dictionary ? wanted.panel.dictionary->bytes() : ByteView{};
    if (dictionary.size() > protocol::kLargestFile)
        fail(Errc::bad_input, "a dictionary can have at most {} bytes", protocol::kLargestFile);
    const auto layout = wanted.panel.layout_document(tier.facts.name);
    const auto dictionary_digest = dictionary.empty() ? Digest{} : sha256(dictionary);
    const auto dictionary_uri = dictionary.empty() ? "" : "bioeth:sha256:" + to_hex(dictionary_digest);
    const auto layout_digest = sha256(bytes_of(layout));
    const auto manifest = AbiValue::list({dictionary_digest, dictionary_uri, layout_digest});
    const auto stated = AbiValue::list(
        {rules.max_people, rules.max_contributors, rules.min_contributors, rules.noise_bound, rules.floor});
    const auto& registry =
        session.chain().registries.of(protocol::Version{.is_earlier = !beacon.kind.has(protocol::Feature::versions)});
    const auto shell =
        is_revision
            ? registry.call("reviseDataset", {id_of(base), beacon.address(), manifest, stated, wanted.limits.abi()})
            : registry.call("createDatasetShell", {wanted.name, beacon.address(), manifest, stated, wanted.limits.abi(),
                                                   id_of(peer), id_of(base)});

    const auto earlier = existing(session, wanted);
    const auto name_taken =
        is_revision ? error_for(Reason::version_open) : protocol::registry_error(Reason::name_taken, {wanted.name});
    const auto rival = earlier ? std::nullopt : rival_of(session, wanted);
    if (earlier) {
        if (earlier->stage > Stage::created || earlier->coordinator != session.address() ||
            !has_rules(*earlier, rules) || earlier->dictionary_digest != dictionary_digest ||
            earlier->layout_digest != layout_digest || earlier->supersedes != id_of(base) ||
            !has_quota_as_wanted(*earlier, wanted, peer)) {
            throw Error{name_taken};
        }
    } else if (!rival) {
        if (base) check_policy(wanted, weaker);
        // A name is taken for good, so everything that can be checked is checked before it is registered.
        (void)session.chain().rpc.call(shell, session.address());
    }
    session.coprocessors().check_ready(beacon.address());
    auto panel = wanted.panel;
    panel.has_everyone =
        session.chain().beacon_at(earlier ? earlier->beacon : beacon.address()).kind.has(protocol::Feature::everyone);
    const auto sizing = Sizing::of(panel, rules);
    if (const auto misfit = tier.misfit(sizing, &session.keys().set())) throw Error{misfit->error};
    check_policy(wanted, weaker);
    if (rules.privacy) session.notify()(describe_noise_to_come(rules));
    if (rival) {
        session.sender().send(registry.call("retireDataset", {rival->id}));
        session.notify()(fmt::format("retired {}, which was open and had no upload of its own", rival->label()));
    }
    if (!earlier) session.sender().send(shell);

    auto dataset = existing(session, wanted).value();
    if (base && weaker.empty() && dataset.version.number > 1 && dataset.version.policy == dataset.id &&
        dataset.stage == Stage::registered)
        copy_access(session, *base, dataset);
    dataset.rules.privacy = rules.privacy;
    for (const auto file : {dictionary, bytes_of(layout)}) {
        if (file.empty()) continue;
        session.coprocessors().deliver(
            "PUT", fmt::format("{}{}?{}", protocol::kFilesRoute, to_hex(sha256(file)), dataset.id.hex()), file);
    }
    if (!tier.create_storage(session, dataset, panel)) throw Error{name_taken};
    session.notify()(tier.describe_cost(session, sizing));
    return read_dataset(session, dataset.id);
}

}  // namespace bioeth::client
