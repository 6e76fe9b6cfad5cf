#include "protocol/registries.hpp"

namespace bioeth::protocol {

Registries::Registries(const chain::Rpc& rpc, const ContractAddresses& contracts)
    : all_{{rpc, "BeaconRegistry", contracts.registry}},
      has_versions_{!contracts.versions_registry.is_zero()},
      since_{contracts.versions_block} {
    if (has_versions_ && contracts.versions_registry != contracts.registry)
        all_.emplace_back(rpc, "BeaconRegistry", contracts.versions_registry);
}

const chain::Contract& Registries::of(const DatasetId& dataset) const {
    return all_.size() == 1 || newest().read("isRegistered", {dataset}).flag() ? newest() : all_.front();
}

std::optional<chain::Event> Registries::decode(const chain::Log& log) const {
    return (log.address == newest().address() ? newest() : all_.front()).decode(log);
}

Registration Registries::read(const DatasetId& dataset, chain::BlockNumber at) const {
    if (!has_versions_at(at))
        return {all_.front().read("getDataset", {dataset}, at), {dataset, 1, dataset, dataset, dataset, true}};
    const auto record = newest().read("getRecord", {dataset}, at);
    const auto& version = record["version"];
    const auto id = [&](std::string_view field) { return version[field].as<DatasetId>(); };
    return {record["dataset"],
            {id("line"), version["number"].number(), id("policy"), id("current"), id("newest"),
             version["isEarlier"].flag(), version["keepsAll"].flag(), version["withdrawn"].as_list<chain::Address>()}};
}

std::vector<DatasetId> Registries::versions_of(const DatasetId& line, chain::BlockNumber at) const {
    if (!has_versions_at(at)) return {line};
    auto versions = newest().read("getVersions", {line}, at).as_list<DatasetId>();
    return versions.empty() ? std::vector{line} : versions;
}

std::vector<Source> Registries::sources_of(const DatasetId& dataset, const Version& version,
                                           chain::BlockNumber at) const {
    const auto listed = of(version).read(version.is_earlier ? "getCompleteContributors" : "getSources", {dataset}, at);
    std::vector<Source> sources;
    for (const auto& each : listed.items()) {
        sources.push_back(version.is_earlier ? Source{each.as<chain::Address>(), dataset}
                                             : Source{each["account"].as<chain::Address>(),
                                                      each["origin"].as<DatasetId>(), each["standing"].flag()});
    }
    return sources;
}

std::uint64_t Registries::count(chain::BlockNumber at) const {
    std::uint64_t total = 0;
    for (const auto& registry : all_at(at)) total += registry.read("datasetCount", {}, at).number();
    return total;
}

std::vector<DatasetId> Registries::ids(std::uint64_t most, chain::BlockNumber at) const {
    std::vector<DatasetId> found;
    // Anyone can register a name in the earlier registry after the newer has it, and that counts for nothing.
    std::set<DatasetId> seen;
    const auto registries = all_at(at);
    for (auto registry = registries.rbegin(); registry != registries.rend(); ++registry) {
        for (auto left = registry->read("datasetCount", {}, at).number(); left > 0 && found.size() < most; --left) {
            if (const auto id = registry->read("datasetAt", {left - 1}, at).as<DatasetId>(); seen.insert(id).second)
                found.push_back(id);
        }
    }
    std::ranges::reverse(found);
    return found;
}

}  // namespace bioeth::protocol
