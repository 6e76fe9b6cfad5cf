#include "coprocessor/intake/pad_check.hpp"
#include "coprocessor/store/schema.hpp"
#include "golden/support/transcript.hpp"
#include "old_network.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

TEST_F(OldNetwork, GivesTheSameAnswers) {
    EXPECT_GT(past.at("packed").answer["count"], 0);
    for (const auto* tier : {"t3", "t4", "t5"}) EXPECT_EQ(past.at(tier).answer["count"], 23);
    EXPECT_GE(past.at("noisy").answer["count"], 23);
    EXPECT_GT(past.at("noise alone").answer["count"], 0);
    EXPECT_EQ(past.at("below the floor").answer["count"], 0);
    for (const auto* label : {"packed", "t3", "t4", "t5", "noisy", "noise alone", "below the floor"}) {
        SCOPED_TRACE(label);
        const auto& [dataset, question, answer] = past.at(label);
        Arguments query{"query", dataset, "--as", "researcher"};
        query.insert(query.end(), question.begin(), question.end());
        expect_same_answer(today().json(query), answer);
    }
}

TEST_F(OldNetwork, ResumesPastQueriesFromStoredResultsAndWithout) {
    const auto resume_all = [] {
        for (const auto& [label, query] : past) {
            SCOPED_TRACE(label);
            const auto id = query.answer.at("query_id").dump();
            const auto resumed = today().json({"query", query.dataset, "--resume", id, "--as", "researcher"});
            expect_same_answer(resumed, query.answer);
            EXPECT_EQ(resumed.at("handle"), query.answer.at("handle"));
        }
    };
    const auto height = today().session("researcher").chain().rpc.block_number();
    resume_all();
    // As happens after a day. Were noise then drawn anew, one query would give its asker two samples.
    const auto store = coprocessor::Database::open(file("devnet/coprocessor-1.sqlite"));
    EXPECT_GE(store->run("DELETE FROM results RETURNING handle").size(), past.size());
    resume_all();
    EXPECT_EQ(today().session("researcher").chain().rpc.block_number(), height);
}

TEST_F(OldNetwork, FinishesAPackedUploadWithoutProvingAgainAndTakesAnother) {
    ASSERT_EQ(proven_rows.size(), 2);
    const auto sent = intercept("/v1/rows", [] {
        const auto resumed = today().attempt(packed_upload());
        EXPECT_EQ(resumed.status, 0);
        EXPECT_THAT(resumed.err, HasSubstr("resuming: 2 of 2 rows are proven already"));
    });
    // No two proofs of a row are alike.
    EXPECT_TRUE(std::ranges::is_permutation(sent, proven_rows));

    const auto more = file("more.tsv", "variant\tcount\n" + kFirst + "\t1\n" + kLast + "\t2\n");
    today().must({"upload", "unfinished", more, "--as", "hospital-2"});
    today().lock_and_finalize("unfinished");
    EXPECT_EQ(today().count("unfinished", kFirst), 7 + 1);
    EXPECT_EQ(today().count("unfinished", kLast), 23 + 2);
}

TEST_F(OldNetwork, FinishesAScanUploadWhereItStopped) {
    const auto resumed = today().attempt(scan_upload());
    EXPECT_EQ(resumed.status, 0);
    EXPECT_THAT(resumed.err, HasSubstr("resuming: 12 of 13 entries are on chain already"));
    today().lock_and_finalize("half-sent");
    EXPECT_EQ(today().count("half-sent", kLast), 23);
}

TEST_F(OldNetwork, FinishesAListWithoutPayingTwice) {
    const auto queries_paid = [] {
        return std::ranges::count_if(today().json({"audit", "packed"}).at("events"),
                                     [](const Json& event) { return event.at("event") == "asked"; });
    };
    const auto before = queries_paid();
    const auto rows = today().json(list_query());
    EXPECT_EQ(queries_paid(), before + 1);
    ASSERT_EQ(rows.size(), 3);
    for (const auto& row : rows) EXPECT_EQ(row.at("count"), plain_count(row.at("variant"), 1));
}

