#include "fixture.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class Deploying : public HostedNode {
protected:
    /// Kills the deployer as it sends its next transaction but `spared`. False if it finishes first.
    bool deploy_and_kill(int spared, bool once_taken) {
        std::atomic<pid_t> deployer = 0;
        std::atomic<int> sent = 0;
        node->on_send([&](bool is_taken) {
            if (is_taken != once_taken || sent++ != spared) return;
            wait_until("the deployer is known", [&] { return deployer != 0; });
            kill(deployer, SIGKILL);
            // The transaction then never reaches the chain.
            if (!is_taken) fail(Errc::unreachable, "lost");
        });
        auto child = begin(consortium->deployment(file));
        deployer = child.pid();
        const auto status = child.wait();
        node->on_send({});
        EXPECT_TRUE(status == 0 || sent > spared) << child.err();
        return status != 0;
    }

    std::uint64_t steps_of_a_deployment() {
        const auto before = transactions_of("coordinator");
        people().must(consortium->deployment(scratch.at("uninterrupted.toml")));
        return transactions_of("coordinator") - before;
    }

    void expect_a_working_network(std::uint64_t first_block) {
        const Cli member{scratch.at("member")};
        EXPECT_EQ(member.json({"network", "join", file, "--rpc", node->url(), "--trust"}).at("key_parties"), 4);
        EXPECT_EQ(protocol::Network::load(file).first_block, first_block);
        const auto session = member.session("nobody");
        for (const auto& [address, beacon] : session.chain().beacons)
            EXPECT_EQ(beacon.read("getRegistry").as<chain::Address>(), session.network().contracts.registry)
                << beacon.kind.contract;
    }

    const std::string file = scratch.at("network.toml");
};

TEST_F(Deploying, GoesOnWhereItWasKilled) {
    const auto steps = steps_of_a_deployment();
    const auto before = transactions_of("coordinator");
    const auto first_block = direct->block_number();
    EXPECT_TRUE(deploy_and_kill(4, true));
    EXPECT_TRUE(deploy_and_kill(5, false));
    EXPECT_THAT(people().attempt(consortium->deployment(file)).err,
                HasSubstr("going on with an unfinished deployment"));
    EXPECT_EQ(transactions_of("coordinator") - before, steps);
    expect_a_working_network(first_block);
}

TEST_F(Deploying, KilledAtEachStepSendsEachOnce) {
    const auto steps = steps_of_a_deployment();
    const auto before = transactions_of("coordinator");
    const auto first_block = direct->block_number();
    std::uint64_t kills = 0;
    while (kills <= 2 * steps && deploy_and_kill(0, kills % 2 == 1)) ++kills;
    EXPECT_EQ(kills, 2 * steps) << "before and after each transaction";
    EXPECT_EQ(transactions_of("coordinator") - before, steps);
    expect_a_working_network(first_block);
}

TEST_F(Deploying, RefusesAChainWhoseContractsSeeOtherBlockNumbers) {
    const auto before = transactions_of("coordinator");
    node->set({.is_rollup = true});
    expect_failure(people().attempt(consortium->deployment(file)), Errc::bad_input, "as on Arbitrum");
    EXPECT_EQ(transactions_of("coordinator"), before);
}

TEST_F(Deploying, LeavesTheNodesKeyOutOfTheSharedFileAndOfMessages) {
    const auto has_no_key = Not(HasSubstr(FaultyNode::kKey));
    EXPECT_THAT(std::string{text_of(read_file(consortium->network_file()))}, has_no_key);
    const Cli member{scratch.at("member")};
    const auto join = [&](Arguments further) {
        further.insert(further.begin(), {"network", "join", consortium->network_file(), "--trust"});
        auto outcome = member.attempt(further);
        EXPECT_THAT(outcome.out + outcome.err, has_no_key);
        return outcome;
    };
    expect_failure(join({}), Errc::bad_input, "names no node");
    expect_failure(join({"--rpc", "ws" + node->url().substr(4)}), Errc::bad_input, "--rpc is not an http or https URL");
    expect_failure(join({"--rpc-file", node->url()}), Errc::bad_input, "takes the path");
    expect_failure(join({node->url()}), Errc::bad_input, "127.0.0.1");
    EXPECT_EQ(join({"--rpc-file", scratch.write("rpc.txt", "\xef\xbb\xbf" + node->url() + " \r\n")}).status, 0);
    EXPECT_EQ(fs::status(client::Home{member.home()}.network_path()).permissions(),
              fs::perms::owner_read | fs::perms::owner_write);
    EXPECT_EQ(join({}).status, 0) << "joining again keeps the node";
    const auto status = member.attempt({"network", "status", "--json"});
    EXPECT_THAT(status.out + status.err, has_no_key);

    node->set({.rejects_key = true});
    expect_failure(join({}), Errc::unreachable, "is disabled");
    const auto health = fetch(consortium->endpoint("kms-1"), {.path = "/healthz"});
    EXPECT_THAT(health.body, testing::AllOf(HasSubstr("is disabled"), has_no_key));
}

}  // namespace
}  // namespace bioeth::test
