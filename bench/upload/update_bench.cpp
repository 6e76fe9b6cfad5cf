#include <nlohmann/json.hpp>

#include "coprocessor/store/database.hpp"
#include "support/bench.hpp"
#include "support/child.hpp"
#include "support/dense_dataset.hpp"

// What one hospital's change costs, beside few and many standing tables of others.

namespace bioeth::bench {
namespace {

using test::network;

constexpr std::uint64_t kMarkers = 1'000'000;
constexpr int kRounds = 3;

double megabytes_of_tables() {
    const auto store = coprocessor::Database::open(network().home() / "devnet/coprocessor-1.sqlite");
    return static_cast<double>(
               coprocessor::number_in(store->run("SELECT COALESCE(SUM(LENGTH(data)), 0) FROM upload_pieces"))) /
           1e6;
}

struct Change {
    /// From `revise` to the lock.
    double seconds;
    double megabytes;
};

Change change_among(std::uint64_t hospitals) {
    const auto& cli = network();
    const test::Scratch scratch;
    const auto name = cli.create({"--dict", cli.made_up_dictionary(kMarkers)});
    const auto upload = [&](std::uint64_t hospital) {
        cli.must(
            {"upload", name, scratch.at("counts.tsv"), "--standing", "--as", fmt::format("hospital-{}", hospital)});
    };
    write_dense_counts(scratch.at("counts.tsv"), kMarkers, 1);
    for (auto hospital = hospitals; hospital > 4; --hospital)
        cli.must({"dataset", "approve", name, funded_account(cli, fmt::format("hospital-{}", hospital))});
    for (std::uint64_t hospital = 1; hospital <= hospitals; ++hospital) upload(hospital);
    cli.lock_and_finalize(name);

    std::vector<double> times;
    std::vector<double> sizes;
    for (std::size_t round = 1; round <= kRounds; ++round) {
        const auto before = megabytes_of_tables();
        times.push_back(median_seconds(1, [&] {
            cli.must({"dataset", "revise", name});
            upload(1);
            cli.must({"dataset", "lock", name});
        }));
        sizes.push_back(megabytes_of_tables() - before);
        cli.must({"dataset", "finalize", name});
        test::wait_until("the old table is erased", [&] {
            return cli.json({"dataset", "show", name})["coprocessors"][0]["erased"].size() == round;
        });
    }
    ensure(cli.count(name, test::made_up_variant(0)) == hospitals * carriers_of(0, 1), "the count is right");
    return {median(times), median(sizes)};
}

}  // namespace
}  // namespace bioeth::bench

int main() {
    using namespace bioeth::bench;
    Report report{"update"};
    const auto few = change_among(2);
    const auto many = change_among(12);
    report.add("one hospital's change of a million cells, among 2", few.seconds, "s");
    report.add("among 12, over that", many.seconds / few.seconds, "times", {.at_most = 1.3});
    report.add("what it stores until the old table is erased, among 2", few.megabytes, "MB");
    report.add("that among 12, over among 2", many.megabytes / few.megabytes, "times", {.at_most = 1.01});
    return report.exit_status();
}
