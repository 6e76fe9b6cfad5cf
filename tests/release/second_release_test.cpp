#include "coprocessor/store/database.hpp"
#include "gateway/served.hpp"
#include "network/traces.hpp"
#include "old_network.hpp"

// A network of commit a480d94, which has batch proofs, the keyed tier, genotypes and differential privacy.

namespace bioeth::test {
namespace {

using testing::HasSubstr;

class SecondRelease : public OldNetwork {
public:
    static void SetUpTestSuite() { set_up("a480d94", use_its_features); }

protected:
    static Arguments upload_counts(const std::string& dataset, const std::string& account) {
        return {"upload", dataset, file("counts.tsv"), "--as", account};
    }

private:
    static void finish(const std::string& dataset, const Arguments& upload) {
        old(upload);
        old({"dataset", "lock", dataset});
        old({"dataset", "finalize", dataset});
    }

    /// Its gateway sent a question as a difference from a pad that it had proven.
    static void ask_with_a_proven_pad() {
        {
            const Served served{"researcher", "noisy", {}, Cli{today().home(), built_release({"a480d94"}) / "bioeth"}};
            const http::Endpoint gateway{"the gateway", served.url()};
            wait_until("it has a pad", [&] { return metric(gateway, "bioeth_ready_pads") > 0; });
            (void)http::fetch(gateway,
                              {.path = "/g_variants?referenceName=1&start=2048&referenceBases=A&alternateBases=G",
                               .patience = std::chrono::minutes{5}});
        }
        ask("after the pad", "noisy", {kLast});
    }

