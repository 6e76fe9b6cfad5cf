// A coordinator who changes the roster after a hospital has uploaded.

#include <nlohmann/json.hpp>

#include "client/publish/contributor.hpp"
#include "client/query/requester.hpp"
#include "expectations.hpp"
#include "protocol/routes.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

class SeenRosters : public testing::Test {
protected:
    /// hospital-1 uploads 7 beside the three other hospitals. Then the outsider is approved, and uploads 1.
    std::string with_latecomer(Arguments rules) {
        rules.insert(rules.end(), {"--dict", network().made_up_dictionary(1)});
        auto name = network().create(rules);
        upload(name, "hospital-1", 7);
        network().must({"dataset", "approve", name, "outsider"});
        upload(name, "outsider", 1);
        return name;
    }

    void upload(const std::string& name, const std::string& account, int carriers) {
        network().must({"upload", name,
                        scratch.write("counts.csv", fmt::format("variant,count\n1:1:A>G,{}\n", carriers)), "--as",
                        account});
    }

    static void expect_lock_refused(const std::string& name) {
        for (const auto& lock : {Arguments{"dataset", "lock", name}, {"dataset", "lock", name, "--unsigned"}})
            expect_failure(network().attempt(lock), Errc::refused,
                           "the roster that hospital-1 saw when uploading; they must upload again");
    }

    /// As a coordinator with a client of its own can.
    static void force_lock_and_finalize(const std::string& name) {
        const auto coordinator = network().session("coordinator");
        coordinator.sender().send(
            coordinator.chain().registries.newest().call("lockContributors", {protocol::dataset_id(name)}));
        network().must({"dataset", "finalize", name});
    }

    static void expect_refused_before_payment(const std::string& name) {
        const auto height = chain_height();
        expect_failure(network().attempt({"query", name, "1:1:A>G", "--as", "researcher"}), Errc::refused,
                       "the roster that hospital-1 saw");
        const auto researcher = network().session("researcher");
        expect_refusal([&] { pay_for(researcher, find_dataset(researcher, name)); }, "RosterChanged");
        EXPECT_EQ(chain_height(), height);
    }

    Scratch scratch;
};

TEST_F(SeenRosters, EnoughOfTheUploadsMustComeFromEach) {
    const auto name = with_latecomer({"--min-contributors", "2"});
    expect_lock_refused(name);
    upload(name, "hospital-2", 20);
    network().lock_and_finalize(name);
    EXPECT_EQ(network().count(name, "1:1:A>G"), 28);
}

TEST_F(SeenRosters, UnderAFloorAllMustAndUploadingAgainMendsIt) {
    for (const auto* tier : {"packed", "t4"}) {
        const auto name = with_latecomer({"--floor", "5", "--tier", tier});
        expect_lock_refused(name);
        EXPECT_EQ(network().json({"dataset", "show", name})["coprocessors"][0]["must_upload_again"].size(), 1);
        upload(name, "hospital-1", 7);
        network().lock_and_finalize(name);
        EXPECT_EQ(network().count(name, "1:1:A>G"), 8) << tier;
    }
}

TEST_F(SeenRosters, CoprocessorsRefuseADatasetThatWasLockedAllTheSame) {
    const auto name = with_latecomer({"--min-contributors", "2"});
    force_lock_and_finalize(name);
    expect_refused_before_payment(name);
    EXPECT_THAT(network().attempt({"network", "status"}).out, HasSubstr(name + " cannot answer"));
    network().must({"dataset", "retire", name});
}

TEST_F(SeenRosters, AScanIsNotComputedEvenForAQuestionThatWasAttestedForAnotherDataset) {
    const auto name = with_latecomer({"--min-contributors", "2", "--tier", "t4"});
    force_lock_and_finalize(name);
    expect_refused_before_payment(name);

    const auto researcher = network().session("researcher");
    const auto dataset = find_dataset(researcher, name);
    const auto other = protocol::dataset_id(network().create({"--tier", "t4"}));
    const auto [handles, proof] =
        attest_inputs(researcher, prove_inputs(researcher, dataset.beacon, other, {big_endian(1, 4)}));
    const auto& beacon = beacon_of(researcher, dataset);
    const auto receipt = researcher.sender().send(beacon.call("createQuery", {dataset.id, handles[0], proof}));
    const auto query_id = beacon.decode(receipt.logs.back()).value().fields["queryId"].number();
    expect_refusal([&] { (void)resume(researcher, dataset, query_id, {}); }, "RosterChanged");
    network().must({"dataset", "retire", name});
}

TEST_F(SeenRosters, AreTakenOnlyFromTheHospitalItselfAndForATableThatIsProven) {
    const auto hospital = network().session("hospital-1");
    const auto dataset = find_dataset(hospital, network().create());
    const auto post = [&](const protocol::SeenRoster& seen) {
        hospital.coprocessors().deliver("POST", std::string{protocol::kRostersRoute}, seen.encode());
    };
    const protocol::TableOwner owner{dataset.beacon, dataset.id, hospital.address()};
    const auto unproven = sign_roster(hospital, owner, Digest{}, {hospital.address()});
    expect_refusal([&] { post(unproven); }, "UploadIncomplete");
    expect_refusal([&] { post(sign_roster(network().session("coordinator"), owner, Digest{}, {hospital.address()})); },
                   "BadSignature");
}

}  // namespace
}  // namespace bioeth::test
