#include "protocol/network.hpp"

#include <toml++/toml.h>

#include <sstream>

#include "core/text.hpp"
#include "http/url.hpp"

namespace bioeth::protocol {
namespace {

constexpr std::uint64_t kFormatVersion = 2;

constexpr std::array<std::pair<std::string_view, chain::Address ContractAddresses::*>, 6> kContracts{{
    {"acl", &ContractAddresses::acl},
    {"executor", &ContractAddresses::executor},
    {"input_verifier", &ContractAddresses::input_verifier},
    {"kms_verifier", &ContractAddresses::kms_verifier},
    {"network_keys", &ContractAddresses::network_keys},
    {"registry", &ContractAddresses::registry},
}};

constexpr std::array<std::string_view, 6> kFeatureNames{"lists",     "results",  "privacy",
                                                        "genotypes", "versions", "everyone"};

std::string text_at(const toml::table& table, const std::string& key) {
    const auto value = table.at_path(key).value_exact<std::string>();
    if (!value) fail(Errc::bad_input, "{} is missing or is not text", key);
    return *value;
}

std::uint64_t number_at(const toml::table& table, const std::string& key) {
    const auto value = table.at_path(key).value_exact<std::int64_t>();
    if (!value || *value < 0) fail(Errc::bad_input, "{} is missing or is not a whole number", key);
    return static_cast<std::uint64_t>(*value);
}

std::string url_at(const toml::table& table, const std::string& key) {
    auto url = text_at(table, key);
    http::check_url(url, key);
    return url;
}

std::size_t length_at(const toml::table& table, const std::string& key) {
    const auto* list = table.at_path(key).as_array();
    if (list == nullptr || list->empty()) fail(Errc::bad_input, "{} is missing or empty", key);
    return list->size();
}

Feature feature_named(std::string_view name) {
    const auto found = std::ranges::find(kFeatureNames, name);
    if (found == kFeatureNames.end())
        fail(Errc::bad_input, "this program does not know a contract's feature '{}'; upgrade bioeth", printable(name));
    return static_cast<Feature>(found - kFeatureNames.begin());
}

std::vector<BeaconEntry> beacons_in(const toml::table& table) {
    std::vector<BeaconEntry> beacons;
    for (std::size_t i = 0; i < length_at(table, "beacons"); ++i) {
        const auto key = fmt::format("beacons[{}].", i);
        BeaconEntry entry{{text_at(table, key + "contract"), number_at(table, key + "version")},
                          chain::parse_address(text_at(table, key + "address"))};
        const auto* features = table.at_path(key + "features").as_array();
        if (features == nullptr) fail(Errc::bad_input, "{}features is missing or is not a list", key);
        for (std::size_t j = 0; j < features->size(); ++j)
            entry.kind.features.insert(feature_named(text_at(table, fmt::format("{}features[{}]", key, j))));
        if (std::ranges::count(beacons, entry.address, &BeaconEntry::address) > 0)
            fail(Errc::bad_input, "the beacon {} is listed twice", checksummed(entry.address));
        beacons.push_back(std::move(entry));
    }
    return beacons;
}

/// Format 1 has addresses alone. Two releases wrote it, and only the second has a keyed beacon.
std::vector<BeaconEntry> beacons_in_format_1(const toml::table& table) {
    using enum Feature;
    const auto at = [&](const std::string& key) { return chain::parse_address(text_at(table, "contracts." + key)); };
    std::vector<BeaconEntry> beacons{{{"PackedBeacon"}, at("packed_beacon")},
                                     {{"EntryBeacon"}, at("entry_beacon")},
                                     {{"SlotBeacon"}, at("slot_beacon")}};
    if (!table["contracts"]["keyed_beacon"]) return beacons;
    beacons.front().kind = {"PackedBeacon", 2, {lists, results, privacy}};
    beacons.push_back({{"KeyedBeacon", 1, {lists, results}}, at("keyed_beacon")});
    beacons.push_back({{"GenotypeBeacon", 1, {lists, results, privacy, genotypes}}, at("genotype_beacon")});
    return beacons;
}

toml::table table_of(const BeaconEntry& beacon) {
    toml::array features;
    for (const auto feature : beacon.kind.features)
        features.push_back(kFeatureNames.at(static_cast<std::size_t>(feature)));
    return toml::table{{"contract", beacon.kind.contract},
                       {"version", static_cast<std::int64_t>(beacon.kind.version)},
                       {"features", features},
                       {"address", checksummed(beacon.address)}};
}

std::string node_in(const toml::table& table) {
    // Files of commit a480d94 have this in place of none.
    constexpr std::string_view kNoNode = "https://your-node.invalid";
    return table["chain"]["rpc"] && text_at(table, "chain.rpc") != kNoNode ? url_at(table, "chain.rpc") : "";
}

constexpr std::size_t kLongestName = 120;

std::map<chain::Address, Member> members_in(const toml::table& table) {
    constexpr std::size_t kMostMembers = 10'000;
    std::map<chain::Address, Member> members;
    if (!table.contains("members")) return members;
    const auto count = length_at(table, "members");
    if (count > kMostMembers) fail(Errc::bad_input, "it names more than {} members", kMostMembers);
    for (std::size_t i = 0; i < count; ++i) {
        const auto key = fmt::format("members[{}].", i);
        const auto account = chain::parse_address(text_at(table, key + "account"));
        const Member member{text_at(table, key + "name"),
                            table.at_path(key + "contact") ? text_at(table, key + "contact") : ""};
        member.check();
        if (!members.emplace(account, member).second)
            fail(Errc::bad_input, "the member {} is listed twice", checksummed(account));
    }
    return members;
}

Network read(const toml::table& table) {
    const auto version = number_at(table, "version");
    if (version > kFormatVersion)
        fail(Errc::bad_input, "its format {} is newer than this program; upgrade bioeth", version);
    Network network{node_in(table), chain::ChainId{number_at(table, "chain.id")},
                    number_at(table, "chain.confirmations"), number_at(table, "chain.first_block")};
    for (const auto& [key, member] : kContracts)
        network.contracts.*member = chain::parse_address(text_at(table, fmt::format("contracts.{}", key)));
    network.contracts.beacons = version == 1 ? beacons_in_format_1(table) : beacons_in(table);
    if (table["contracts"]["council"]) {
        network.contracts.installer = chain::parse_address(text_at(table, "contracts.installer"));
        network.contracts.council = chain::parse_address(text_at(table, "contracts.council"));
        network.epoch = number_at(table, "epoch");
        if (network.epoch == 0) fail(Errc::bad_input, "epochs are numbered from 1");
    }
    if (table["contracts"]["versions_registry"]) {
        network.contracts.versions_registry = chain::parse_address(text_at(table, "contracts.versions_registry"));
        network.contracts.versions_block = number_at(table, "contracts.versions_block");
    }
    network.members = members_in(table);
    network.coprocessors.resize(length_at(table, "coprocessors"));
    for (std::size_t i = 0; i < network.coprocessors.size(); ++i) {
        const auto key = fmt::format("coprocessors[{}].urls", i);
        for (std::size_t j = 0; j < length_at(table, key); ++j) {
            network.coprocessors[i].push_back(url_at(table, fmt::format("{}[{}]", key, j)));
        }
    }
    for (std::size_t i = 0; i < length_at(table, "key_parties"); ++i) {
        network.key_parties.push_back(url_at(table, fmt::format("key_parties[{}].url", i)));
    }
    if (table.contains("coordinators")) {
        const auto* listed = table["coordinators"].as_array();
        if (listed == nullptr) fail(Errc::bad_input, "coordinators is not a list of addresses");
        for (std::size_t i = 0; i < listed->size(); ++i)
            network.coordinators.push_back(chain::parse_address(text_at(table, fmt::format("coordinators[{}]", i))));
    }
    if (table.contains("keys")) network.manifest = text_at(table, "keys.manifest");
    if (table.contains("tls")) network.authority = text_at(table, "tls.authority");
    return network;
}

}  // namespace

void Member::check() const {
    // A name that looked like an address could pass for another account, and a spreadsheet would run one with a sign.
    if (name.empty() || name.starts_with("0x") || name.find_first_of("=+-@\" ") == 0 ||
        !is_plain_line(name, kLongestName) || !is_plain_line(contact, kLongestName)) {
        fail(Errc::bad_input,
             "a member's name and contact are each one line of at most {} bytes of UTF-8, and a name starts with a "
             "letter: '{}'",
             kLongestName, printable(name));
    }
}

Network Network::load(const fs::path& path) {
    const auto text = read_file(path);
    try {
        return read(toml::parse(text_of(text)));
    } catch (const toml::parse_error& error) {
        fail(Errc::bad_input, "{}:{}: not a network file: {}", path.string(), error.source().begin.line,
             printable(error.description(), 200));
    } catch (const Error& error) {
        fail(Errc::bad_input, "{}: {}", path.string(), error.what());
    }
}

void Network::save(const fs::path& path, Visibility visibility) const {
    const auto number = [](std::uint64_t value) { return static_cast<std::int64_t>(value); };
    toml::table addresses;
    for (const auto& [name, member] : kContracts) addresses.insert(name, checksummed(contracts.*member));
    if (!contracts.council.is_zero()) {
        addresses.insert("installer", checksummed(contracts.installer));
        addresses.insert("council", checksummed(contracts.council));
    }
    if (!contracts.versions_registry.is_zero()) {
        addresses.insert("versions_registry", checksummed(contracts.versions_registry));
        addresses.insert("versions_block", number(contracts.versions_block));
    }
    toml::array beacons;
    for (const auto& beacon : contracts.beacons) beacons.push_back(table_of(beacon));
    toml::array all_coprocessors;
    for (const auto& workers : coprocessors) {
        toml::array urls;
        for (const auto& url : workers) urls.push_back(url);
        all_coprocessors.push_back(toml::table{{"urls", urls}});
    }
    toml::array all_parties;
    for (const auto& url : key_parties) all_parties.push_back(toml::table{{"url", url}});
    toml::table table{{"version", number(kFormatVersion)},
                      {"chain", toml::table{{"id", number(number_of(chain_id))},
                                            {"confirmations", number(confirmations)},
                                            {"first_block", number(first_block)}}},
                      {"contracts", addresses},
                      {"beacons", beacons},
                      {"coprocessors", all_coprocessors},
                      {"key_parties", all_parties}};
    if (!rpc.empty()) table["chain"].as_table()->insert("rpc", rpc);
    toml::array all_coordinators;
    for (const auto& address : coordinators) all_coordinators.push_back(checksummed(address));
    if (!coordinators.empty()) table.insert("coordinators", all_coordinators);
    if (!contracts.council.is_zero()) table.insert("epoch", number(epoch));
    toml::array all_members;
    for (const auto& [account, member] : members) {
        all_members.push_back(
            toml::table{{"account", checksummed(account)}, {"name", member.name}, {"contact", member.contact}});
    }
    if (!members.empty()) table.insert("members", all_members);
    if (!manifest.empty()) table.insert("keys", toml::table{{"manifest", manifest}});
    if (!authority.empty()) table.insert("tls", toml::table{{"authority", authority}});
    std::ostringstream text;
    text << table << '\n';
    write_file(path, bytes_of(text.str()), visibility);
}

}  // namespace bioeth::protocol
