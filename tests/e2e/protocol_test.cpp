#include <ctime>

#include "client/operate/deployer.hpp"
#include "client/query/requester.hpp"
#include "expectations.hpp"
#include "protocol/attestations.hpp"
#include "protocol/sealing.hpp"
#include "service/service_call.hpp"

// A client that does not follow the protocol, against the real services.

namespace bioeth::test {
namespace {

using namespace protocol;

class Protocol : public testing::Test {
protected:
    /// The researcher's, with its proof.
    InputRequest input() const {
        static const auto proven = prove_inputs(researcher, dataset.beacon, dataset.id, {big_endian(3, 4)});
        return proven;
    }

    client::AttestedInputs attest(const InputRequest& request) const { return attest_inputs(researcher, request); }
    client::AttestedInputs attested_question() const {
        return attest_questions(researcher, padded(researcher, dataset, {3})).at(0);
    }

    chain::Address second_beacon() const {
        const auto& at = researcher.network().contracts;
        return client::Installer{at.installer, client::sending_by(researcher.sender())}.create(
            client::creation_code("PackedBeacon",
                                  {at.registry, chain::AbiValue::list({at.acl, at.executor, at.kms_verifier})}),
            100);
    }

    chain::Call query(const Handle& index, const Handle& answer, const Bytes& proof) const {
        return researcher.chain().beacon("PackedBeacon").call("query", {dataset.id, index, answer, proof});
    }

    client::Session researcher = network().session("researcher");
    client::Dataset dataset = find_dataset(researcher, plain_dataset());
};

TEST_F(Protocol, AnInputNeedsItsOwnProof) {
    auto forged = input();
    forged.proven.list.words.back() += fhe::bit(62);
    expect_refusal([&] { (void)attest(forged); }, "BadProof");
    for (const std::size_t size : {0, 100}) {
        auto cut = input();
        cut.proven.proof.resize(size);
        expect_refusal([&] { (void)attest(cut); }, "BadProof");
    }
}

TEST_F(Protocol, AnInputsProofServesNoOtherSenderOrDataset) {
    auto stolen = input();
    const auto thief = network().session("outsider");
    stolen.context.user = thief.address();
    expect_refusal([&] { (void)attest_inputs(thief, stolen); }, "BadProof");

    const auto other = network().publish();
    auto moved = input();
    moved.context.dataset = dataset_id(other);
    expect_refusal([&] { (void)attest(moved); }, "BadProof");

    // Nor does a question's attestation, on chain.
    const auto attested = attested_question();
    const auto for_other =
        researcher.chain()
            .beacon("PackedBeacon")
            .call("query", {dataset_id(other), attested.handles[0], attested.handles[1], attested.proof});
    expect_refusal([&] { researcher.sender().send(for_other); }, "BeaconAnswerHandleWrong");
    network().must({"dataset", "grant", dataset.name, "hospital-4"});
    expect_refusal(
        [&] {
            network()
                .session("hospital-4")
                .sender()
                .send(query(attested.handles[0], attested.handles[1], attested.proof));
        },
        "InvalidSigner");
}

TEST_F(Protocol, AnOlderProgramsRequestsAreRefusedWithTheStepToTake) {
    const auto refusal = [&](std::string_view route, const Bytes& body) -> std::string {
        return error_of([&] { researcher.coprocessors().deliver("POST", std::string{route}, body); }).what();
    };
    const auto told = testing::HasSubstr("upgrade bioeth");
    auto question = input();
    question.context.lookup = true;
    EXPECT_THAT(refusal(kQuestionsRoute, ProvenQuestions{question}.encode()), told) << "no new question takes a proof";
    EXPECT_THAT(refusal(kResultsRoute, ResultRequest{}.encode()), told);
    EXPECT_THAT(error_of([&] { (void)attest_inputs(researcher, question); }).what(), told);
}

TEST_F(Protocol, ASecondContractGetsNoAnswerHandle) {
    auto elsewhere = dataset;
    elsewhere.beacon = second_beacon();
    expect_refusal([&] { (void)padded(researcher, elsewhere, {3}); }, "ContractNotServed");
    auto request = padded(researcher, dataset, {3});
    request.pad.terms.contract = elsewhere.beacon;
    expect_refusal(
        [&] { researcher.coprocessors().deliver("POST", questions_path(researcher, request), request.encode()); },
        "ContractNotServed");

    // The executor takes any caller for a contract, so this stands for every contract but the table's.
    const auto attested = attested_question();
    const auto take = researcher.chain().executor.call(
        "verifyInput", {attested.handles[1], researcher.address(), attested.proof, static_cast<int>(ValueType::u32)});
    expect_refusal([&] { researcher.sender().send(take); }, "InvalidSigner");
    expect_refusal(
        [&] {
            (void)researcher.coprocessors().result({attested.handles[1], 0}, researcher.sender().key());
        },
        "NotReleased");
}

TEST_F(Protocol, ARequesterCannotPassTheirOwnInputAsTheAnswer) {
    const auto own = attest_inputs(
        researcher, prove_inputs(researcher, dataset.beacon, dataset.id, {big_endian(3, 4), big_endian(999, 4)}));
    expect_refusal([&] { researcher.sender().send(query(own.handles[0], own.handles[1], own.proof)); },
                   "BeaconAnswerHandleWrong");
}

class Decryption : public Protocol {
protected:
    ResultRequest released() const {
        static const auto answer = ask(researcher, dataset, panel_of(researcher, dataset), 3);
        return answer.release.result;
    }

