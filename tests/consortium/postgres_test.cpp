#include "coprocessor/store/database.hpp"
#include "helpers.hpp"
#include "network/traces.hpp"

namespace bioeth::test {
namespace {

TEST(PostgresWorkers, ShareOneStoreTakeOverADeadWorkersJobAndComeBackFromABackup) {
    const Postgres postgres;
    const Scratch scratch;
    const auto url = postgres.create("store");
    const Arguments worker{"--database", url, "--jobs", "1"};
    Consortium consortium{{.coprocessors = {{worker, worker}}}};
    const std::array workers{"coprocessor-1", "coprocessor-1.2"};
    const auto through = [&](const std::string& name) {
        return consortium.people_with(
            [&](protocol::Network& network) { network.coprocessors = {{consortium.endpoint(name).url}}; });
    };
    const auto name = consortium.people().create();
    through(workers[0]).upload_example(name, 1);
    through(workers[1]).upload_example(name, 2);
    consortium.people().lock_and_finalize(name);
    const auto right = plain_count(kVariant, 2);

    // With the second worker halted, the job can only be the first one's when that is killed.
    kill(consortium.process(workers[1]).pid(), SIGSTOP);
    Child query{{bioeth_program(), "--home", through(workers[0]).home(), "query", name, kVariant, "--as", "researcher"},
                scratch.at("query")};
    wait_until("a worker holds the job", [&] {
        return postgres.tool("psql", {"-XAtc", "SELECT COUNT(*) FROM jobs WHERE lease > 0", url}) == "1\n";
    });
    consortium.process(workers[0]).end(SIGKILL);
    kill(consortium.process(workers[1]).pid(), SIGCONT);
    EXPECT_EQ(query.wait(), static_cast<int>(Errc::unreachable));
    wait_until("the other takes over",
               [&] { return consortium.process(workers[1]).err().find("computed") != std::string::npos; });
    EXPECT_EQ(consortium.people().json({"query", name, "--resume", "1", "--as", "researcher"})["count"], right);
    EXPECT_EQ(consortium.people().count(name, kVariant), right) << "clients pass over the dead worker";

    postgres.tool("pg_dump", {"--format", "custom", "--file", scratch.at("backup"), url});
    EXPECT_EQ(consortium.process(workers[1]).end(SIGTERM), 0);
    postgres.tool("psql", {"-Xc", "DROP SCHEMA public CASCADE; CREATE SCHEMA public", url});
    postgres.tool("pg_restore", {"--clean", "--if-exists", "--dbname", url, scratch.at("backup")});
    consortium.start_all();
    EXPECT_EQ(consortium.people().count(name, kVariant), right);
}

TEST(PostgresWorkers, LeaveNoByteOfAWithdrawnTableInTheTablesFiles) {
    const Postgres postgres;
    const auto url = postgres.create("store");
    const Consortium consortium{{.coprocessors = {{{"--database", url}}}}};
    const auto name = consortium.people().publish();
    const Traces traces{
        coprocessor::Database::open(url)->run("SELECT data FROM upload_pieces UNION ALL SELECT data FROM sum_pieces")};
    const auto is_on_disk = [&] {
        const auto folder = postgres.tool("psql", {"-XAtq", "-c", "CHECKPOINT", "-c", "SHOW data_directory", url});
        return std::ranges::any_of(
            fs::recursive_directory_iterator{fs::path{folder.substr(0, folder.size() - 1)} / "base"},
            [&](const auto& file) { return file.is_regular_file() && traces.are_in(read_file(file)); });
    };
    ASSERT_TRUE(is_on_disk());
    consortium.people().must({"dataset", "withdraw", name, "--yes", "--as", "hospital-1"});
    wait_until("it is erased", [&] { return consortium.logs().find("erased the table of") != std::string::npos; });
    EXPECT_FALSE(is_on_disk());
}

TEST(PostgresWorkers, SplitAKeyedQueryAndGetTheBytesOfACoprocessorThatDoesNot) {
    const Postgres postgres;
    const Arguments worker{"--database", postgres.create("store"), "--threads", "1"};
    // An answer takes both coprocessors' signatures of the same bytes.
    const Consortium consortium{{.coprocessors = {{worker, worker}, {{}}}}};
    const auto& people = consortium.people();
    const auto name = people.create({"--build", "GRCh38", "--max-entries", "100", "--max-contributors", "5"});
    people.must({"dataset", "approve", name, "outsider"});
    for (int hospital = 1; hospital <= 4; ++hospital) people.upload_example(name, hospital, {"--assume-normalized"});
    people.must({"upload", name, source_path("examples/hospital-1.vcf"), "--assume-normalized", "--as", "outsider"});
    people.lock_and_finalize(name);

    ASSERT_EQ(people.session("researcher").epoch().committee.quorum, 2);
    EXPECT_EQ(people.count(name, kVariant), plain_count(kVariant, 4) + plain_count(kVariant, 1));
    const auto parts_by = [&](const std::string& process) {
        return metric(consortium.endpoint(process), R"(bioeth_query_step_seconds_count{step="part"})");
    };
    EXPECT_EQ(parts_by("coprocessor-1"), 1);
    EXPECT_EQ(parts_by("coprocessor-1.2"), 1);
    EXPECT_EQ(parts_by("coprocessor-2"), 2);
}

TEST(PostgresWorkers, CarryTheWholeStoryThroughPgBouncerWhilePostgresRestarts) {
    Postgres postgres;
    (void)postgres.create("store");
    const auto pooled = postgres.pooled("store");
    postgres.tool("psql", {"-Xc", "ALTER DATABASE store SET default_transaction_isolation = serializable", pooled});
    const Arguments worker{"--database", pooled};
    const Consortium consortium{{.coprocessors = {{worker, worker}}}};
    const auto& people = consortium.people();
    const auto name = people.create();
    people.upload_example(name, 1);
    postgres.restart();
    people.upload_example(name, 2);
    const Scratch scratch;
    // It leaves a pooled session with no search path.
    postgres.tool("pg_dump", {"--format", "custom", "--file", scratch.at("backup"), pooled});
    people.lock_and_finalize(name);

    Child query{{bioeth_program(), "--home", people.home(), "query", name, kVariant, "--as", "researcher"},
                scratch.at("query")};
    wait_until("the query is paid for", [&] {
        return people.json({"audit", name})["events"].back()["event"] == "asked";
    });
    postgres.restart();
    EXPECT_EQ(query.wait(), 0) << query.err();
    EXPECT_EQ(query.out(), fmt::format("{}\n", plain_count(kVariant, 2)));
    EXPECT_EQ(people.count(name, kVariant), plain_count(kVariant, 2));
}

TEST(PostgresConnections, TakeNoSettingFromASessionsLastUser) {
    const Postgres postgres;
    const auto database = coprocessor::Database::open(postgres.create("store"));
    database->run("CREATE TABLE numbers AS SELECT CAST(7 AS BIGINT)");
    database->run(
        "SELECT set_config('search_path', '', false), set_config('default_transaction_isolation', 'serializable', "
        "false)");
    EXPECT_EQ(coprocessor::number_in(database->run("SELECT * FROM numbers")), 7);
    EXPECT_EQ(text_of(database->run("SHOW transaction_isolation")[0][0]), "read committed");
}

TEST(PostgresConnections, AreNotHandedOutDeadAndNeedAServerThatTakesWrites) {
    Postgres postgres;
    const auto url = postgres.create("store");
    const auto database = coprocessor::Database::open(url);
    database->run("CREATE TABLE numbers (number BIGINT)");
    postgres.restart();
    EXPECT_TRUE(database->run("SELECT number FROM numbers").empty());

    postgres.tool("psql", {"-Xc", "ALTER DATABASE store SET default_transaction_read_only = on", url});
    EXPECT_THAT(error_of([&] { coprocessor::Database::open(url)->run("SELECT number FROM numbers"); }).what(),
                testing::HasSubstr("read-only"));
}

}  // namespace
}  // namespace bioeth::test
