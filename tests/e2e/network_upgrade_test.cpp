#include "expectations.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

/// A member of the shared network whose file is as if the keyed tier had not been deployed.
class NetworkUpgrade : public testing::Test {
protected:
    NetworkUpgrade() {
        auto older = client::Home{member.home()}.network();
        std::erase_if(older.contracts.beacons, [](const auto& each) { return each.kind.contract == "KeyedBeacon"; });
        older.save(shared);
        older.save(scratch.at("before.toml"));
        older.authority = "a certificate that only this member trusts";
        older.save(client::Home{member.home()}.network_path());
    }

    [[nodiscard]] Outcome create_keyed() const {
        return member.attempt({"dataset", "create", "upgraded", "--build", "GRCh38", "--allow-exact"});
    }

    const Scratch scratch;
    const Cli member = newcomer(scratch.at("member"), {"coordinator"});
    const std::string shared = scratch.at("network.toml");
};

TEST_F(NetworkUpgrade, DeploysWhatIsLackingOnceAndSharesNothingOfTheHomesOwn) {
    expect_failure(create_keyed(), Errc::bad_input, "lacks the contract KeyedBeacon. `bioeth network upgrade`");
    const auto deployed = member.json({"network", "upgrade"}).at("deployed");
    ASSERT_EQ(deployed.size(), 1);
    EXPECT_EQ(deployed[0].at("contract"), "KeyedBeacon");
    const auto session = member.session("coordinator");
    const auto& beacon = session.chain().beacon("KeyedBeacon");
    EXPECT_EQ(beacon.read("getRegistry").as<chain::Address>(), session.network().contracts.registry);

    const auto height = session.chain().rpc.block_number();
    EXPECT_THAT(member.must({"network", "upgrade", shared}), HasSubstr("rewrote"));
    EXPECT_EQ(session.chain().rpc.block_number(), height);
    const auto rewritten = protocol::Network::load(shared);
    EXPECT_EQ(rewritten.contracts.beacons, session.network().contracts.beacons);
    EXPECT_EQ(rewritten.authority, "");
    expect_failure(member.attempt({"network", "join", scratch.at("before.toml")}), Errc::bad_input,
                   "lacks contracts that this home knows");
}

TEST_F(NetworkUpgrade, TakesNoNameAndNoPaymentUntilTheServicesHaveTheNewFile) {
    member.must({"network", "upgrade"});
    EXPECT_THAT(create_keyed().err, HasSubstr("join a newer network file"));
    expect_failure(member.attempt({"dataset", "show", "upgraded"}), Errc::bad_input, "there is no dataset");
    const auto session = member.session("coordinator");
    EXPECT_THAT(
        error_of([&] { session.key_parties().check_ready(session.chain().beacon("KeyedBeacon").address()); }).what(),
        HasSubstr("join a newer network file"));
}

TEST_F(NetworkUpgrade, RefusesAFileThatIsNewerThanTheHomes) {
    fs::copy(client::Home{network().home()}.network_path(), scratch.at("newer.toml"));
    expect_failure(member.attempt({"network", "upgrade", scratch.at("newer.toml")}), Errc::bad_input, "join it first");
}

}  // namespace
}  // namespace bioeth::test
