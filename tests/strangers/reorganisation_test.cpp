#include "fixture.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

TEST(Upload, TakesTheRulesFromTheConfirmedBlock) {
    const Consortium consortium{{.confirmations = 3}};
    const auto hasty = consortium.people_with([](protocol::Network& network) { network.confirmations = 0; });
    const auto session = hasty.session("coordinator");
    const auto mine = [&] { (void)session.chain().rpc.request("anvil_mine", Json::array({3})); };
    const auto upload_of = [&](const std::string& name) {
        return Arguments{bioeth_program(), "--home",    consortium.people().home(),
                         "upload",         name,        source_path("examples/hospital-1.vcf"),
                         "--as",           "hospital-1"};
    };
    const Arguments create{"dataset",      "create", "young",        "--dict", hasty.example_dictionary(),
                           "--rate-limit", "50/10",  "--allow-exact"};
    mine();
    hasty.must(create);
    hasty.must({"dataset", "approve", "young", "hospital-1"});
    expect_failure(run(upload_of("young")), Errc::refused, "young is not yet 3 blocks deep in the chain");

    mine();
    hasty.must({"dataset", "limit", "young", "--rate-limit", "1/10"});
    const Scratch scratch;
    Child upload{upload_of("young"), scratch.at("upload")};
    wait_until("the table is on chain",
               [&] { return roster_of(session, find_dataset(session, "young")).at(0).uploaded; });
    mine();
    EXPECT_EQ(upload.wait(), 0) << upload.err();
    EXPECT_THAT(upload.err(), HasSubstr("50 in any 10 blocks")) << "the tighter limit could still have left the chain";
}

// The threat model says so: on a scan tier the proof names the dataset, but the attestation does not.
TEST_F(Strangers, CanMoveAScanTiersInputToAnotherDatasetOnlyIfItIsTheirOwn) {
    const Stranger stranger{*consortium};
    const auto& session = stranger.session;
    const auto first = find_dataset(session, stranger.publish({"--tier", "t4"}));
    const auto second = find_dataset(session, stranger.publish({"--tier", "t4"}));
    const auto key_bits = beacon_of(session, first).read("getShape", {first.id})["keyBits"].number();
    auto request = prove_inputs(session, first.beacon, first.id, {big_endian(1, key_bits / 8)});
    const auto [handles, proof] = attest_inputs(session, request);
    const auto query = beacon_of(session, first).call("createQuery", {second.id, handles[0], proof});
    EXPECT_TRUE(session.sender().send(query).succeeded);

    people().must({"dataset", "grant", second.name, "researcher", "--as", "outsider"});
    expect_refusal([&] { people().session("researcher").sender().send(query); }, "InvalidSigner");
    request.context.dataset = second.id;
    expect_refusal([&] { (void)attest_inputs(session, request); }, "BadProof");
}

}  // namespace
}  // namespace bioeth::test
