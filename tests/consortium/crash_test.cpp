#include <sys/resource.h>

#include "client/query/requester.hpp"
#include "helpers.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

const std::string kPartRequests = R"(bioeth_requests_total{method="POST",route="/v1/parts"})";

class Crash : public SharedConsortium<Crash> {
public:
    static ConsortiumPlan plan() { return {.coprocessors = {{{"--input-rate", "1"}}}}; }

protected:
    static http::Endpoint coprocessor() { return consortium->endpoint("coprocessor-1"); }
    static fs::path database() { return consortium->database_of("coprocessor-1"); }

    static std::string latest_query() {
        const auto session = people().session("researcher");
        return std::to_string(session.chain()
                                  .beacon("PackedBeacon")
                                  .events("PackedQueryAnswered", {}, 0)
                                  .back()
                                  .fields["queryId"]
                                  .number());
    }

    static Outcome resume() { return people().attempt({"query", "--resume", latest_query(), "--as", "researcher"}); }

    Child begin_query_and_wait_for_its_job() {
        people().must({"book", "clear", "--yes"});
        auto query = begin({"query", dataset(), kVariant, "--as", "researcher"});
        wait_until("the coprocessor computes", [] { return metric(coprocessor(), "bioeth_queued_jobs") > 0; });
        return query;
    }
};

TEST_F(Crash, AnUploadIsRunAgainAfterEitherEndDiesAndCountsOnce) {
    constexpr std::uint64_t kMarkers = 500'000;
    const auto name = people().create({"--dict", people().made_up_dictionary(kMarkers)});
    const auto first = made_up_variant(0);
    const auto last = made_up_variant(kMarkers - 1);
    const auto counts = scratch.write("counts.tsv", fmt::format("variant\tcount\n{}\t5\n{}\t6\n", first, last));
    const Arguments upload{"upload", name, counts, "--as", "hospital-1"};
    // The client is held still once a part has arrived, so that it cannot finish first.
    const auto begin_and_hold = [&] {
        const auto delivered = metric(coprocessor(), kPartRequests);
        auto client = begin(upload);
        wait_until("a part reaches the coprocessor", [&] { return metric(coprocessor(), kPartRequests) > delivered; });
        kill(client.pid(), SIGSTOP);
        return client;
    };

    begin_and_hold().end(SIGKILL);
    auto stranded = begin_and_hold();
    consortium->process("coprocessor-1").end(SIGKILL);
    EXPECT_EQ(stranded.end(SIGCONT), static_cast<int>(Errc::unreachable)) << stranded.err();
    expect_failure(people().attempt({"dataset", "lock", name}), Errc::refused, "has 0");

    consortium->start_all();
    people().must(upload);
    people().lock_and_finalize(name);
    EXPECT_EQ(people().count(name, first), 5);
    EXPECT_EQ(people().count(name, last), 6);
}

TEST_F(Crash, AQuerySurvivesTheDeathOfItsClientOrOfKeyParties) {
    begin_query_and_wait_for_its_job().end(SIGKILL);
    EXPECT_EQ(resume().out, right_count());

    auto query = begin_query_and_wait_for_its_job();
    for (const auto* party : {"kms-1", "kms-3"}) consortium->process(party).end(SIGKILL);
    EXPECT_EQ(query.wait(), static_cast<int>(Errc::unreachable));
    EXPECT_EQ(query.out(), "");
    EXPECT_THAT(query.err(), HasSubstr("--resume " + latest_query()));
    consortium->start_all();
    EXPECT_EQ(resume().out, right_count());
}

TEST_F(Crash, AQuerySurvivesTheDeathOfTheCoprocessorAfterItAttestsAndWhileItComputes) {
    const auto session = people().session("researcher");
    const auto found = find_dataset(session, dataset());
    const auto panel = panel_of(session, found);
    const client::QueryObserver saboteur{.on_step = [](client::QueryStep step) {
        if (step == client::QueryStep::chain) consortium->process("coprocessor-1").end(SIGKILL);
    }};
    const auto cell = panel.question(panel.locate(kVariant, {}), {});
    EXPECT_EQ(error_of([&] { (void)client::ask(session, found, panel, cell, saboteur); }).code(), Errc::unreachable);
    consortium->start_all();
    EXPECT_EQ(resume().out, right_count());

    auto query = begin_query_and_wait_for_its_job();
    consortium->process("coprocessor-1").end(SIGKILL);
    EXPECT_EQ(query.wait(), static_cast<int>(Errc::unreachable));
    consortium->start_all();
    EXPECT_EQ(resume().out, right_count());
}

