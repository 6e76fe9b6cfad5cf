#include "client/dataset/tier.hpp"
#include "helpers.hpp"

namespace bioeth::test {
namespace {

/// geth in dev mode, making a block a second. Its own account pays the others.
Child start_geth(const Arguments& rules, const fs::path& folder, std::uint16_t port,
                 const std::vector<chain::Address>& funded) {
    make_private_directory(folder);
    Arguments command{BIOETH_GETH,    "--dev",  "--dev.period", "1",         "--datadir",   folder,
                      "--ipcdisable", "--http", "--http.addr",  "127.0.0.1", "--http.port", std::to_string(port),
                      "--cache",      "64"};
    command.insert(command.end(), rules.begin(), rules.end());
    Child geth{command, folder / "log"};
    const chain::Rpc rpc{{"geth", fmt::format("http://127.0.0.1:{}", port)}};
    wait_until("geth is up",
               [&] { return geth.err().find("HTTP server started") != std::string::npos && rpc.block_number() > 1; });
    const auto payer = rpc.request("eth_accounts", Json::array()).at(0);
    for (const auto& account : funded) {
        (void)rpc.request("eth_sendTransaction",
                          Json::array({{{"from", payer}, {"to", account.hex()}, {"value", "0x3635c9adc5dea00000"}}}));
    }
    wait_until("the accounts are paid", [&] {
        return rpc.request("eth_getBalance", Json::array({funded.back().hex(), "latest"})) != "0x0";
    });
    return geth;
}

TEST(Geth, CarriesTheWholeStoryUnderTwoConfirmations) {
    const Consortium consortium{{.confirmations = 2, .start_node = std::bind_front(start_geth, Arguments{})}};
    const auto& people = consortium.people();
    const auto name = people.publish({"--min-contributors", "4"}, 4);
    const auto answer = people.json({"query", name, kVariant, "--as", "researcher"});
    EXPECT_EQ(answer["count"], 43);

    const auto session = people.session("researcher");
    const auto receipt = session.chain().rpc.receipt(Digest::parse(answer["transaction_hashes"][0].get<std::string>()));
    EXPECT_GE(session.chain().rpc.block_number(), receipt.value().block + 2);
    expect_failure(people.attempt({"query", name, kVariant, "--as", "hospital-1"}), Errc::refused, "has no grant");
    EXPECT_EQ(people.count(people.publish({"--tier", "t4"}), kVariant), plain_count(kVariant, 1));
}

TEST(Geth, CarriesEveryTierUnderAmsterdamsGasPrices) {
    const Consortium consortium{{.start_node = std::bind_front(start_geth, Arguments{"--override.amsterdam", "0",
                                                                                     "--dev.gaslimit", "60000000"})}};
    const auto& people = consortium.people();
    for (const std::string tier : {"packed", "t4", "t5"}) {
        const auto name = people.publish({"--tier", tier});
        const auto answer = people.json({"query", name, kVariant, "--as", "researcher"});
        EXPECT_EQ(answer["count"], plain_count(kVariant, 1));
        fmt::print("a first query on {} takes {} gas\n", tier, answer["gas"].dump());
    }
    // 400 slots at once would take two thirds of a block here.
    const auto name = people.create({"--tier", "t5", "--dict", people.made_up_dictionary(400)});
    const auto session = people.session("coordinator");
    const auto& beacon = session.chain().beacon("SlotBeacon");
    EXPECT_EQ(beacon.read("getSlots", {protocol::dataset_id(name)})["declared"].number(), 400);
    const auto declarations = beacon.events("SlotsDeclared", {{"dataset", protocol::dataset_id(name)}}, 0);
    ASSERT_EQ(declarations.size(), 2);
    EXPECT_GT(session.chain().rpc.receipt(declarations[0].log.transaction).value().gas, 200 * 97'920)
        << "the new prices hold";
}

TEST(Confirmations, HoldALockBackUntilTheCoprocessorsHaveSeenEveryUpload) {
    const Consortium consortium{{.confirmations = 3}};
    const auto hasty = consortium.people_with([](protocol::Network& network) { network.confirmations = 0; });
    const auto mine = [&] { (void)hasty.session("researcher").chain().rpc.request("anvil_mine", Json::array({3})); };
    const auto name = hasty.create({"--floor", "2"});
    hasty.upload_example(name, 1);
    mine();
    hasty.must({"dataset", "approve", name, "outsider"});
    hasty.must({"upload", name, source_path("examples/hospital-2.vcf"), "--as", "outsider"});
    const Scratch scratch;
    Child lock{{bioeth_program(), "--home", consortium.people().home(), "dataset", "lock", name}, scratch.at("lock")};
    wait_until("the lock waits", [&] { return lock.err().find("is confirmed") != std::string::npos; });
    mine();
    EXPECT_EQ(lock.wait(), static_cast<int>(Errc::refused));
    EXPECT_THAT(lock.err(), testing::HasSubstr("must upload again"));
}

TEST(Confirmations, HoldAnAnswerBackUntilItsBlockIsDeepEnough) {
    const Consortium consortium{{.confirmations = 3}};
    const auto hasty = consortium.people_with([](protocol::Network& network) { network.confirmations = 0; });
    const auto name = hasty.create();
    const auto mine = [&](int blocks) {
        (void)hasty.session("researcher").chain().rpc.request("anvil_mine", Json::array({blocks}));
    };
    hasty.upload_example(name, 1);
    // As a multisig would. `dataset lock` and `finalize` ask the coprocessor, and would be told to wait too.
    const auto coordinator = hasty.session("coordinator");
    coordinator.sender().send(
        coordinator.chain().registries.newest().call("lockContributors", {protocol::dataset_id(name)}));
    coordinator.sender().send(
        coordinator.chain().beacon("PackedBeacon").call("finalizeDataset", {protocol::dataset_id(name)}));
    const Scratch scratch;
    const auto researcher = hasty.session("researcher");
    const auto found = find_dataset(researcher, name);
    const auto panel = panel_of(researcher, found);
    const auto paid = pay_for(researcher, found, panel.question(panel.locate(kVariant, {}), {}));
    Child query{{bioeth_program(), "--home", hasty.home(), "query", name, "--resume", std::to_string(paid.query_id),
                 "--as", "researcher"},
                scratch.at("query")};
    const auto turned_away = [&] {
        return metric(consortium.endpoint("coprocessor-1"), R"(bioeth_failures_total{status="503"})");
    };
    wait_until("the client is told to wait", [&] { return turned_away() > 0; });
    mine(2);
    const auto before = turned_away();
    wait_until("it is still told to wait", [&] { return turned_away() > before + 1; });
    mine(1);
    EXPECT_EQ(query.wait(), 0);
    EXPECT_EQ(query.out(), right_count());
}

}  // namespace
}  // namespace bioeth::test
