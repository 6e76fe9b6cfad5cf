#include "client/operate/deployer.hpp"
#include "core/json_failure.hpp"
#include "expectations.hpp"

namespace bioeth::test {
namespace {

using chain::AbiValue;

Outcome attempt_json(Arguments arguments) {
    arguments.emplace_back("--json");
    return network().attempt(arguments);
}

TEST(JsonFailure, GivesARefusalItsExactReason) {
    const auto& name = plain_dataset();
    const auto cohort = source_path("examples/hospital-2.vcf");
    expect_json_failure(attempt_json({"query", name, kVariant, "--as", "outsider"}), Errc::refused,
                        "BeaconGrantMissing", "has no grant for this dataset");
    expect_json_failure(attempt_json({"dataset", "grant", name, "outsider", "--as", "outsider"}), Errc::refused,
                        "BeaconNotCoordinator", "only the dataset's coordinator");
    expect_json_failure(attempt_json({"upload", name, cohort, "--as", "hospital-2"}), Errc::refused, "BeaconStageWrong",
                        "already finalized");
    expect_json_failure(attempt_json({"dataset", "show", "no-such"}), Errc::bad_input, "BeaconDatasetUnknown",
                        "there is no dataset named 'no-such'");
    expect_json_failure(attempt_json({"query", name, "7:117199644:C>G", "--as", "researcher"}), Errc::not_in_panel,
                        "NotInPanel", "is not in this dataset's panel");
}

/// A dataset that is open for uploads and like plain_dataset(), except that its coordinator has deployed the beacon.
std::string dataset_on_a_foreign_beacon() {
    const auto session = network().session("coordinator");
    const auto& at = session.network().contracts;
    const auto& sender = session.sender();
    const chain::Contract beacon{
        session.chain().rpc, "PackedBeacon",
        client::Installer{at.installer, client::sending_by(sender)}.create(
            client::creation_code("PackedBeacon",
                                  {at.registry, AbiValue::list({at.acl, at.executor, at.kms_verifier})}),
            101)};

    const auto model = protocol::dataset_id(plain_dataset());
    const auto record = session.chain().registries.newest().read("getDataset", {model});
    const auto shape = session.chain().table_shape(record["beacon"].as<chain::Address>(), model);
    auto name = "foreign-" + to_hex(random_bytes(4));
    sender.send(session.chain().registries.newest().call(
        "createDatasetShell", {name, beacon.address(), record["manifest"], record["rules"], record["limits"],
                               protocol::DatasetId{}, protocol::DatasetId{}}));
    sender.send(beacon.call("createDatasetStorage",
                            {protocol::dataset_id(name), shape.cells, shape.format.cell_bits, shape.proven_bits}));
    network().must({"dataset", "approve", name, "hospital-1"});
    network().must({"dataset", "grant", name, "researcher"});
    return name;
}

TEST(UnknownBeacon, GetsNoUploadQueryOrFinalizationButIsStillShown) {
    const auto name = dataset_on_a_foreign_beacon();
    const auto shown = network().json({"dataset", "show", name});
    EXPECT_EQ(shown["tier"], "unknown");
    EXPECT_THAT(network().must({"dataset", "list"}), testing::HasSubstr(name));

    const auto height = chain_height();
    const std::vector<Arguments> commands{
        {"upload", name, source_path("examples/hospital-1.vcf"), "--as", "hospital-1"},
        {"query", name, kVariant, "--as", "researcher"},
        {"dataset", "finalize", name},
        {"dataset", "finalize", name, "--unsigned"}};
    for (const auto& command : commands) {
        SCOPED_TRACE(testing::PrintToString(command));
        expect_json_failure(attempt_json(command), Errc::refused, "UnknownBeacon", shown["beacon"]);
    }
    EXPECT_EQ(chain_height(), height);
}

}  // namespace
}  // namespace bioeth::test
