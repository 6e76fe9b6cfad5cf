#include "committee.hpp"

#include "network/query_stream.hpp"
#include "protocol/attestations.hpp"
#include "protocol/sealing.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::IsEmpty;

class Committee : public ChangingNetwork {
protected:
    /// What a stranger gets who asks a key party for its parts.
    [[nodiscard]] std::string refusal_of_parts(const std::string& name, const std::string& plan) const {
        const auto id = committee::Plan::parse(read_file(plan)).id();
        const Bytes recipient{0};
        return error_of([&] {
                   (void)service::call_service(
                       consortium.endpoint(name),
                       {"POST", fmt::format("{}parts?{}", protocol::kChangeRoute, to_hex(id)), recipient});
               })
            .what();
    }

    /// Has the council hold the plan, and goes no further.
    void propose(const std::string& file) const {
        const auto plan = committee::Plan::parse(read_file(file));
        std::vector<Bytes> approvals;
        for (const auto& name : std::span{parties}.first(3)) {
            approvals.push_back(service::call_service(
                consortium.endpoint(name),
                {"POST", fmt::format("{}approval?{}", protocol::kChangeRoute, to_hex(plan.id()))}));
        }
        session.sender().send(session.chain().council().call(
            "propose",
            {plan.committee().to_abi(), plan.sealing_keys(), plan.expiry, chain::AbiValue::list_of(approvals)}));
    }
};

TEST_F(Committee, OutlivesAllItsFoundersAndGrowsWhileQueriesGoOn) {
    QueryStream stream{people, dataset, kVariant, plain_count(kVariant, 1)};
    for (std::size_t seat = 0; seat < 4; ++seat) {
        auto next = parties;
        const auto leaving = std::exchange(next[seat], fmt::format("kms-{}", seat + 5));
        const bool has_lost_its_disk = seat == 2;
        if (has_lost_its_disk) {
            consortium.remove(leaving);
            fs::remove_all(consortium.operator_of(leaving).home());
            std::erase(parties, leaving);
        }
        consortium.add_key_party(next[seat]);
        change_to(next);
        EXPECT_EQ(fs::exists(consortium.share_of(leaving)), !has_lost_its_disk) << "nothing is wiped before finality";
        wait_for_wipes();
        wait_until("the leaver has wiped its share", [&] { return !fs::exists(consortium.share_of(leaving)); });
        consortium.remove(leaving);
        stream.wait_for_answer();
    }
    auto seven = parties;
    for (const auto* name : {"kms-9", "kms-10", "kms-11"}) consortium.add_key_party(seven.emplace_back(name));
    change_to(seven);
    wait_for_wipes();
    EXPECT_THAT(stream.finish(), IsEmpty());

    for (const auto* name : {"kms-5", "kms-9"}) consortium.process(name).end(SIGKILL);
    expect_first_answer();
    EXPECT_EQ(session.chain().key_party_signers(), session.chain().newest_epoch().committee.party_accounts());
    const auto epochs = people.json({"committee", "show"})["epochs"];
    ASSERT_EQ(epochs.size(), 6);
    EXPECT_EQ(epochs[5]["tolerated"], 2);
    EXPECT_THAT(
        consortium.process("kms-10").err(),
        testing::ContainsRegex("Z decrypted 0x[0-9a-f]{64} for " + checksummed(session.address()) + ".* in epoch 6"));
    EXPECT_EQ(Cli{scratch.at("late")}.json({"network", "join", consortium.network_file(), "--trust"})["key_parties"],
              7);
}

