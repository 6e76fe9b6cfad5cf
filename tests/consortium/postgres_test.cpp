#include "helpers.hpp"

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

}  // namespace
}  // namespace bioeth::test
