#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <ranges>

#include "beside_release.hpp"
#include "client/query/requester.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "network/consortium.hpp"
#include "outages.hpp"
#include "protocol/upload_plan.hpp"
#include "query_plot.hpp"
#include "slow_blocks.hpp"
#include "support/bench.hpp"
#include "support/dense_dataset.hpp"
#include "support/peak_memory.hpp"
#include "timers.hpp"

// Runs at full size. Name some of them as arguments, or none for all.

namespace bioeth::bench {
namespace {

using test::Arguments;
using test::made_up_variant;
using test::network;

/// Of a list, so that every worker has work throughout.
double results_per_second(int workers) {
    const test::Postgres postgres;
    const Arguments worker{"--database", postgres.create("store"), "--threads", "1", "--jobs", "1"};
    const test::Consortium consortium{{.coprocessors = {std::vector(static_cast<std::size_t>(workers), worker)}}};
    const auto dense = packed_dataset(consortium.people());
    return kListed / list_timer(consortium.people(), dense)();
}

void split_a_keyed_query(Report& report) {
    const test::Postgres postgres;
    const Arguments worker{"--database", postgres.create("store"), "--threads", "1"};
    test::Consortium consortium{{.coprocessors = {{worker, worker}}}};
    const auto dense = keyed_dataset(consortium.people(), 16);
    const auto ask = query_timer(consortium.people(), dense);
    const auto once_warm = [&](const std::string& workers) {
        (void)median_of(2, ask);
        double seconds = 0;
        report_steps(report, workers, consortium.endpoint("coprocessor-1"), [&] { seconds = median_of(5, ask); });
        return seconds;
    };
    const auto two = once_warm("of two workers");
    consortium.remove("coprocessor-1.2");
    const auto one = once_warm("of one worker");
    report.add("a keyed query of 16 hospitals, on one single-threaded worker", one, "s");
    report.add("two workers over one, for that query", one / two, "times", {.at_least = 1.7});
}

void run_workers(Report& report) {
    const auto one = results_per_second(1);
    const auto two = results_per_second(2);
    report.add("one single-threaded worker on PostgreSQL", one, "results/s");
    report.add("two workers over one", two / one, "times", {.at_least = 1.7});
}

void run_endurance(Report& report) {
    constexpr std::uint64_t kQueries = 300;
    const DenseDataset dense{network(), kQueries, 1, {"--max-contributors", "4"}};
    const pid_t coprocessor = network().json({"dev", "status"})["services"][1]["pid"];
    const auto session = network().session("researcher");
    const auto dataset = find_dataset(session, dense.name);
    const auto panel = panel_of(session, dataset);
    for (std::uint64_t marker = 0; marker < kQueries; ++marker) {
        dense.check(marker, ask(session, dataset, panel, marker).count);
        if (marker % 100 == 99 || marker == 19) {
            report.add(fmt::format("coprocessor after {} right answers", marker + 1), memory_megabytes(coprocessor),
                       "MB");
        }
    }
}

/// Asks for `queries` markers spread over the panel, the last one first.
void time_queries(Report& report, const DenseDataset& dense, const std::string& tier, std::uint64_t size, int queries) {
    auto marker = dense.markers - 1;
    const auto ask_next = [&] {
        dense.ask(marker);
        marker -= (dense.markers - 1) / queries;
    };
    report.add(fmt::format("{} of {}: all uploads", tier, size), dense.upload_seconds, "s");
    report.add_time(query_figure(tier, size), timed(queries, ask_next));
}

void run_tiers(Report& report) {
    for (const std::string tier : {"packed", "t3", "t4", "t5"}) {
        for (const std::uint64_t size : tier == "packed" ? std::vector{16, 10'000, 1'000'000} : std::vector{16, 128}) {
            const DenseDataset dense{network(), size, 1, {"--tier", tier}};
            time_queries(report, dense, tier, size, tier == "packed" ? 3 : 1);
        }
    }
}

void run_scans(Report& report) {
    for (const std::uint64_t entries : {500, 1500}) {
        time_queries(report, {network(), entries / 4, 4, {"--tier", "t3"}}, "t3", entries, 1);
    }
}

double megabytes_stored() {
    double bytes = 0;
    for (const auto& file : fs::directory_iterator{network().home() / "devnet"}) {
        if (file.path().filename().string().starts_with("coprocessor-1.sqlite"))
            bytes += static_cast<double>(file.file_size());
    }
    return bytes / 1e6;
}

void run_genome(Report& report) {
    constexpr std::uint64_t kEntries = 10'000'000;
    const auto coprocessor = process_of("coprocessor-1");
    const auto before = memory_megabytes(coprocessor);
    const PeakMemory serving{coprocessor};
    const DenseDataset dense{
        network(),
        kEntries,
        1,
        {"--build", "GRCh38", "--max-entries", std::to_string(kEntries)},
        [&](const auto& upload) { report.add_time("the upload of ten million entries", timed(1, upload)); }};
    report.add_time("the first `bioeth query`", timed(1, [&] { dense.ask(kEntries - 1); }));
    report.add_time("a later one", timed(1, [&] { dense.ask(0); }));
    for (const auto marker : {kEntries / 3, kEntries / 2, kEntries}) dense.ask(marker);
    report.add("the coprocessor's growth, at its peak", serving.megabytes() - before, "MB");
}

/// A panel of ClinVar's size by sex, which takes two batches.
void run_clinvar(Report& report) {
    constexpr std::uint64_t kMarkers = 3'500'000;
    constexpr std::uint64_t kHospitals = 4;
    const auto& cli = network();
    const test::Scratch scratch;
    const auto layout = genomics::CellLayout::parse("sex", {});
    const auto cells = kMarkers * layout.cells_per_marker();
    const auto before = megabytes_stored();
    std::string dictionary;
    std::string name;
    report.add_time("writing the list and `dict build`",
                    timed(1, [&] { dictionary = cli.made_up_dictionary(kMarkers); }));
    report.add_time("`dataset create`", timed(1, [&] {
                        name = cli.create({"--dict", dictionary, "--filters", "sex", "--max-people", "65535"});
                    }));
    for (std::uint64_t hospital = 1; hospital <= kHospitals; ++hospital) {
        write_dense_counts(scratch.at("counts.tsv"), kMarkers, hospital, DenseRows::by_sex);
        const auto account = fmt::format("hospital-{}", hospital);
        report.add_time("the upload of " + account, timed(1, [&] {
                            cli.must({"upload", name, scratch.at("counts.tsv"), "--as", account});
                        }));
    }
    report.add("each hospital sends, in pieces", static_cast<double>(protocol::UploadPlan{cells}.bytes()) / 1e6, "MB");
    report.add_time("`dataset lock` and `finalize`, with the summing", timed(1, [&] { cli.lock_and_finalize(name); }));
    report.add("the store grew by", megabytes_stored() - before, "MB");

    const auto ask = [&](std::uint64_t cell) {
        const auto marker = cell / layout.cells_per_marker();
        const auto sex = describe(layout.selection(static_cast<std::uint32_t>(cell % layout.cells_per_marker())))[0];
        std::uint64_t truth = 0;
        for (std::uint64_t hospital = 1; hospital <= kHospitals; ++hospital) {
            const auto all = carriers_of(marker, hospital);
            const auto women = women_of(marker, hospital);
            truth += sex == "any" ? all : sex == "female" ? women : sex == "male" ? all - women : 0;
        }
        ensure(cli.count(name, made_up_variant(marker), sex == "any" ? Arguments{} : Arguments{"--sex", sex}) == truth,
               "the count is right");
        return truth;
    };
    report.add_time("the first `bioeth query`", timed(1, [&] { ask(0); }));
    // The ends of a table's row, an uploaded row, a piece and a batch. Half of all cells count nobody, so on each side
    // of an edge it asks on until one counts somebody.
    constexpr auto kRow = fhe::kUploadRowCells;
    std::uint64_t asked = 1;
    for (const auto edge :
         {fhe::kRowCells, kRow, protocol::UploadPlan::kRowsPerPiece * kRow, fhe::kMostBatchRows * kRow, cells}) {
        for (auto cell = edge - 1; ++asked, ask(cell) == 0;) --cell;
        for (auto cell = edge; cell < cells && (++asked, ask(cell) == 0);) ++cell;
    }
    report.add("right counts", static_cast<double>(asked), "queries");
}

}  // namespace
}  // namespace bioeth::bench

int main(int argc, char** argv) try {
    using namespace bioeth::bench;
    const std::vector<std::string> chosen{argv + 1, argv + argc};
    const std::vector<std::pair<std::string, void (*)(Report&)>> runs{
        {"release", run_beside_release}, {"blocks", run_slow_blocks}, {"split", split_a_keyed_query},
        {"workers", run_workers},        {"tiers", run_tiers},        {"clinvar", run_clinvar},
        {"genome", run_genome},          {"scans", run_scans},        {"endurance", run_endurance},
        {"outages", run_outages}};
    for (const auto& name : chosen) {
        if (std::ranges::none_of(runs, [&](const auto& run) { return run.first == name; }))
            bioeth::fail(bioeth::Errc::bad_input, "there is no run named '{}'; choose from {}", name,
                         fmt::join(std::views::keys(runs), ", "));
    }
    int status = 0;
    for (const auto& [name, run] : runs) {
        if (!chosen.empty() && std::ranges::count(chosen, name) == 0) continue;
        Report report{name};
        run(report);
        status |= report.exit_status();
    }
    bioeth::write_file(results_folder() / "query-time.svg", bioeth::bytes_of(plot_query_times()));
    return status;
} catch (const std::exception& error) {
    fmt::print(stderr, "scale_runs: {}\n", error.what());
    return 1;
}
