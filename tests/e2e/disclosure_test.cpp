#include <nlohmann/json.hpp>
#include <set>

#include "expectations.hpp"
#include "network/hand_upload.hpp"

// What limits how much the answers themselves give away.

namespace bioeth::test {
namespace {

using testing::HasSubstr;

/// Uploads a table in which every cell has this value, as a hospital with its own client could.
void upload_crafted(const std::string& name, const std::string& account, fhe::Word value) {
    const HandUpload upload{network(), account, name};
    upload.run(upload.encrypt(value));
}

TEST(Noise, IsTheSameForEveryAskerEveryTimeAndNeedsOneHonestHospital) {
    const auto& cli = network();
    const auto name = cli.create({"--noise", "64", "--max-people", "200", "--max-contributors", "4"});
    cli.upload_example(name, 1);
    upload_crafted(name, "hospital-2", 0);
    cli.lock_and_finalize(name);
    cli.must({"dataset", "open", name});

    const auto truth = plain_count(kVariant, 1);
    std::set<std::uint64_t> answers;
    for (const auto* account : {"researcher", "researcher", "outsider", "hospital-2", "coordinator", "researcher"}) {
        const auto answer = cli.json({"query", name, kVariant, "--as", account});
        EXPECT_EQ(answer["noise_bound"], 64);
        answers.insert(answer["count"].get<std::uint64_t>());
    }
    ASSERT_EQ(answers.size(), 1);
    EXPECT_THAT(*answers.begin(), testing::AllOf(testing::Ge(truth), testing::Lt(truth + 64)));

    // Five offsets of zero would be a chance of one in a billion.
    const auto dictionary = genomics::Dictionary::open(cli.example_dictionary());
    bool is_noisy = false;
    for (std::uint32_t position = 0; position < 5 && !is_noisy; ++position) {
        const auto variant = to_string(dictionary.at(position));
        const auto outcome = attempt_query(name, variant);
        EXPECT_THAT(outcome.err, HasSubstr("the true count is from"));
        is_noisy = std::stoull(outcome.out) != plain_count(variant, 1);
    }
    EXPECT_TRUE(is_noisy);
}

TEST(Floor, HidesCountsBelowItAndNoOthers) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name = cli.create({"--floor", "5"});
    const auto counts = scratch.write("counts.tsv", "variant\tcount\n" + kVariant + "\t5\nchrX:153296891:A>G\t4\n");
    const auto upload = cli.attempt({"upload", name, counts, "--as", "hospital-1"});
    EXPECT_THAT(upload.err, HasSubstr("smaller answers are given as \"fewer than 5\""));
    cli.lock_and_finalize(name);
    EXPECT_EQ(attempt_query(name).out, "5\n");
    // The client words any count below the floor alike, so only the released number shows that the chain hid it.
    const auto hidden = cli.json({"query", name, "chrX:153296891:A>G", "--as", "researcher"});
    EXPECT_EQ(hidden["count"], 0);
    EXPECT_EQ(cli.must({"query", name, "--resume", hidden["query_id"].dump(), "--as", "researcher"}), "fewer than 5");
    const auto absent = cli.json({"query", name, "chr22:19952036:C>T", "--as", "researcher"});
    EXPECT_EQ(absent["count"], 0);
    EXPECT_EQ(absent["below_floor"], true);
    EXPECT_EQ(absent["most"], 4);
}

TEST(Versions, ShareABudgetAndClientsFollowTheName) {
    const auto& cli = network();
    const auto old = cli.publish({"--lifetime-cap", "2"});
    const auto name = cli.create({"--supersedes", old, "--share-budget", old});
    const auto upload = cli.attempt({"upload", name, source_path("examples/hospital-1.vcf"), "--as", "hospital-1"});
    EXPECT_THAT(upload.err, HasSubstr("answers from both reveal their difference"));
    cli.upload_example(name, 2);
    EXPECT_EQ(cli.count(old, kVariant), plain_count(kVariant, 1));

    cli.lock_and_finalize(name);
    const auto followed = attempt_query(old);
    EXPECT_EQ(followed.out, fmt::format("{}\n", plain_count(kVariant, 2)));
    EXPECT_THAT(followed.err, HasSubstr("using its current version, " + name));
    expect_failure(attempt_query(name), Errc::refused, "all 2 queries of the lifetime cap");
}

TEST(Governance, PassesInTwoStepsAndPrintsCallsThatWork) {
    const auto& cli = network();
    const auto name = cli.create();
    expect_failure(cli.attempt({"dataset", "accept", name, "--as", "hospital-1"}), Errc::refused,
                   "has not been offered");
    cli.must({"dataset", "transfer", name, "hospital-1"});
    cli.must({"dataset", "remove", name, "hospital-4"});

    const auto height = chain_height();
    const auto call = cli.json({"dataset", "accept", name, "--unsigned"})["calls"][0];
    EXPECT_EQ(chain_height(), height);
    const auto successor = cli.session("hospital-1");
    successor.sender().send(
        {chain::parse_address(call["to"].get<std::string>()), from_hex(call["data"].get<std::string>())});
    EXPECT_EQ(cli.json({"dataset", "show", name})["coordinator"], checksummed(successor.address()));
    expect_failure(cli.attempt({"dataset", "retire", name}), Errc::refused, "only the dataset's coordinator");
}

TEST(Audit, ListsWhoDidWhatInOrder) {
    const auto& cli = network();
    const auto name = cli.publish();
    const auto answer = cli.json({"query", name, kVariant, "--as", "researcher"});
    cli.must({"dataset", "revoke", name, "researcher"});
    const client::Home home{cli.home()};
    const auto events = cli.json({"audit", name})["events"];
    std::vector<std::string> story;
    for (const auto& event : events) {
        story.push_back(event["event"].get<std::string>() +
                        (event["account"].is_null() ? "" : " " + home.label_of(home.address_of(event["account"]))));
    }
    EXPECT_THAT(story, testing::ElementsAre("created coordinator", "limits-set", "approved hospital-1",
                                            "approved hospital-2", "approved hospital-3", "approved hospital-4",
                                            "granted researcher", "uploaded hospital-1", "locked", "finalized",
                                            "asked researcher", "revoked researcher"));
    EXPECT_EQ(events[10]["transaction"], answer["transaction_hashes"][0]);
}

}  // namespace
}  // namespace bioeth::test
