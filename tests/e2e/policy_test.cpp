#include <nlohmann/json.hpp>

#include "client/dataset/tier.hpp"
#include "expectations.hpp"
#include "network/hand_upload.hpp"

namespace bioeth::test {
namespace {

Outcome upload(const std::string& dataset, const std::string& account) {
    return network().attempt({"upload", dataset, source_path("examples/hospital-2.vcf"), "--as", account});
}

/// The command line foresees refusals. This goes past it, to show that the chain makes them too.
void expect_chain_refuses(const std::string& name, const std::string& account, const std::string& reason) {
    const auto session = network().session(account);
    const auto dataset = find_dataset(session, name);
    expect_refusal([&] { pay_for(session, dataset); }, reason);
}

TEST(Access, FollowsGrantsOpenAccessAndRetirement) {
    const auto& cli = network();
    const auto name = cli.publish();
    expect_failure(attempt_query(name, kVariant, "outsider"), Errc::refused, "has no grant for this dataset");
    expect_chain_refuses(name, "outsider", "BeaconGrantMissing");
    expect_failure(cli.attempt({"dataset", "grant", name, "outsider", "--as", "outsider"}), Errc::refused,
                   "only the dataset's coordinator");

    EXPECT_EQ(cli.count(name, kVariant), plain_count(kVariant, 1));
    cli.must({"dataset", "revoke", name, "researcher"});
    expect_failure(attempt_query(name), Errc::refused, "has no grant for this dataset");
    expect_chain_refuses(name, "researcher", "BeaconGrantMissing");

    expect_failure(cli.attempt({"dataset", "open", name}), Errc::refused, "--allow-exact");
    cli.must({"dataset", "open", name, "--allow-exact"});
    EXPECT_EQ(attempt_query(name, kVariant, "outsider").out, fmt::format("{}\n", plain_count(kVariant, 1)));

    cli.must({"dataset", "retire", name});
    expect_failure(attempt_query(name), Errc::refused, "the dataset is retired");
    expect_chain_refuses(name, "researcher", "BeaconDatasetRetired");
}

TEST(Quota, IsSpentByQueriesAloneAndReturnsAfterTheWindow) {
    const auto& cli = network();
    const auto name = cli.publish({"--rate-limit", "1/40", "--lifetime-cap", "2"});
    const auto answer = cli.json({"query", name, kVariant, "--as", "researcher"});
    expect_failure(attempt_query(name), Errc::refused, "is spent; the rate limit admits its next query in block");
    expect_chain_refuses(name, "researcher", "BeaconRateLimitReached");

    const auto resumed = cli.json({"query", name, "--resume", answer["query_id"].dump(), "--as", "researcher"});
    EXPECT_EQ(resumed["count"], answer["count"]);
    EXPECT_EQ(resumed["transactions"], 0);

    const auto wait_out_window = [&] { cli.must({"dev", "mine", "40"}); };
    wait_out_window();
    EXPECT_EQ(cli.count(name, kVariant), answer["count"]);
    wait_out_window();
    expect_failure(attempt_query(name), Errc::refused, "all 2 queries of the lifetime cap");
    expect_failure(cli.attempt({"dataset", "limit", name, "--lifetime-cap", "3"}), Errc::refused,
                   "limits can only be tightened");
}

TEST(Roster, AdmitsApprovedHospitalsUntilTheLockAndNeedsEnoughOfThem) {
    const auto& cli = network();
    const auto name = cli.create({"--min-contributors", "2"});
    const auto expect_services_refuse = [&](const std::string& account, const std::string& reason) {
        const auto session = cli.session(account);
        const auto id = protocol::dataset_id(name);
        expect_refusal([&] { HandUpload{cli, account, name}.begin(); }, reason);
        const auto unattested =
            session.chain().beacon("PackedBeacon").call("submitTable", {id, Digest{}, chain::AbiValue::list({})});
        expect_refusal([&] { session.sender().send(unattested); }, reason);
    };
    expect_failure(upload(name, "outsider"), Errc::refused, "is not an approved contributor");
    expect_services_refuse("outsider", "BeaconContributorNotApproved");

    // A second upload replaces the first, and so is no second contributor.
    ASSERT_EQ(upload(name, "hospital-1").status, 0);
    cli.upload_example(name, 1);
    expect_failure(cli.attempt({"dataset", "lock", name}), Errc::refused, "needs 2 complete uploads and has 1");
    expect_failure(cli.attempt({"dataset", "finalize", name}), Errc::refused, "needs 2 complete uploads and has 1");
    expect_failure(attempt_query(name), Errc::refused, "not yet finalized");

    cli.upload_example(name, 2);
    cli.upload_example(name, 3);
    cli.must({"dataset", "withdraw", name, "--as", "hospital-3"});
    cli.must({"dataset", "lock", name});
    expect_failure(upload(name, "hospital-4"), Errc::refused, "the dataset is already locked");
    expect_services_refuse("hospital-4", "BeaconStageWrong");
    cli.must({"dataset", "finalize", name});
    EXPECT_EQ(cli.count(name, kVariant), plain_count(kVariant, 2));
}

TEST(Create, TakesANoiseOfZeroOrOneAsExact) {
    const auto& cli = network();
    for (const std::string tier : {"packed", "t3"}) {
        for (const auto* noise : {"0", "1"}) {
            const auto name = "exact-" + to_hex(random_bytes(4));
            const auto [status, out, err] = cli.attempt({"dataset", "create", name, "--dict", cli.example_dictionary(),
                                                         "--tier", tier, "--noise", noise, "--allow-exact", "--json"});
            ASSERT_EQ(status, 0) << err;
            EXPECT_EQ(Json::parse(out)["noise_bound"], 0);
            EXPECT_THAT(err, testing::HasSubstr("answers will be exact"));
            expect_failure(cli.attempt({"dataset", "open", name}), Errc::refused, "--allow-exact");
        }
    }
}

TEST(Create, RefusesRulesThatCannotWorkAndLeavesTheNameFree) {
    const auto& cli = network();
    const auto height = chain_height();
    const auto create = [&](const std::string& name, Arguments options) {
        options.insert(options.begin(), {"dataset", "create", name, "--dict", cli.example_dictionary()});
        return cli.attempt(options);
    };
    expect_failure(create("a b", {}), Errc::bad_input, "cannot name a dataset");
    expect_failure(create("never", {"--noise", "6"}), Errc::bad_input, "power of two");
    expect_failure(create("never", {"--noise", "1024"}), Errc::bad_input, "lower --max-people");
    expect_failure(create("never", {"--min-contributors", "17"}), Errc::bad_input,
                   "no greater than --max-contributors");
    expect_failure(create("never", {"--rate-limit", "10"}), Errc::bad_input, "QUERIES/BLOCKS");
    expect_failure(create("never", {"--max-people", "-1"}), Errc::bad_input, "whole number");
    EXPECT_EQ(chain_height(), height);
    expect_failure(create(plain_dataset(), {}), Errc::bad_input, "there is already a dataset named");
}

}  // namespace
}  // namespace bioeth::test
