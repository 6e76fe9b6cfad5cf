#include "coprocessor/follow/contributions.hpp"

#include "core/reason.hpp"

namespace bioeth::coprocessor {

using chain::Address;
using protocol::TableOwner;

std::vector<Contribution> contributions_to(const ChainView& view, Stores& stores, const DatasetState& dataset,
                                           chain::BlockNumber at) {
    const auto& deployment = view.deployment;
    const auto sources = deployment.registries.sources_of(dataset.id, dataset.version, at);
    const auto is_withdrawn = [&](const Address& each) {
        return std::ranges::count(dataset.version.withdrawn, each) > 0;
    };
    std::vector<Contribution> found;
    if (view.table_kinds.contains(dataset.beacon)) {
        const auto uploads = deployment.beacon_at(dataset.beacon).read("getUploads", {dataset.id}, at);
        const auto names = uploads["digests"].as_list<Digest>();
        if (!std::ranges::equal(sources, uploads["contributors"].as_list<Address>(), {}, &protocol::Source::account))
            fail(Reason::behind);
        for (const auto& source : sources) {
            const TableOwner owner{dataset.beacon, source.origin, source.account};
            const auto& name = names.at(found.size());
            const auto seen = stores.rosters.find(name, owner);
            found.push_back({owner, name, seen, stores.ciphertexts.is_sealed(seen ? seen->upload : name),
                             is_withdrawn(source.account)});
        }
        return found;
    }
    // An operator's own contract keeps its uploads in its own way.
    const bool has_tags = deployment.is_beacon(dataset.beacon);
    for (const auto& source : sources) {
        const auto& contributor = source.account;
        const TableOwner owner{dataset.beacon, dataset.id, contributor};
        const auto tag = has_tags ? deployment.beacon_at(dataset.beacon)
                                        .read("getUpload", {dataset.id, contributor}, at)["tag"]
                                        .as<Digest>()
                                  : Digest{};
        const auto seen = stores.rosters.find(tag, owner);
        const bool lacks_roster = !seen && protocol::SeenRoster::is_its_tag(tag);
        found.push_back({owner, tag, seen, !lacks_roster && !stores.inputs.lacking_entry(dataset.id, contributor),
                         is_withdrawn(contributor)});
    }
    return found;
}

std::vector<Address> outdated_among(const std::vector<Contribution>& contributions, const DatasetState& dataset) {
    if (contributions.size() < dataset.min_contributors) return {};
    std::vector<Address> contributors;
    contributors.reserve(contributions.size());
    for (const auto& each : contributions) contributors.push_back(each.owner.contributor);
    std::vector<Address> outdated;
    for (const auto& each : contributions) {
        if (each.seen && !each.seen->admits(contributors, dataset.min_contributors, dataset.floor))
            outdated.push_back(each.owner.contributor);
    }
    return outdated;
}

void require_agreed_roster(const std::vector<Contribution>& contributions, const DatasetState& dataset) {
    if (const auto outdated = outdated_among(contributions, dataset); !outdated.empty())
        fail(Reason::roster_changed, checksummed(outdated.front()), "it will never answer");
}

}  // namespace bioeth::coprocessor