    static void use_its_features() {
        ask_with_a_proven_pad();
        old({"dataset", "create", "keyed", "--build", "GRCh38", "--max-entries", "100"});
        old({"dataset", "approve", "keyed", "hospital-1"});
        old({"dataset", "grant", "keyed", "researcher"});
        finish("keyed", {"upload", "keyed", file("counts.tsv"), "--assume-normalized", "--as", "hospital-1"});
        ask("keyed", "keyed", {kLast});

        create_old("genotypes", "two.dict", {"--genotypes", "--floor", "5"});
        const auto genotypes =
            "variant,count,homozygous,hemizygous,allele_number\n" + kFirst + ",0,0,0,60\n" + kLast + ",23,22,0,60\n";
        finish("genotypes", {"upload", "genotypes", file("genotypes.csv", genotypes), "--as", "hospital-1"});
        ask("genotypes", "genotypes", {kLast});

        publish_old("private", {"--epsilon", "1", "--delta", "1e-6", "--budget", "5"});
        ask("private", "private", {kLast});

        publish_old("revised", {"--lifetime-cap", "3"});
        ask("revised", "revised", {kLast});
        publish_old("left", {});

        create_old("unlocked", "two.dict", {"--floor", "2"});
        old(upload_counts("unlocked", "hospital-1"));
        old({"count", source_path("examples/hospital-1.vcf"), "--dict", file("panel.dict"), "-o",
             file("format-1.tsv")});

        // The first is answered, and the others are paid for.
        file("list.txt", "chr7:117199644:C>T\nchr22:19952036:C>T\nchrX:153296891:A>G\n");
        intercept(
            "/v1/results", [] { expect_failure(attempt_old(list_query()), Errc::unreachable, "out of order"); }, 1);
    }
};

TEST_F(SecondRelease, GivesTheSameAnswersAndResumesItsQueries) {
    fs::copy(file("released.toml"), file("members.toml"));
    EXPECT_EQ(today().json({"network", "upgrade", file("members.toml")}).at("deployed"), Json::array());
    const auto custody = today().json({"network", "join", file("members.toml")}).at("custody");
    EXPECT_EQ(custody["owned_by_council"], true);
    EXPECT_EQ(past.at("keyed").answer["count"], 23);
    EXPECT_GT(past.at("noise alone").answer["count"], 0);
    for (const auto& [label, query] : past) {
        SCOPED_TRACE(label);
        const auto id = query.answer.at("query_id").dump();
        expect_same_answer(today().json({"query", query.dataset, "--resume", id, "--as", "researcher"}), query.answer);
        if (label == "fresh noise") continue;
        Arguments again{"query", query.dataset, "--assume-normalized", "--as", "researcher"};
        again.insert(again.end(), query.question.begin(), query.question.end());
        const auto answer = today().json(again);
        expect_same_answer(answer, query.answer);
        EXPECT_EQ(answer.at("noisy_count"), query.answer.at("noisy_count"));
    }
    EXPECT_THAT(today().must({"dataset", "show", "private"}), HasSubstr("3 of 5"));
}

TEST_F(SecondRelease, ComputesItsQuestionsWithProofsAgain) {
    const auto store = coprocessor::Database::open(file("devnet/coprocessor-1.sqlite"));
    store->run("DELETE FROM results");
    const auto resumed = [](const PastQuery& query, std::uint64_t earlier = 0) {
        const auto id = std::to_string(query.answer.at("query_id").get<std::uint64_t>() - earlier);
        return today().json({"query", query.dataset, "--resume", id, "--as", "researcher"});
    };
    for (const auto* label : {"keyed", "private", "noisy"})
        expect_same_answer(resumed(past.at(label)), past.at(label).answer);
    expect_same_answer(resumed(past.at("after the pad"), 1), past.at("noisy").answer);
    EXPECT_EQ(coprocessor::number_in(store->run("SELECT COUNT(*) FROM questions JOIN input_proofs USING (list) WHERE "
                                                "LENGTH(difference) > 0 AND LENGTH(data) < 10000")),
              1);
}

TEST_F(SecondRelease, HidesASmallRestThatItShowedAndTurnsItsClientAway) {
    EXPECT_EQ(past.at("genotypes").answer["homozygous"], 22);
    const Arguments query{"query", "genotypes", kLast, "--as", "researcher"};
    EXPECT_EQ(today().json(query)["homozygous_range"], Json::array({19, 23}));
    EXPECT_THAT(attempt_old_client(query).err, HasSubstr("would misread genotypes"));
}

TEST_F(SecondRelease, FinishesAListWithoutPayingAgain) {
    const auto height = today().session("researcher").chain().rpc.block_number();
    const auto rows = today().json(list_query());
    EXPECT_EQ(today().session("researcher").chain().rpc.block_number(), height);
    ASSERT_EQ(rows.size(), 3);
    for (const auto& row : rows) EXPECT_EQ(row.at("count"), plain_count(row.at("variant"), 1));
}

TEST_F(SecondRelease, HoldsItsUploadsToNoRoster) {
    today().must({"dataset", "remove", "unlocked", "hospital-2"});
    today().must({"dataset", "approve", "unlocked", "outsider"});
    today().must(upload_counts("unlocked", "outsider"));
    today().lock_and_finalize("unlocked");
    EXPECT_EQ(today().count("unlocked", kLast), 2 * 23);
}

TEST_F(SecondRelease, SaysThatItHasNoDenominatorAndTakesADescription) {
    for (const auto* name : {"keyed", "genotypes"})
        expect_failure(today().attempt({"query", name, "--everyone", "--as", "researcher"}), Errc::bad_input,
                       "older contracts");
    today().must({"dataset", "describe", "keyed", "--contact", "access@example.org"});
    EXPECT_EQ(today().json({"dataset", "show", "keyed"})["contact"], "access@example.org");
}

TEST_F(SecondRelease, UploadsItsCountsTables) {
    const auto name = today().create({"--dict", file("panel.dict")});
    today().must({"upload", name, file("format-1.tsv"), "--as", "hospital-1"});
    today().lock_and_finalize(name);
    EXPECT_EQ(today().count(name, kVariant), plain_count(kVariant, 1));
}

TEST_F(SecondRelease, GoesOnInANextVersionWithItsGrantsAndSpentQuota) {
    const auto left = [] {
        return today().json({"dataset", "show", "revised"})["quota_left"]["researcher"]["lifetime"];
    };
    const std::uint64_t before = left();
    const auto expect_paid_answer = [] {
        const auto& answer = past.at("revised").answer;
        expect_same_answer(
            today().json({"query", "revised", "--resume", answer.at("query_id").dump(), "--as", "researcher"}), answer);
    };
    // A test above has deleted the result, which nobody can compute once the table is erased.
    expect_paid_answer();
    EXPECT_THAT(today().must({"dataset", "revise", "revised"}), HasSubstr("uploads that are missing: hospital-1"));
    EXPECT_EQ(left(), before);
    today().must({"dataset", "revoke", "revised", "researcher"});
    for (const auto* version : {"revised@1", "revised@2"})
        EXPECT_EQ(today().json({"dataset", "show", version})["grants"], Json::array());
    today().must({"dataset", "grant", "revised", "researcher"});

    auto upload = upload_counts("revised", "hospital-1");
    expect_failure(today().attempt(upload), Errc::bad_input, "small-update");
    upload.insert(upload.end(), {"--standing", "--accept", "small-update"});
    today().must(upload);
    today().must({"dataset", "lock", "revised"});
    EXPECT_THAT(today().must({"dataset", "finalize", "revised"}), HasSubstr("retired revised@1"));
    EXPECT_EQ(today().count("revised", kLast), 23);
    EXPECT_EQ(left(), before - 1);
    expect_paid_answer();
    expect_failure(today().attempt({"dataset", "create", "packed", "--dict", file("two.dict"), "--allow-exact"}),
                   Errc::bad_input, "already a dataset");
    EXPECT_EQ(today().json({"audit", "revised", "--summary"})["total"]["queries"], 3 - before + 1);
    EXPECT_EQ(today().json({"dataset", "show", today().create({"--share-budget", "keyed"})})["budget"], "keyed");
}

TEST_F(SecondRelease, StopsAndErasesOnAWithdrawalThatItsContractsKnowNothingOf) {
    const auto database = file("devnet/coprocessor-1.sqlite");
    const Traces table{coprocessor::Database::open(database)->run(
        "SELECT data FROM upload_pieces JOIN uploads ON id = upload WHERE dataset = $1",
        {protocol::dataset_id("left")})};
    ASSERT_THAT(table.found_beside(database), testing::Not(testing::IsEmpty()));
    const auto researcher = today().session("researcher");
    const auto dataset = find_dataset(researcher, "left");

    const Arguments withdraw{"dataset", "withdraw", "left", "--yes", "--as", "hospital-1"};
    intercept(
        "/v1/erasures",
        [&] { EXPECT_THAT(today().attempt(withdraw).err, HasSubstr("can still answer: coprocessor 1")); }, 0);
    today().must(withdraw);
    const auto height = researcher.chain().rpc.block_number();
    expect_failure(today().attempt({"query", "left", kLast, "--as", "researcher"}), Errc::refused, "has withdrawn");
    expect_refusal([&] { (void)client::attest_questions(researcher, padded(researcher, dataset, {1})); },
                   "BeaconHospitalWithdrew");
    EXPECT_EQ(researcher.chain().rpc.block_number(), height);
    wait_until("it is erased", [] {
        return !today().json({"dataset", "show", "left"})["coprocessors"][0]["erased"].empty();
    });
    EXPECT_THAT(table.found_beside(database), testing::IsEmpty());
}

// This comes last, since the tests above take the URLs from the file.
TEST_F(SecondRelease, OutlivesAllItsKeyParties) {
    expect_to_outlive_its_key_parties();
}

}  // namespace
}  // namespace bioeth::test
