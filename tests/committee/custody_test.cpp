// Deploying and joining need a chain and a key manifest, but no keys.

#include "client/operate/deployer.hpp"
#include "devnet/local_chain.hpp"
#include "e2e/expectations.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

using chain::AbiValue;
using chain::Address;
using chain::artifact;
using testing::HasSubstr;

class Custody : public testing::Test {
protected:
    Custody() {
        deployer.must({"account", "new", "coordinator"});
        devnet::create_chain(scratch.at("chain"), {own_address()});
        server.start(node.emplace(scratch.at("chain")).application());
        protocol::KeyManifest manifest{.committee = {1}, .ceremony = protocol::CeremonyRecord{}};
        std::vector<chain::SigningKey> founders;
        while (founders.size() < 4) {
            manifest.ceremony->founders.push_back(founders.emplace_back(chain::SigningKey::generate()).address());
            manifest.committee.shares.push_back(sha256(random_bytes(8)));
            manifest.committee.signing_keys.push_back(stranger());
            first.committee.parties.push_back({founders.back().address(), {}, server.url()});
        }
        manifest.keys.batch.emplace();
        manifest.keys.crs[{}] = {};
        for (const auto& founder : founders)
            manifest.ceremony->signatures.push_back(founder.sign(manifest.signed_digest()));
        scratch.write("manifest.json", text_of(manifest.serialize()));
        for (int i = 0; i < 4; ++i) first.committee.coprocessors.push_back({stranger(), {server.url()}});
        first.committee.quorum = 3;
        first = with_founding_shares(first, manifest.committee);
    }

    static Address stranger() { return chain::SigningKey::generate().address(); }
    [[nodiscard]] Address own_address() const { return client::Home{deployer.home()}.address_of("coordinator"); }

    [[nodiscard]] Outcome deploy(Arguments command = {}) const {
        command.insert(command.begin(), {"network", "deploy", "--rpc", server.url(), "--keys", scratch.path(),
                                         "--confirmations", "0", "-o", file});
        for (const auto& seat : first.committee.parties)
            command.insert(command.end(), {"--key-party", seat.account.hex() + "=" + seat.url});
        for (const auto& seat : first.committee.coprocessors)
            command.insert(command.end(), {"--coprocessor", seat.account.hex() + "=" + seat.urls[0]});
        return deployer.attempt(command);
    }

    /// Of a home that has joined nothing.
    [[nodiscard]] Outcome join(Arguments command = {}) const {
        command.insert(command.begin(), {"network", "join", file});
        return Cli{scratch.at(to_hex(random_bytes(4)))}.attempt(command);
    }

    void edit_file(const std::function<void(protocol::Network&)>& edit) const {
        auto network = protocol::Network::load(file);
        edit(network);
        network.save(file);
    }

    /// Deploys as the program does, but `plant` may change the installer's calls: five upgrades, and the hand-over.
    void deploy_with(const std::function<void(std::vector<chain::Call>&)>& plant) const {
        const auto sender = client::Home{deployer.home()}.sender("coordinator", rpc, rpc.chain_id(), 0);
        const auto& install = artifact("Installer").function("install", 1);
        const client::Transact transact = [&](const chain::Call& call) {
            if (!std::ranges::equal(ByteView{call.data}.first(4), ByteView{install.hash}.first(4)))
                return sender.send(call).created;
            std::vector<chain::Call> calls;
            const auto listed = abi_decode(install.inputs, ByteView{call.data}.subspan(4));
            for (const auto& each : listed.items()[0].items())
                calls.push_back({each["target"].as<Address>(), each["data"].bytes()});
            plant(calls);
            std::ignore = client::Installer{*call.to, client::sending_by(sender)}.install(calls);
            return std::optional<Address>{};
        };
        protocol::Network network{
            .rpc = server.url(), .chain_id = rpc.chain_id(), .manifest = scratch.read("manifest.json")};
        list_operators(network, first);
        network.contracts =
            deploy_contracts(transact, sender.address(), {network.chain_id, sha256(bytes_of(network.manifest)), first},
                             tiers::all(), [](const auto&) {});
        network.save(file);
    }

    void expect_to_need_trust(const std::string& weakness) const {
        expect_failure(join(), Errc::bad_input, weakness);
        EXPECT_THAT(join({"--trust"}).out, HasSubstr(weakness));
    }

    const Scratch scratch;
    const Cli deployer{scratch.at("deployer")};
    const std::string file = scratch.at("network.toml");
    std::optional<devnet::LocalChain> node;
    http::Server server{http::without_peer_limits({.listen = "127.0.0.1:0"})};
    const chain::Rpc rpc{{"the node", server.url()}};
    protocol::Epoch first;
};

TEST_F(Custody, GoesToTheCouncilAndIsToldWithNames) {
    const auto party = first.committee.parties[0].account;
    expect_failure(deploy({"--member", party.hex() + "==HYPERLINK(1)"}), Errc::bad_input, "starts with a letter");
    expect_failure(deploy({"--member", party.hex() + "=A\x1b[2J"}), Errc::bad_input, "one line");
    ASSERT_EQ(deploy({"--member", party.hex() + "=Hôpital Nord <dpo@nord.example.org>"}).status, 0);
    const auto joined = join();
    EXPECT_THAT(joined.out, HasSubstr("any 2 of these 4 together could open every count"));
    EXPECT_THAT(joined.out, HasSubstr(checksummed(party) + " (Hôpital Nord, dpo@nord.example.org)"));
    EXPECT_THAT(joined.out, HasSubstr("signed by its founders Hôpital Nord, "));
    EXPECT_THAT(joined.out, HasSubstr("acts only when 3 of the key parties sign"));
    EXPECT_THAT(Json::parse(join({"--json"}).out)["custody"]["weaknesses"], testing::IsEmpty());

    deployer.must({"network", "join", file});
    deployer.must({"network", "upgrade", file, "--member", "coordinator=The registry"});
    EXPECT_EQ(protocol::Network::load(file).members.size(), 2);
    EXPECT_EQ(deployer.json({"committee", "show"})["epochs"][0]["key_parties"][0]["name"], "Hôpital Nord");
}

