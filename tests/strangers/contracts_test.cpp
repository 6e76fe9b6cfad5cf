#include "fixture.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;

TEST_F(Strangers, GetNothingComputedAttestedOrOpenedForAContractOfTheirOwn) {
    const Stranger stranger{*consortium};
    const auto& session = stranger.session;
    const OutsiderContract contract{session};
    const auto released = contract.sprawl(session, 1);
    expect_refusal([&] { (void)session.coprocessors().result(released, session.sender().key()); }, "NotReleased");
    EXPECT_TRUE(store()->run("SELECT result FROM operations WHERE result = $1", {released.handle}).empty());

    const auto input = prove_inputs(session, contract.address(), dataset_id(dataset()), {big_endian(5, 4)});
    expect_refusal([&] { (void)attest_inputs(session, input); }, "ContractNotServed");

    const client::AttestedResult made_up{Bytes((fhe::kSquashedSize + 1) * sizeof(fhe::Wide))};
    expect_refusal(
        [&] { (void)session.key_parties().decrypt(session.sender().key(), contract.address(), released, made_up); },
        "ContractNotServed");
}

TEST_F(Strangers, CannotRunAQueryAgainByComputingOnItsResult) {
    const auto researcher = people().session("researcher");
    const auto found = find_dataset(researcher, dataset());
    const auto own = pay_for(researcher, found).result;
    const OutsiderContract contract{researcher};
    researcher.sender().send(researcher.chain().acl.call("allow", {own.handle, contract.address()}));
    const auto again = contract.add(researcher, own.handle, 1);
    expect_refusal([&] { (void)researcher.coprocessors().result(again, researcher.sender().key()); }, "NotReleased");
    EXPECT_FALSE(researcher.coprocessors().result(own, researcher.sender().key()).ciphertext.empty());
}

TEST_F(StrangersAndRestarts, AreServedWithinTheLimitOfAPlanOnceOperatorsNameTheirContract) {
    const Stranger stranger{*consortium};
    const auto& session = stranger.session;
    const OutsiderContract contract{session};
    const Arguments named{"--contract", contract.address().hex()};
    for (const auto* party : {"kms-1", "kms-2", "kms-3"}) consortium->reconfigure(party, named);
    restart_with({named[0], named[1], "--plan-memory", "5"});

    const auto input = attest_inputs(session, prove_inputs(session, contract.address(), {}, {big_endian(5, 4)}));
    const auto sum = contract.add_to_input(session, input, 4);
    EXPECT_EQ(session.key_parties().decrypt(session.sender().key(), contract.address(), sum,
                                            session.coprocessors().result(sum, session.sender().key())),
              9);
    const auto sprawling = contract.sprawl(session, 2);
    expect_reason([&] { (void)session.coprocessors().result(sprawling, session.sender().key()); }, Errc::refused,
                  "PlanTooLarge", "more than 5 MB");

    restart_with({});
    expect_refusal([&] { (void)session.coprocessors().result(sum, session.sender().key()); }, "ContractNotServed");
}

TEST_F(Strangers, HaveNoUseOfWhatAnEarlierVersionOfTheDatabaseTookForARelease) {
    const Stranger stranger{*consortium};
    const auto foreign = OutsiderContract{stranger.session}.sprawl(stranger.session, 3);
    const auto honest = people().json({"query", dataset(), kVariant, "--as", "researcher"});
    store()->run("UPDATE releases SET contract = NULL, dataset = NULL");
    store()->run("INSERT INTO releases (handle, block) VALUES ($1, $2)", {foreign.handle, foreign.block});
    expect_refusal([&] { (void)stranger.session.coprocessors().result(foreign, stranger.session.sender().key()); },
                   "NotReleased");
    EXPECT_EQ(people().json({"query", dataset(), "--resume", honest["query_id"].dump(), "--as", "researcher"})["count"],
              honest["count"]);
}

}  // namespace
}  // namespace bioeth::test