TEST_F(OldNetwork, TakesNewDatasetsWithItsWiderRowProofs) {
    const auto carriers = plain_count(kVariant, 1);
    const auto proven_bits = [](const std::string& dataset) {
        return table_shape_of(today().session("researcher"), protocol::dataset_id(dataset)).proven_bits;
    };
    const auto large = today().publish({"--max-people", "65535"});
    EXPECT_EQ(proven_bits(large), 16);
    EXPECT_EQ(today().count(large, kVariant), carriers);

    constexpr std::uint64_t kMarkers = 32;
    const auto noisy =
        today().create({"--dict", today().made_up_dictionary(kMarkers), "--max-people", "65535", "--noise", "2"});
    today().must({"upload", noisy, file("seven.tsv", "variant\tcount\n" + kFirst + "\t7\n"), "--as", "hospital-1"});
    today().lock_and_finalize(noisy);
    EXPECT_EQ(proven_bits(noisy), 26);
    std::set<std::uint64_t> noise;
    for (std::uint64_t marker = 0; marker < kMarkers && noise.size() < 2; ++marker)
        noise.insert(today().count(noisy, made_up_variant(marker)) - (marker == 0 ? 7 : 0));
    EXPECT_THAT(noise, testing::ElementsAre(0, 1));
}

TEST_F(OldNetwork, TakesPadsOfTheAccountsThatACoprocessorSawFirstWhereItHasNoCouncil) {
    const auto session = today().session("researcher");
    const auto pad = padded(session, find_dataset(session, "noisy"), {0}).pad;
    const coprocessor::ChainView view{
        protocol::Network::load(file("released.toml")), protocol::KeyFolder{file("devnet/keys/public")}, {}, {}};
    const Scratch scratch;
    const auto store = coprocessor::Database::open(scratch.at("store.sqlite"));
    coprocessor::prepare_schema(*store, view.identity());
    EXPECT_NO_THROW(coprocessor::PadCheck(view, *store).check_new(pad));
    // As if the owner had since given two seats to the accounts that signed.
    store->run("UPDATE key_parties SET account = $1 WHERE place < 2", {session.address()});
    expect_refusal([&] { coprocessor::PadCheck(view, *store).check_new(pad); }, "PadRefused");
}

TEST_F(OldNetwork, TurnsTheReleasedClientAwayBeforeItPays) {
    const auto height = today().session("researcher").chain().rpc.block_number();
    for (const auto* dataset : {"t4", "noisy"})
        EXPECT_THAT(attempt_old_client({"query", dataset, kLast, "--as", "researcher"}).err,
                    testing::AllOf(HasSubstr("upgrade bioeth"), testing::Not(HasSubstr("format"))));
    EXPECT_EQ(today().session("researcher").chain().rpc.block_number(), height);
}

TEST_F(OldNetwork, PutsNewDatasetsOnTheUpgradedContractAndLeavesOldOnesWhereTheyAre) {
    const auto session = today().session("researcher");
    const auto name = today().publish();
    EXPECT_EQ(beacon_of(session, find_dataset(session, "packed")).kind.version, 1);
    EXPECT_EQ(beacon_of(session, find_dataset(session, name)).kind.version, 3);
    const auto height = session.chain().rpc.block_number();
    const auto list = file("pair.txt", "chr7:117199644:C>T\nchr22:19952036:C>T\n");
    const auto rows = today().json({"query", name, "--file", list, "--as", "researcher"});
    ASSERT_EQ(rows.size(), 2);
    for (const auto& row : rows) EXPECT_EQ(row.at("count"), plain_count(row.at("variant"), 1));
    EXPECT_EQ(session.chain().rpc.block_number(), height + 1) << "a list shares a transaction";
}

// This comes last, since the tests above take the URLs from the file.
TEST_F(OldNetwork, OutlivesAllItsKeyParties) {
    expect_to_outlive_its_key_parties();
}

// The one transcript that is too slow for tests/golden.
TEST(Keygen, KeepsItsFields) {
    const Scratch home;
    expect_released_fields("keygen.transcript", home.path());
}

}  // namespace
}  // namespace bioeth::test