TEST_F(Custody, RefusesAFileThatDisagreesWithTheChain) {
    ASSERT_EQ(deploy().status, 0);
    const auto honest = protocol::Network::load(file);
    const auto expect_refused = [&](const std::function<void(protocol::Network&)>& edit, const std::string& cause) {
        honest.save(file);
        edit_file(edit);
        expect_failure(join({"--trust"}), Errc::bad_input, cause);
    };
    expect_refused([](auto& network) { network.coprocessors.pop_back(); }, "lists 3 coprocessors, but the chain has 4");
    expect_refused([](auto& network) { network.key_parties[2] = "https://x.example.org"; },
                   "URLs are not those that the chain has");
    expect_refused([](auto& network) { network.epoch = 2; }, "which the chain does not have");
    expect_refused(
        [](auto& network) {
            forget_council(network);
            network.coprocessors.pop_back();
        },
        "lists 3 coprocessors");
}

TEST_F(Custody, LetsNoLaterFileReplaceAContractThatTheHomeKnows) {
    ASSERT_EQ(deploy().status, 0);
    deployer.must({"network", "join", file});
    const auto honest = protocol::Network::load(file);
    using At = protocol::ContractAddresses;
    for (const auto contract : {&At::acl, &At::executor, &At::input_verifier, &At::kms_verifier, &At::network_keys,
                                &At::registry, &At::council}) {
        honest.save(file);
        edit_file([&](auto& network) { network.contracts.*contract = stranger(); });
        expect_failure(deployer.attempt({"network", "join", file, "--trust"}), Errc::bad_input,
                       "has joined another network");
    }
}

TEST_F(Custody, TakesTrustForAWeakQuorumOrALoneOwner) {
    const std::vector<std::pair<Arguments, std::string>> cases{
        {{"--quorum", "1"}, "one coprocessor is a quorum"},
        {{"--quorum", "2"}, "no majority of its 4"},
        {{"--host-owner", "coordinator"}, "and not the council has its host contracts"}};
    for (auto [options, weakness] : cases) {
        fs::remove(file);
        const auto height = rpc.block_number();
        expect_failure(deploy(options), Errc::bad_input, weakness);
        EXPECT_EQ(rpc.block_number(), height);
        options.emplace_back("--trust");
        ASSERT_EQ(deploy(options).status, 0);
        expect_to_need_trust(weakness);
    }
}

TEST_F(Custody, FindsEachBackDoorOfADeployer) {
    deploy_with([](auto&) {});
    ASSERT_EQ(join().status, 0);
    const auto implementation_in = [](const chain::Call& upgrade) {
        return Address::from(ByteView{upgrade.data}.subspan(16, 20));
    };
    const auto before_hand_over = [](auto& calls, const chain::Call& planted) {
        calls.insert(calls.begin() + 5, planted);
    };
    const std::map<std::string, std::function<void(std::vector<chain::Call>&)>> back_doors{
        {"another implementation",
         [&](auto& calls) {
             before_hand_over(calls, {calls[1].to, artifact("ACL").encode("upgradeToAndCall",
                                                                          {implementation_in(calls[2]), Bytes{}})});
         }},
        {"a hidden signer",
         [&](auto& calls) {
             before_hand_over(
                 calls, {calls[3].to,
                         artifact("InputVerifier").encode("defineNewContext", {AbiValue::list({own_address()}), 1})});
         }},
        {"a pauser",
         [&](auto& calls) {
             const auto pausers =
                 chain::Contract{rpc, "ACL", implementation_in(calls[0])}.read("getPauserSetAddress").as<Address>();
             before_hand_over(calls, {pausers, artifact("PauserSet").encode("addPauser", {own_address()})});
         }},
        {"a forwarder", [&](auto& calls) {
             calls.pop_back();
             calls.back().data = artifact("ACL").encode("transferOwnership", {own_address()});
         }}};
    for (const auto& [name, plant] : back_doors) {
        SCOPED_TRACE(name);
        deploy_with(plant);
        expect_to_need_trust("may have left a back door");
    }
}

TEST_F(Custody, FindsACouncilOrABeaconOfTheDeployersOwn) {
    const auto honest = first;
    first.as_planned.parties[0].signing_key = own_address();
    deploy_with([](auto&) {});
    expect_to_need_trust("began with other signing keys");

    first = honest;
    deploy_with([](auto&) {});
    edit_file(
        [](auto& network) { std::swap(network.contracts.beacons[0].address, network.contracts.beacons[1].address); });
    expect_to_need_trust("is not this release's");
}

// `join` knows a network by this code. If it changes, `join` must go on knowing the networks that were made with it.
TEST(FoundingCode, StaysTheSame) {
    Sha256 all;
    const client::Transact add = [&](const chain::Call& call) {
        all.add_framed(call.data);
        return Address{};
    };
    std::ignore = client::deploy_contracts(add, {}, {}, {}, [](const auto&) {});
    EXPECT_EQ(to_hex(all.finish()), "08fb825aabe2451606ab0657474fa8e528aad9b727cfea73f87f1077df53e140");
}

}  // namespace
}  // namespace bioeth::test