    /// Sends the researcher's request to every key party, after `change`, signed by `signer`.
    void expect_all_refuse(const client::Session& signer, const std::function<void(DecryptRequest&)>& change,
                           const std::string& reason) const {
        auto result = researcher.coprocessors().result(released(), researcher.sender().key());
        const DecryptPermit permit{
            SealingKey{}.public_key(), {dataset.beacon}, static_cast<std::uint64_t>(std::time(nullptr)), 1};
        DecryptRequest request{released(), dataset.beacon,    researcher.address(), permit,
                               {},         result.ciphertext, result.signatures};
        change(request);
        request.user_signature = signer.sender().key().sign(permit_digest(signer.network(), request.permit));
        for (const auto& url : researcher.network().key_parties) {
            expect_refusal(
                [&] {
                    (void)service::call_service({"a key party", url},
                                                {"POST", std::string{kDecryptRoute}, request.encode()});
                },
                reason);
        }
    }
};

TEST_F(Decryption, IsForTheRequesterAlone) {
    for (const auto* account : {"outsider", "coordinator", "hospital-1"}) {
        const auto other = network().session(account);
        expect_all_refuse(
            other, [&](DecryptRequest& request) { request.user = other.address(); }, "NotAllowed");
        expect_all_refuse(
            other, [](DecryptRequest&) {}, "BadSignature");
    }
}

TEST_F(Decryption, OthersCannotEvenHaveTheResultComputed) {
    const auto outsider = network().session("outsider");
    expect_refusal([&] { (void)outsider.coprocessors().result(released(), outsider.sender().key()); }, "BadSignature");
}

TEST_F(Decryption, NeedsARequestThatIsValidNow) {
    expect_all_refuse(
        researcher, [](DecryptRequest& request) { request.permit.start_timestamp -= 86'401; }, "PermitExpired");
    expect_all_refuse(
        researcher, [](DecryptRequest& request) { request.permit.start_timestamp += 3600; }, "PermitNotYetValid");
    expect_all_refuse(
        researcher, [](DecryptRequest& request) { request.permit.duration_days = 1ULL << 60; }, "PermitTooLong");
    expect_all_refuse(
        researcher, [](DecryptRequest& request) { request.permit.contracts = {}; }, "ContractNotInPermit");
}

TEST_F(Decryption, TakesOnlyTheCiphertextThatCoprocessorsSigned) {
    expect_all_refuse(
        researcher, [](DecryptRequest& request) { request.ciphertext[0] ^= 1; }, "NoQuorum");
    expect_all_refuse(
        researcher, [](DecryptRequest& request) { request.coprocessor_signatures.clear(); }, "NoQuorum");
}

}  // namespace
}  // namespace bioeth::test