TEST_F(Crash, NothingIsReleasedForAQueryWhoseBlockIsReorganisedAway) {
    const auto session = people().session("researcher");
    const auto& rpc = session.chain().rpc;
    const auto found = find_dataset(session, dataset());
    const auto fork_point = rpc.request("evm_snapshot", Json::array());
    const auto released = pay_for(session, found).result;
    const auto result = session.coprocessors().result(released, session.sender().key());

    ASSERT_EQ(rpc.request("evm_revert", Json::array({fork_point})), true);
    (void)rpc.request("anvil_mine", Json::array({3}));
    expect_refusal([&] { (void)session.coprocessors().result(released, session.sender().key()); }, "NotReleased");
    expect_refusal([&] { (void)session.key_parties().decrypt(session.sender().key(), found.beacon, released, result); },
                   "NotAllowed");
    EXPECT_EQ(ask().out, right_count());
}

TEST_F(Crash, ADamagedStoreGivesAnErrorAndItsBackupTheCount) {
    (void)dataset();
    const auto sqlite = [](const std::string& command) {
        ASSERT_EQ(run({"/usr/bin/sqlite3", database(), command}).status, 0);
    };
    const auto service = consortium->operator_of("coprocessor-1");
    service.must({"store", "backup", scratch.at("backup.sqlite")});
    expect_failure(service.attempt({"store", "restore", scratch.at("backup.sqlite")}), Errc::bad_input, "is in use");
    EXPECT_EQ(consortium->process("coprocessor-1").end(SIGTERM), 0);
    EXPECT_EQ(consortium->process("kms-1").end(SIGTERM), 0);
    sqlite("UPDATE sum_pieces SET data = zeroblob(32768)");
    consortium->start_all();
    EXPECT_EQ(ask().out, right_count()) << "a damaged sum is made again";

    consortium->process("coprocessor-1").end(SIGTERM);
    sqlite("UPDATE sum_pieces SET data = zeroblob(32768); UPDATE upload_pieces SET data = zeroblob(65536)");
    consortium->start_all();
    // The client hears of the damage, or, if the head start has met it first, that the table is lacking.
    expect_failure(ask(), Errc::unreachable, "table");
    EXPECT_THAT(consortium->process("coprocessor-1").err(), testing::HasSubstr("must come from a peer or a backup"));
    expect_failure(ask(), Errc::unreachable, "so nothing was sent");

    consortium->process("coprocessor-1").end(SIGTERM);
    service.must({"store", "restore", scratch.at("backup.sqlite")});
    consortium->start_all();
    EXPECT_EQ(ask().out, right_count());
}

// A limit on file size stands in for the disk, since mounting a small one takes privileges. It stops the log too.
TEST_F(Crash, AFullDiskAtEitherEndGivesAnErrorAndLosesNothing) {
    const auto expected = ask().out;
    ASSERT_EQ(expected, right_count());
    const auto name = people().create();
    const Arguments upload{"upload", name, source_path("examples/hospital-2.vcf"), "--as", "hospital-2"};

    // The client writes nothing but the files that it downloads.
    fs::remove_all(people().home() / "cache");
    Arguments cramped{"/usr/bin/prlimit", "--fsize=10000", bioeth_program(), "--home", people().home()};
    cramped.insert(cramped.end(), upload.begin(), upload.end());
    expect_failure(run(cramped), Errc::bad_input, "cannot write");

    const auto limit_coprocessor = [](rlim_t bytes) {
        const rlimit limit{bytes, RLIM_INFINITY};
        ASSERT_EQ(prlimit(consortium->process("coprocessor-1").pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
    };
    limit_coprocessor(0);
    expect_failure(people().attempt(upload), Errc::unreachable, "the database failed");
    expect_failure(ask(), Errc::unreachable, "the database failed");
    expect_failure(people().attempt({"dataset", "lock", name}), Errc::refused, "has 0");

    limit_coprocessor(RLIM_INFINITY);
    people().must(upload);
    people().lock_and_finalize(name);
    EXPECT_EQ(people().count(name, kVariant), plain_count(kVariant, 2) - plain_count(kVariant, 1));
    EXPECT_EQ(ask().out, expected);
}

TEST_F(Crash, LimitsRefuseBeforeAnyWork) {
    const auto post = [](std::string_view route, std::size_t size) {
        return fetch(coprocessor(), {"POST", std::string{route}, Bytes(size)}).status;
    };
    EXPECT_EQ(post(protocol::kRowsRoute, 200'000), 413);
    EXPECT_EQ(post(protocol::kRowsRoute, 100), 400);
    const auto unnamed =
        fmt::format("{}{}?{}", protocol::kFilesRoute, to_hex(sha256({})), protocol::dataset_id(dataset()).hex());
    EXPECT_EQ(fetch(coprocessor(), {"PUT", unnamed}).status, 403);
    std::vector<int> statuses;
    while (statuses.size() < 50) statuses.push_back(post(protocol::kInputsRoute, 100));
    EXPECT_THAT(statuses, testing::Contains(429));
    EXPECT_EQ(ask().out, right_count()) << "a client waits its turn";
}

}  // namespace
}  // namespace bioeth::test
