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

Policy policy_superseded(const Session& session, const std::string& name) {
    const auto old = find_dataset(session, name);
    try {
        return policy_of(old, panel_of(session, old));
    } catch (const Error& error) {
        // Coprocessors drop a retired dataset's panel. Its rules then count in full.
        if (old.stage != Stage::retired || error.code() == Errc::internal) throw;
        return {old.rules, old.limits, {tier_of(old).facts.noise, false, false}};
    }
}

void check_policy(const Session& session, const NewDataset& wanted) {
    const Policy policy{wanted.rules, wanted.limits, AnswerShape::of(wanted.tier.facts, wanted.panel)};
    if (wanted.supersedes && !wanted.allow_weaker) {
        const auto weaker = weakenings(policy_superseded(session, *wanted.supersedes), policy);
        if (!weaker.empty()) fail(Reason::rules_weaker, *wanted.supersedes, join(weaker, "; "));
    }
    if (!wanted.allow_exact) require_protection(policy.rules, policy.shape, wanted.tier.facts.has_genotypes);
}

/// Privacy is recorded only with the storage.
bool has_rules(const Dataset& dataset, Rules rules) {
    if (dataset.stage == Stage::registered) rules.privacy.reset();
    return dataset.rules == rules;
}

std::optional<Dataset> existing(const Session& session, const std::string& name) try {
    return find_dataset(session, name);
} catch (const Error& error) {
    if (error.reason() != Reason::dataset_unknown) throw;
    return std::nullopt;
}

}  // namespace

Dataset create_dataset(const Session& session, const NewDataset& wanted) {
    check_numbers(wanted);
    const auto& tier = wanted.tier;
    const auto& beacon = session.chain().beacon(tier.facts.beacon.contract);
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
    const auto id_of = [&](const std::optional<std::string>& name) {
        return name ? find_dataset(session, *name).id : DatasetId{};
    };
    const auto shell = session.chain().registry.call(
        "createDatasetShell",
        {wanted.name, beacon.address(), AbiValue::list({dictionary_digest, dictionary_uri, layout_digest}),
         AbiValue::list(
             {rules.max_people, rules.max_contributors, rules.min_contributors, rules.noise_bound, rules.floor}),
         wanted.limits.abi(), id_of(wanted.shares_quota_with), id_of(wanted.supersedes)});

    const auto earlier = existing(session, wanted.name);
    const auto name_taken = protocol::registry_error(Reason::name_taken, {wanted.name});
    if (earlier) {
        const bool same_quota =
            wanted.shares_quota_with
                ? earlier->quota_group == find_dataset(session, *wanted.shares_quota_with).quota_group
                : earlier->quota_group == earlier->id;
        const bool inherits_limits = wanted.shares_quota_with && wanted.limits == Limits{};
        if (earlier->stage > Stage::created || earlier->coordinator != session.address() ||
            !has_rules(*earlier, rules) || earlier->dictionary_digest != dictionary_digest ||
            earlier->layout_digest != layout_digest || !same_quota ||
            (earlier->limits != wanted.limits && !inherits_limits) || earlier->supersedes != id_of(wanted.supersedes)) {
            throw Error{name_taken};
        }
    } else {
        // A name is taken for good, so everything that can be checked is checked before it is registered.
        (void)session.chain().rpc.call(shell, session.address());
    }
    session.coprocessors().check_ready(beacon.address());
    const auto sizing = Sizing::of(wanted.panel, rules);
    if (const auto misfit = tier.misfit(sizing, &session.keys().set())) throw Error{misfit->error};
    check_policy(session, wanted);
    if (rules.privacy) session.notify()(describe_noise_to_come(rules));
    if (!earlier) session.sender().send(shell);

    auto dataset = find_dataset(session, wanted.name);
    dataset.rules.privacy = rules.privacy;
    for (const auto file : {dictionary, bytes_of(layout)}) {
        if (file.empty()) continue;
        session.coprocessors().deliver(
            "PUT", fmt::format("{}{}?{}", protocol::kFilesRoute, to_hex(sha256(file)), dataset.id.hex()), file);
    }
    if (!tier.create_storage(session, dataset, wanted.panel)) throw Error{name_taken};
    session.notify()(tier.describe_cost(session, sizing));
    return read_dataset(session, dataset.id);
}

}  // namespace bioeth::client
