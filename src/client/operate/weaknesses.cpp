#include "client/operate/weaknesses.hpp"

#include <tuple>

#include "client/operate/committee_change.hpp"
#include "client/operate/deployer.hpp"

namespace bioeth::client {
namespace {

using namespace protocol;

constexpr std::string_view kUnknownCode =
    "its contracts were not set up as this release does it, so its deployer may have left a back door";

bool is_installed_as_planned(const Deployment& chain, const Epoch& first) {
    const auto& listed = chain.network.contracts;
    const Installer installer{listed.installer};
    const auto [expected, calls] = install_network(installer, {chain.network.chain_id, chain.key_set_id(), first});
    const auto addresses = [](const ContractAddresses& at) {
        return std::tie(at.acl, at.executor, at.input_verifier, at.kms_verifier, at.network_keys, at.registry,
                        at.council);
    };
    return addresses(expected) == addresses(listed) && installer.installed(chain.rpc) == calls;
}

/// A deployer that had named signing keys of its own would be the council.
bool has_founders_keys(const Deployment& chain, const Epoch& first) {
    if (chain.network.manifest.empty()) return false;
    const auto record = KeyManifest::parse(bytes_of(chain.network.manifest)).committee;
    return record.shares == first.shares && with_founding_shares(first, record).committee == first.committee;
}

void add_code_weaknesses(const Deployment& chain, Tiers tiers, std::vector<std::string>& found) {
    const auto& contracts = chain.network.contracts;
    if (contracts.council.is_zero()) {
        found.emplace_back(kUnknownCode);
    } else {
        const auto council = chain.council();
        const auto first = council.epoch(1);
        const Installer installer{contracts.installer};
        if (!is_installed_as_planned(chain, first)) found.emplace_back(kUnknownCode);
        if (!installer.installed(chain.rpc) ||
            create_council(installer, contracts, chain.key_set_id(), first) != council.address())
            found.push_back(fmt::format("its council, {}, is not this release's", checksummed(council.address())));
        if (!has_founders_keys(chain, first))
            found.emplace_back("its council began with other signing keys or shares than the key manifest has");
        if (const auto calls = council.read("getNonces")["call"].number(); calls > 0)
            found.push_back(
                fmt::format("its council has made {} call(s) of its own, which may have changed the code", calls));
    }
    const auto& second = contracts.versions_registry;
    if (!second.is_zero() && second != contracts.registry &&
        second != create_registry(Installer{contracts.installer}, contracts.registry))
        found.push_back(fmt::format("its registry at {} is not this release's", checksummed(second)));
    for (const auto& beacon : contracts.beacons) {
        if (!is_own_beacon(beacon, contracts, tiers)) {
            found.push_back(fmt::format("its {} at {} is not this release's", printable(beacon.kind.contract),
                                        checksummed(beacon.address)));
        }
    }
}

}  // namespace

std::optional<std::string> weakness_of(const Quorum& coprocessors) {
    if (coprocessors.threshold == 1) return "one coprocessor is a quorum, and could have anything decrypted";
    if (2 * coprocessors.threshold > coprocessors.signers.size()) return std::nullopt;
    return fmt::format(
        "a quorum of {} is no majority of its {} coprocessors, so two groups could each sign another result",
        coprocessors.threshold, coprocessors.signers.size());
}

std::string weakness_of_owner(const chain::Address& owner) {
    return fmt::format("{} and not the council has its host contracts, and could change their code and signers",
                       checksummed(owner));
}

std::vector<std::string> weaknesses_of(const Deployment& chain, Tiers tiers) {
    std::vector<std::string> found;
    if (const auto weakness = weakness_of(chain.newest_epoch().committee.coprocessor_quorum()))
        found.push_back(*weakness);
    const auto& contracts = chain.network.contracts;
    for (const auto* role : {"owner", "pendingOwner"}) {
        const auto owner = chain.acl.read(role).as<chain::Address>();
        // The installer can do nothing more with them.
        if (!owner.is_zero() && owner != contracts.council && owner != contracts.installer)
            found.push_back(weakness_of_owner(owner));
    }
    if (!calls_for_owner(chain).empty()) found.emplace_back("its council has other operators than its host contracts");
    add_code_weaknesses(chain, tiers, found);
    return found;
}

}  // namespace bioeth::client