TEST_F(Committee, RefusesEachPlanThatItMust) {
    const auto plan = consortium.plan_change(parties);
    expect_failure(consortium.as_operator("kms-1", {"approve", plan}), Errc::bad_input, "was not confirmed");
    expect_failure(consortium.as_operator("coprocessor-1", {"approve", plan, "--yes"}), Errc::bad_input,
                   "a key party neither");
    EXPECT_THAT(refusal_of_parts("kms-1", plan), HasSubstr("its operator has not approved"));
    consortium.approve(plan, {"kms-1", "kms-2", "kms-3"});
    expect_failure(run_plan(plan), Errc::refused, "new key party 4");
    EXPECT_THAT(refusal_of_parts("kms-1", plan), HasSubstr("the council does not hold this plan"));
    propose(plan);
    EXPECT_THAT(refusal_of_parts("kms-4", plan), HasSubstr("its operator has not approved"));
    EXPECT_THAT([&] { consortium.plan_change(parties); },
                testing::ThrowsMessage<std::runtime_error>(HasSubstr("another plan is pending")));

    for (const auto& name : parties) fund(name);
    for (const auto* name : {"kms-1", "kms-2"})
        expect_failure(consortium.as_operator(name, {"cancel", plan}), Errc::refused, "it takes 3 of the 4");
    EXPECT_THAT(refusal_of_parts("kms-1", plan), HasSubstr("its operator has cancelled"));
    EXPECT_EQ(consortium.as_operator("kms-3", {"cancel", plan}).status, 0);
    expect_failure(run_plan(plan), Errc::refused, "was cancelled");

    // Four strangers, and two of today's parties.
    const Arguments strangers{"kms-5", "kms-6", "kms-7", "kms-8"};
    for (const auto& name : strangers) consortium.add_key_party(name);
    const auto takeover = consortium.plan_change(strangers, {"--days", "1"});
    consortium.approve(takeover, strangers);
    consortium.approve(takeover, {"kms-1", "kms-2"});
    consortium.start_all();
    expect_failure(run_plan(takeover), Errc::refused, "it takes 3 of the 4 key parties, and 2 came through");
    consortium.approve(takeover, {"kms-3"});
    propose(takeover);
    (void)rpc.request("evm_mine", Json::array({committee::Plan::parse(read_file(takeover)).expiry + 1}));
    expect_failure(run_plan(takeover), Errc::refused, "the plan expired");
    EXPECT_THAT(refusal_of_parts("kms-1", takeover), HasSubstr("the plan expired"));
    EXPECT_EQ(epoch_number(), 1);

    const auto refresh = consortium.plan_change(parties);
    consortium.approve(refresh, parties);
    EXPECT_EQ(run_plan(refresh).status, 0);
    EXPECT_THAT(refusal_of_parts("kms-1", refresh), HasSubstr("carried out already"));
    EXPECT_EQ(run_plan(refresh).status, 0);
    EXPECT_EQ(epoch_number(), 2);
    wait_for_wipes();
    expect_first_answer();
}

TEST_F(Committee, GoesOnWithoutAnOldPartyWhoseLettersAreTooLarge) {
    const Proxy bloating{consortium.endpoint("kms-4").url,
                         [](const http::Request& request, const Proxy::Forward& forward) {
                             auto reply = forward();
                             if (request.path.ends_with("/parts")) reply.body.resize(20'000'000);
                             return reply;
                         }};
    fund("kms-4");
    ASSERT_EQ(consortium.as_operator("kms-4", {"move", "--key-party", bloating.url()}).status, 0);
    consortium.add_key_party("kms-5");
    EXPECT_THAT(change_to({"kms-1", "kms-2", "kms-3", "kms-5"}).err, HasSubstr("warning: old key party 4"));
    expect_first_answer();
}

TEST_F(Committee, RefusesANewQuestionOnAPadOfTheLastEpoch) {
    const auto found = find_dataset(session, dataset);
    const auto stale = padded(session, found, {3});
    change_to(parties);
    EXPECT_EQ(error_of([&] { (void)attest_questions(session, stale); }).reason_name(), "OtherEpoch");
    auto relabelled = stale;
    relabelled.pad.terms.epoch = 2;
    expect_refusal([&] { (void)attest_questions(session, relabelled); }, "PadRefused");
    EXPECT_EQ(attest_questions(session, padded(session, found, {3})).size(), 1);
}

