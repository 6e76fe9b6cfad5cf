#include "client/dataset/dataset.hpp"

#include "client/dataset/tier.hpp"

namespace bioeth::client {
namespace {

using chain::Address;
using protocol::DatasetId;

const Tier* tier_serving(const Session& session, const DatasetId& id, const Address& beacon) {
    const auto found = session.chain().beacons.find(beacon);
    if (found == session.chain().beacons.end()) return nullptr;
    for (const auto* tier : session.tiers()) {
        if (tier->works_on(found->second) && tier->serves(found->second, id)) return tier;
    }
    return nullptr;
}

}  // namespace

std::string Dataset::label() const {
    return version.newest == version.line ? name : numbered_name();
}

std::string Dataset::numbered_name() const {
    return fmt::format("{}@{}", name, version.number);
}

std::string Dataset::tier_name() const {
    return std::string{tier != nullptr ? tier->facts.name : "unknown"};
}

std::optional<std::uint64_t> Dataset::budget_left() const {
    return rules.privacy ? std::optional{rules.privacy->budget - budget_spent} : std::nullopt;
}

double Dataset::sigma() const {
    return rules.privacy
               ? rules.privacy->sigma(std::max({complete_contributors, rules.min_contributors, std::uint64_t{1}}))
               : 0;
}

Dataset read_dataset(const Session& session, const DatasetId& id, chain::BlockNumber at) {
    const auto [record, version] = session.chain().registries.read(id, at);
    const auto& manifest = record["manifest"];
    const auto& rules = record["rules"];
    const auto& limits = record["limits"];
    const auto privacy = session.chain().privacy_of(record["beacon"].as<Address>(), id, at);
    return {.id = id,
            .name = record["name"].text(),
            .stage = static_cast<Stage>(record["stage"].number()),
            .tier = tier_serving(session, id, record["beacon"].as<Address>()),
            .beacon = record["beacon"].as<Address>(),
            .coordinator = record["coordinator"].as<Address>(),
            .pending_coordinator = record["pendingCoordinator"].as<Address>(),
            .dictionary_digest = manifest["dictionaryDigest"].as<Digest>(),
            .dictionary_uri = manifest["dictionaryUri"].text(),
            .layout_digest = manifest["layoutDigest"].as<Digest>(),
            .rules = {rules["maxPeople"].number(), rules["maxContributors"].number(), rules["minContributors"].number(),
                      rules["noiseBound"].number(), rules["floor"].number(),
                      privacy ? std::optional{privacy->terms} : std::nullopt},
            .limits = {limits["queries"].number(), limits["windowBlocks"].number(), limits["lifetimeQueries"].number()},
            .open_access = record["openAccess"].flag(),
            .complete_contributors = record["completeContributors"].number(),
            .created_block = record["createdBlock"].number(),
            .quota_group = record["budget"].as<DatasetId>(),
            .supersedes = record["supersedes"].as<DatasetId>(),
            .superseded_by = record["supersededBy"].as<DatasetId>(),
            .offset = privacy ? privacy->offset : 0,
            .budget_spent = privacy ? privacy->spent : 0,
            .version = version};
}

std::vector<Dataset> list_datasets(const Session& session) {
    std::vector<Dataset> datasets;
    for (const auto& id : session.chain().registries.ids()) datasets.push_back(read_dataset(session, id));
    return datasets;
}

std::vector<Seat> roster_of(const Session& session, const Dataset& dataset) {
    const auto roster = registry_of(session, dataset).read("getRoster", {dataset.id});
    std::vector<Seat> seats;
    seats.reserve(roster.items().size());
    for (const auto& seat : roster.items()) seats.push_back({seat["account"].as<Address>(), seat["complete"].flag()});
    return seats;
}

std::vector<protocol::Source> sources_of(const Session& session, const Dataset& dataset) {
    return session.chain().registries.sources_of(dataset.id, dataset.version);
}

std::vector<Address> grants_of(const Session& session, const Dataset& dataset) {
    return registry_of(session, dataset).read("getGrants", {dataset.id}).as_list<Address>();
}

Quota quota_of(const Session& session, const Dataset& dataset, const Address& requester) {
    const auto quota = registry_of(session, dataset).read("getQuota", {dataset.id, requester});
    const auto finite = [&](std::string_view field) {
        return quota[field].number() == UINT64_MAX ? std::nullopt : std::optional{quota[field].number()};
    };
    const auto privacy = dataset.rules.privacy ? session.chain().privacy_of(dataset.beacon, dataset.id) : std::nullopt;
    if (!privacy) return {finite("remaining"), finite("lifetimeRemaining"), finite("nextFreeBlock")};
    const auto left = privacy->terms.budget - privacy->spent;
    return {std::min(left, quota["remaining"].number()), std::min(left, quota["lifetimeRemaining"].number()),
            left == 0 ? std::nullopt : finite("nextFreeBlock"), left};
}

Panel panel_of(const Session& session, const Dataset& dataset) {
    const auto validate = [&](const Bytes& file) {
        genomics::Dictionary::from_bytes(file, "the dictionary of " + dataset.name).validate();
    };
    std::optional<genomics::Dictionary> dictionary;
    if (dataset.tier == nullptr || dataset.tier->facts.needs_dictionary)
        dictionary = genomics::Dictionary::open(session.cached_file(dataset.dictionary_digest, validate));
    auto panel = Panel::parse(read_file(session.cached_file(dataset.layout_digest)), std::move(dictionary));
    panel.layout.has_genotypes = dataset.tier != nullptr && dataset.tier->facts.has_genotypes;
    panel.has_everyone = dataset.tier != nullptr && beacon_of(session, dataset).kind.has(protocol::Feature::everyone);
    return panel;
}

std::optional<std::string> lack_of_denominator(const Session& session, const Dataset& dataset) {
    if (tier_of(dataset).facts.scans_on_chain) return "only the packed and keyed tiers store one";
    const auto& beacon = beacon_of(session, dataset);
    if (!beacon.kind.has(protocol::Feature::everyone))
        return "it is on older contracts; after `bioeth network upgrade`, its next version has one";
    const auto lacking = beacon.read("findLackingPeople", {dataset.id}).as<Address>();
    if (lacking.is_zero()) return std::nullopt;
    return fmt::format("{} has uploaded a counts table that does not state its people",
                       session.home().label_of(lacking));
}

}  // namespace bioeth::client
