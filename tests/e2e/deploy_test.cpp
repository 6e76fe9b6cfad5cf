#include <nlohmann/json.hpp>

#include "expectations.hpp"

namespace bioeth::test {
namespace {

TEST(Deploy, HandsTheHostContractsOverOnceTheNewOwnerAccepts) {
    const Scratch scratch;
    const auto local = client::Home{network().home()}.network();
    const auto file = scratch.at("network.toml");
    Arguments deploy{"network",
                     "deploy",
                     "--rpc",
                     local.rpc,
                     "--keys",
                     test_keys() / "public",
                     "-o",
                     file,
                     "--confirmations",
                     "0",
                     "--host-owner",
                     "outsider",
                     "--coprocessor",
                     "researcher=" + local.coprocessors[0][0]};
    for (std::size_t party = 0; party < local.key_parties.size(); ++party) {
        deploy.insert(deploy.end(),
                      {"--key-party", fmt::format("hospital-{}={}", party + 1, local.key_parties[party])});
    }
    expect_failure(network().attempt(deploy), Errc::bad_input, "made by a dealer");
    deploy.emplace_back("--trust");
    const auto accept = network().json(deploy)["accept_ownership"];
    expect_failure(Cli{scratch.at("home")}.attempt({"network", "join", file}), Errc::bad_input, "pass --trust");
    auto forged = protocol::Network::load(file);
    forged.manifest += ' ';
    forged.save(scratch.at("forged.toml"));
    expect_failure(Cli{scratch.at("home")}.attempt({"network", "join", scratch.at("forged.toml"), "--trust"}),
                   Errc::bad_input, "is not the one that the network was deployed with");
    EXPECT_EQ(Cli{scratch.at("home")}.json({"network", "join", file, "--trust"})["keys"]["made_by"], "dealer");
    forged.manifest.clear();
    forged.save(scratch.at("forged.toml"));
    expect_failure(Cli{scratch.at("home")}.attempt({"network", "join", scratch.at("forged.toml")}), Errc::bad_input,
                   "pass --trust");
    // A home that has joined is not asked again for the same keys.
    const auto owner = [&] { return Cli{scratch.at("home")}.json({"network", "join", file})["host_owner"]; };
    const auto deployer = network().session("coordinator");
    const auto heir = network().session("outsider");
    const auto deployed = protocol::Network::load(file).contracts;
    const chain::Contract verifier{heir.chain().rpc, "InputVerifier", deployed.input_verifier};
    const auto replace_signers =
        verifier.call("defineNewContext", {chain::AbiValue::list_of(std::vector{heir.address()}), std::uint64_t{1}});
    EXPECT_EQ(owner(), checksummed(deployed.installer));
    EXPECT_THROW(deployer.sender().send(replace_signers), Error);
    EXPECT_THROW(heir.sender().send(replace_signers), Error);

    heir.sender().send(
        {chain::parse_address(accept["to"].get<std::string>()), from_hex(accept["data"].get<std::string>())});
    EXPECT_EQ(owner(), checksummed(heir.address()));
    EXPECT_THROW(deployer.sender().send(replace_signers), Error);
    EXPECT_NO_THROW(heir.sender().send(replace_signers));
}

}  // namespace
}  // namespace bioeth::test
