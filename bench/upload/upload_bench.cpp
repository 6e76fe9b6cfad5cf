#include "support/bench.hpp"
#include "support/child.hpp"
#include "support/counts.hpp"
#include "support/peak_memory.hpp"

// The real `bioeth upload` against the real services, from a counts table with no zeros to the receipt.

namespace bioeth::bench {
namespace {

using test::network;

struct Measured {
    Timing timing;
    double client_megabytes = 0;
};

/// Each hospital is new to the network, so it downloads and checks the keys and the dictionary too.
Measured measure_uploads(std::uint64_t cells, int hospitals, test::Arguments options = {}) {
    const auto& cli = network();
    const test::Scratch scratch;
    options.insert(options.end(), {"--dict", cli.made_up_dictionary(cells), "--max-people", "65535"});
    const auto name = cli.create(options);
    write_dense_counts(scratch.at("counts.tsv"), cells, 1);
    Measured measured{};
    int hospital = 0;
    measured.timing = timed(hospitals, [&] {
        fs::remove_all(cli.home() / "cache");
        const auto account = fmt::format("hospital-{}", ++hospital);
        test::Child upload{{test::bioeth_program(), "--home", cli.home(), "upload", name, scratch.at("counts.tsv"),
                            "--as", account, "--accept", "unchecked-table"},
                           scratch.at(account)};
        const PeakMemory memory{upload.pid()};
        const auto status = upload.wait();
        ensure(status == 0, upload.err());
        measured.client_megabytes = std::max(measured.client_megabytes, memory.megabytes());
    });
    cli.lock_and_finalize(name);
    const auto error = static_cast<double>(cli.count(name, test::made_up_variant(cells - 1))) -
                       static_cast<double>(hospital * carriers_of(cells - 1, 1));
    ensure(std::abs(error) <= 7 * find_dataset(cli.session("researcher"), name).sigma(), "the count is right");
    return measured;
}

}  // namespace
}  // namespace bioeth::bench

int main() {
    using namespace bioeth::bench;
    Report report{"upload"};
    const auto coprocessor = process_of("coprocessor-1");
    const auto with_keys = memory_megabytes(coprocessor);
    report.add_time("`bioeth upload` of 16 cells", measure_uploads(16, 3).timing, 25);
    const auto million = measure_uploads(1'000'000, 3).timing;
    report.add_time("`bioeth upload` of a million cells", million, 65);
    const auto noisy = measure_uploads(1'000'000, 3, {"--epsilon", "1", "--delta", "1e-6", "--budget", "1000"}).timing;
    report.add("the same with Gaussian noise", noisy.bootstraps / million.bootstraps, "times", {.at_most = 1.5});

    const PeakMemory serving{coprocessor};
    const auto largest = measure_uploads(16'000'000, 3);
    report.add_time("`bioeth upload` of 16 million cells", largest.timing, 650);
    report.add("that over a million", largest.timing.bootstraps / million.bootstraps, "times", {.at_most = 16});
    report.add("the client's peak", largest.client_megabytes, "MB", {.at_most = 1000});
    report.add("the coprocessor's peak beyond its keys, with summing and a query", serving.megabytes() - with_keys,
               "MB", {.at_most = 1000});
    return report.exit_status();
}