TEST_F(Committee, CountsNothingThatTheLastEpochsKeysSign) {
    std::vector<fhe::KeyShare> kept;
    for (const auto& name : parties)
        kept.emplace_back(Secret{read_file(consortium.share_of(name))}, fhe::Committee{4, 1},
                          static_cast<unsigned>(kept.size()));
    const auto key_of = [&](std::size_t party) {
        return chain::SigningKey{Secret{to_bytes(kept[party].unsafe_signing_key())}};
    };
    const auto first = session.epoch();
    change_to(parties);

    const auto plan = committee::Plan::parse(read_file(consortium.plan_change(parties)));
    std::vector<Bytes> approvals;
    while (approvals.size() < 4) approvals.push_back(to_bytes(key_of(approvals.size()).sign(plan.id())));
    const auto proposal = session.chain().council().call(
        "propose", {plan.committee().to_abi(), plan.sealing_keys(), plan.expiry, chain::AbiValue::list_of(approvals)});
    expect_refusal([&] { session.sender().send(proposal); }, "CouncilSignatureInvalid");

    // All four answer with their old shares, under /0 to /3.
    const Proxy remnants{consortium.endpoint("kms-1").url, [&](const http::Request& posted, const Proxy::Forward&) {
                             const auto party = static_cast<std::size_t>(posted.path[1] - '0');
                             const auto request = protocol::DecryptRequest::decode(bytes_of(posted.body));
                             const auto sealed = protocol::seal(
                                 kept[party].partial_decryption(fhe::Squashed::parse(request.ciphertext)),
                                 request.permit.public_key);
                             const protocol::DecryptReply reply{
                                 sealed, key_of(party).sign(share_attestation(session.network(), request, sealed))};
                             return http::Response{.body = std::string{text_of(reply.encode())}};
                         }};
    const auto found = find_dataset(session, dataset);
    const auto released = pay_for(session, found).result;
    const auto result = session.coprocessors().result(released, session.sender().key());
    const auto decrypt_in = [&](protocol::Epoch epoch, bool by_remnants) {
        for (std::size_t party = 0; by_remnants && party < 4; ++party)
            epoch.committee.parties[party].url = fmt::format("{}/{}", remnants.url(), party);
        return session.key_parties_of(epoch).decrypt(session.sender().key(), found.beacon, released, result);
    };
    EXPECT_TRUE(decrypt_in(first, true) == decrypt_in(session.epoch(), false));
    EXPECT_THAT(error_of([&] { decrypt_in(session.epoch(), true); }).what(), HasSubstr("did not sign its share"));
    EXPECT_EQ(error_of([&] { decrypt_in(first, false); }).reason_name(), "OtherEpoch");
}

TEST_F(Committee, TakesOnACoprocessorAndLetsTheFirstOneGo) {
    const auto first = consortium.account_of("coprocessor-1").hex() + "=" + consortium.endpoint("coprocessor-1").url;
    const auto second = consortium.add_coprocessor("coprocessor-2");
    QueryStream stream{people, dataset, kVariant, plain_count(kVariant, 1)};
    change_to(parties, {"--coprocessor", first, second});
    EXPECT_EQ(session.chain().coprocessor_quorum().threshold, 2);
    stream.wait_for_answer();

    const auto plan = consortium.plan_change(parties, {"--coprocessor", second});
    const auto weakening = consortium.as_operator("kms-1", {"approve", plan, "--yes"});
    expect_failure(weakening, Errc::bad_input, "one coprocessor is a quorum");
    EXPECT_THAT(weakening.err, HasSubstr("LEAVES       " + checksummed(consortium.account_of("coprocessor-1"))));
    for (const auto& name : parties)
        EXPECT_EQ(consortium.as_operator(name, {"approve", plan, "--yes", "--trust"}).status, 0);
    EXPECT_EQ(run_plan(plan).status, 0);
    EXPECT_THAT(stream.finish(), IsEmpty());
    EXPECT_EQ(fetch(consortium.endpoint("coprocessor-1"), {.path = "/healthz"}).status, 503);
    wait_until("the newcomer says so", [&] {
        return consortium.process("coprocessor-2").err().find("holds the questions of all") != std::string::npos;
    });
    consortium.reconfigure("coprocessor-1", {"--joining"});
    expect_first_answer();

    // While the leaver runs, a table that it alone has is not lost.
    consortium.empty("coprocessor-2");
    consortium.start_all();
    wait_until("it has fetched the table", [&] { return people.attempt({"network", "status"}).status == 0; });
    EXPECT_EQ(people.count(dataset, kVariant), plain_count(kVariant, 1));
    consortium.remove("coprocessor-1");
    EXPECT_EQ(people.count(people.publish({}, 2), kVariant), plain_count(kVariant, 2));
}

}  // namespace
}  // namespace bioeth::test
