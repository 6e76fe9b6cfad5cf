#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "expectations.hpp"

namespace bioeth::test {
namespace {

/// Kills a service of the tests' own network, with no chance to tidy up.
void crash(const std::string& name) {
    const auto pid_of = [&]() -> pid_t {
        const auto status = network().json({"dev", "status"});
        for (const auto& service : status["services"]) {
            if (service["name"] == name) return service["pid"];
        }
        return 0;
    };
    const auto pid = pid_of();
    ASSERT_GT(pid, 0) << name;
    kill(pid, SIGKILL);
    while (pid_of() != 0) std::this_thread::sleep_for(std::chrono::milliseconds{20});
}

TEST(BadInput, AnUnknownVariantIsNeverZeroAndSendsNothing) {
    (void)plain_dataset();
    const auto height = chain_height();
    expect_failure(attempt_query(plain_dataset(), "7:117199644:C>G"), Errc::not_in_panel,
                   "7:117199644:C>G is not in this dataset's panel");
    expect_failure(attempt_query(plain_dataset(), "7:117199644:C"), Errc::bad_input, "7:117199644:C");
    expect_failure(network().attempt({"query", "no-such", kVariant}), Errc::bad_input,
                   "there is no dataset named 'no-such'");
    expect_failure(network().attempt({"query", plain_dataset(), kVariant, "--sex", "female", "--as", "researcher"}),
                   Errc::bad_input, "sex");
    EXPECT_EQ(chain_height(), height);
}

TEST(BadInput, AnUploadStopsOnAPoorMatchOrTooManyPeople) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name = cli.create({"--max-people", "23"});
    const auto height = chain_height();
    expect_failure(cli.attempt({"upload", name, source_path("examples/hospital-1.vcf"), "--as", "hospital-1"}),
                   Errc::bad_input, "the cohort has 24 people");
    Arguments upload{"upload", name, scratch.write("counts.tsv", "variant\tcount\n1:1:A>G\t5\n"), "--as", "hospital-1"};
    expect_failure(cli.attempt(upload), Errc::bad_input, "the match is implausibly poor");
    EXPECT_EQ(chain_height(), height);
    upload.emplace_back("--allow-poor-match");
    EXPECT_EQ(cli.attempt(upload).status, 0);
}

TEST(BadInput, ATruncatedCohortLeavesTheEarlierUploadInPlace) {
    const auto& cli = network();
    const Scratch scratch;
    const auto name = cli.create();
    cli.upload_example(name, 1);
    const auto whole = read_file(source_path("examples/hospital-2.vcf"));
    const auto cut = scratch.write("cut.vcf", text_of(whole).substr(0, whole.size() - 30));
    expect_failure(cli.attempt({"upload", name, cut, "--as", "hospital-1"}), Errc::bad_input, "cut.vcf");
    cli.lock_and_finalize(name);
    EXPECT_EQ(cli.count(name, kVariant), plain_count(kVariant, 1));
}

TEST(BadInput, ADamagedCacheIsFetchedAgain) {
    const auto session = network().session("researcher");
    const auto cached =
        network().home() / "cache" / (to_hex(find_dataset(session, plain_dataset()).dictionary_digest) + ".valid");
    const auto whole = read_file(cached);
    auto damaged = whole;
    damaged[damaged.size() / 2] ^= 1;
    write_file(cached, damaged);
    EXPECT_EQ(network().count(plain_dataset(), kVariant), plain_count(kVariant, 1));
    EXPECT_EQ(read_file(cached), whole);
}

TEST(StoppedService, IsNamedSpendsNoQuotaAndLosesNothing) {
    const auto right = fmt::format("{}\n", plain_count(kVariant, 1));
    (void)plain_dataset();
    crash("kms-2");
    const auto with_three = attempt_query(plain_dataset());
    EXPECT_EQ(with_three.out, right);
    EXPECT_THAT(with_three.err, testing::HasSubstr("warning: cannot reach key party 2"));

    const auto height = chain_height();
    crash("coprocessor-1");
    expect_failure(attempt_query(plain_dataset()), Errc::unreachable, "cannot reach coprocessor 1");
    crash("kms-4");
    expect_failure(attempt_query(plain_dataset()), Errc::unreachable, "an answer takes 3 of the 4 key parties");
    const auto last_block = network().session("outsider").chain().rpc.block().value();
    crash("chain");
    expect_failure(attempt_query(plain_dataset()), Errc::unreachable, "cannot reach the chain");

    network().must({"dev", "up"});
    EXPECT_EQ(chain_height(), height);
    EXPECT_EQ(network().session("outsider").chain().rpc.block().value().hash, last_block.hash);
    EXPECT_EQ(attempt_query(plain_dataset()).out, right);
}

TEST(LocalNetwork, KeepsItsStateOverDownAndUp) {
    const auto& cli = network();
    (void)plain_dataset();
    const auto running = cli.json({"dev", "status"});
    std::vector<std::string> names;
    for (const auto& service : running["services"]) names.push_back(service["name"]);
    EXPECT_THAT(names, testing::ElementsAre("chain", "coprocessor-1", "kms-1", "kms-2", "kms-3", "kms-4"));
    EXPECT_EQ(cli.json({"dev", "up"}), running) << "up leaves running services alone";

    EXPECT_EQ(cli.json({"dev", "down"})["services"].size(), 0);
    expect_failure(cli.attempt({"dataset", "list"}), Errc::unreachable, "cannot reach the chain");
    cli.must({"dev", "up"});
    EXPECT_EQ(cli.count(plain_dataset(), kVariant), plain_count(kVariant, 1));
}

}  // namespace
}  // namespace bioeth::test
