#include <sys/stat.h>

#include "committee.hpp"
#include "protocol/attestations.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class Health : public ChangingNetwork {
protected:
    explicit Health(ConsortiumPlan plan = {.tls = true}) : ChangingNetwork{std::move(plan)} {}

    void expect_no_answer_and_no_payment() const {
        const auto status = people.attempt({"network", "status"});
        EXPECT_EQ(status.status, 5);
        EXPECT_THAT(status.out, testing::AllOf(HasSubstr("cannot answer"), Not(HasSubstr("can answer"))));
        const auto height = rpc.block_number();
        expect_failure(people.attempt({"query", dataset, kVariant, "--as", "researcher"}), Errc::unreachable,
                       "an answer takes 3");
        EXPECT_EQ(rpc.block_number(), height);
    }

    [[nodiscard]] int health_of(const std::string& name) const {
        return fetch(consortium.endpoint(name), {.path = "/healthz"}).status;
    }
};

TEST_F(Health, TellsOfAPartyThatIsStartingDownOrWithoutItsShareWhichIsThenRestored) {
    const auto party = consortium.endpoint("kms-2");
    EXPECT_EQ(metric(party, "bioeth_member"), 1);
    EXPECT_EQ(metric(party, "bioeth_epoch"), 1);
    EXPECT_GT(metric(party, "bioeth_certificate_expiry_timestamp_seconds"), static_cast<double>(std::time(nullptr)));
    EXPECT_THAT(fetch(consortium.endpoint("coprocessor-1"), {.path = "/metrics"}).body,
                testing::AllOf(HasSubstr("\nbioeth_unread_blocks "), HasSubstr("\nbioeth_node_lag_seconds ")));

    consortium.process("kms-2").end(SIGKILL);
    {
        // It waits for its manifest for ever.
        ASSERT_EQ(mkfifo(scratch.at("manifest.json").c_str(), 0600), 0);
        const auto tls = consortium.tls_options();
        const auto config = scratch.write(
            "kms.toml", fmt::format("home = '{}'\nas = 'signer'\nkeys = '{}'\nshare = 'none'\nlisten = '127.0.0.1:{}'\n"
                                    "tls-cert = '{}'\ntls-key = '{}'\ncontract = []\nrequest-rate = 100\n",
                                    consortium.operator_of("kms-2").home().string(), scratch.path().string(),
                                    consortium.port_of("kms-2"), *tls.certificate, *tls.private_key));
        Child starting{{bioeth_program(), "kms", "--config", config}, scratch.at("starting")};
        wait_until("it says so", [&] {
            return people.must({"network", "status"}).find("key party 2    starting") != std::string::npos;
        });
        EXPECT_EQ(health_of("kms-2"), 503);
        starting.end(SIGKILL);
    }
    consortium.process("kms-1").end(SIGKILL);
    expect_no_answer_and_no_payment();

    fs::remove(consortium.share_of("kms-2"));
    const auto plan = consortium.plan_change(parties);
    consortium.start_all();
    EXPECT_EQ(health_of("kms-2"), 503);
    EXPECT_EQ(metric(party, "bioeth_member"), 0);
    consortium.process("kms-1").end(SIGKILL);
    expect_no_answer_and_no_payment();

    consortium.start_all();
    consortium.approve(plan, parties);
    EXPECT_EQ(run_plan(plan).status, 0);
    consortium.process("kms-1").end(SIGKILL);
    expect_first_answer();
}

/// Whose host contracts belong to an account, as to a timelock.
class OwnedNetwork : public Health {
protected:
    OwnedNetwork() : Health{{.deploy_options = {"--host-owner", "outsider"}}} {
        owner.sender().send(owner.chain().acl.call("acceptOwnership"));
    }

    void set_signers(const std::string& verifier, const protocol::Quorum& quorum) const {
        const auto& at = owner.network().contracts;
        const chain::Contract contract{rpc, verifier, verifier == "KMSVerifier" ? at.kms_verifier : at.input_verifier};
        owner.sender().send(
            contract.call("defineNewContext", {chain::AbiValue::list_of(quorum.signers), quorum.threshold}));
    }

    const client::Session owner = people.session("outsider");
};

TEST_F(OwnedNetwork, GetsItsCallsPrintedHasNothingOpenedAndHandsOver) {
    consortium.add_key_party("kms-5");
    const auto printed = change_to({"kms-1", "kms-2", "kms-3", "kms-5"}).out;
    expect_first_answer();
    const auto calls = people.json({"committee", "show"})["calls_for_owner"];
    ASSERT_EQ(calls.size(), 1);
    EXPECT_THAT(printed, HasSubstr(calls[0]["data"].get<std::string>()));
    owner.sender().send(
        {chain::parse_address(calls[0]["to"].get<std::string>()), from_hex(calls[0]["data"].get<std::string>())});
    EXPECT_EQ(session.chain().key_party_signers().back(), consortium.account_of("kms-5"));

    const auto found = find_dataset(session, dataset);
    const auto released = pay_for(session, found).result;
    auto forged = session.coprocessors().result(released, session.sender().key());
    set_signers("InputVerifier", {{owner.address()}, 1});
    forged.signatures = {
        owner.sender().key().sign(result_attestation(session.network(), released.handle, forged.ciphertext))};
    expect_refusal([&] { (void)session.key_parties().decrypt(session.sender().key(), found.beacon, released, forged); },
                   "NoQuorum");
    EXPECT_THAT(people.attempt({"network", "status"}).err, HasSubstr("by the host contracts' list"));

    EXPECT_TRUE(people.json({"network", "upgrade"})["hand_over"].is_object());
    people.must({"network", "upgrade", "--as", "outsider"});
    EXPECT_EQ(people.json({"network", "status"})["custody"]["owned_by_council"], true);
    EXPECT_EQ(people.count(dataset, kVariant), plain_count(kVariant, 1));
}

TEST_F(OwnedNetwork, WithNoCouncilHasKeyPartiesThatKeepToTheirSeatsAndTheirCoprocessors) {
    auto released_file = session.network();
    forget_council(released_file);
    released_file.save(scratch.at("network.toml"));
    released_file.save(client::Home{people.home()}.network_path());
    for (const auto& name : parties) {
        consortium.reconfigure(name, {});
        released_file.save(client::Home{consortium.operator_of(name).home()}.network_path());
    }
    consortium.start_all();
    const auto seated = session.chain().key_party_signers();
    auto replaced = seated;
    replaced[1] = owner.address();
    set_signers("KMSVerifier", {replaced, 3});
    consortium.process("kms-1").end(SIGKILL);
    EXPECT_EQ(health_of("kms-2"), 503);
    expect_no_answer_and_no_payment();

    set_signers("KMSVerifier", {seated, 3});
    EXPECT_EQ(health_of("kms-2"), 200);
    session.network().save(scratch.at("upgraded.toml"));
    const auto adopting = consortium.operator_of("kms-2").attempt({"network", "join", scratch.at("upgraded.toml")});
    expect_failure(adopting, Errc::bad_input, "the council was not confirmed");
    EXPECT_THAT(adopting.err, HasSubstr(checksummed(seated[3])));
    set_signers("InputVerifier", {{owner.address()}, 1});
    consortium.start_all();
    for (const auto& name : parties) EXPECT_EQ(health_of(name), 503);
    expect_failure(consortium.operator_of("kms-2").attempt({"network", "join", scratch.at("network.toml")}),
                   Errc::bad_input, "not those that this key party has served");
}

}  // namespace
}  // namespace bioeth::test
