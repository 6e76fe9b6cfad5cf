#include <fmt/format.h>

#include <future>
#include <nlohmann/json.hpp>
#include <ranges>

#include "client/requester.hpp"
#include "network/consortium.hpp"
#include "query_plot.hpp"
#include "support/bench.hpp"

// Runs at full size. Name some of them as arguments, or none for all.

namespace bioeth::bench {
namespace {

using test::Arguments;
using test::Cli;
using test::network;

std::string variant_at(std::uint64_t marker) {
    return fmt::format("1:{}:A>G", marker + 1);
}

std::uint64_t carriers_of(std::uint64_t marker, std::uint64_t hospital) {
    return 1 + (marker * 37 + hospital * 101) % 997;
}

/// A finalized dataset in which every hospital has carriers of every marker.
struct DenseDataset {
    DenseDataset(const Cli& cli, std::uint64_t marker_count, std::uint64_t hospital_count, Arguments options)
        : markers{marker_count}, hospitals{hospital_count} {
        const test::Scratch scratch;
        std::string variants;
        for (std::uint64_t marker = 0; marker < markers; ++marker) variants += variant_at(marker) + "\n";
        cli.must({"dict", "build", scratch.write("panel.txt", variants), "--build", "GRCh38", "-o",
                  scratch.at("panel.dict")});
        options.insert(options.end(), {"--dict", scratch.at("panel.dict")});
        name = cli.create(options);
        for (std::uint64_t hospital = 1; hospital <= hospitals; ++hospital) {
            std::string counts = "variant\tcount\n";
            for (std::uint64_t marker = 0; marker < markers; ++marker)
                counts += fmt::format("{}\t{}\n", variant_at(marker), carriers_of(marker, hospital));
            const auto upload = cli.json(
                {"upload", name, scratch.write("counts.tsv", counts), "--as", fmt::format("hospital-{}", hospital)});
            upload_seconds += upload["seconds"].get<double>();
        }
        cli.lock_and_finalize(name);
    }

    void check(std::uint64_t marker, std::uint64_t count) const {
        for (std::uint64_t hospital = 1; hospital <= hospitals; ++hospital) count -= carriers_of(marker, hospital);
        ensure(count == 0, "the count is right");
    }

    /// On the shared network, through the real command.
    void ask(std::uint64_t marker) const { check(marker, network().count(name, variant_at(marker))); }

    std::uint64_t markers;
    std::uint64_t hospitals;
    std::string name;
    double upload_seconds = 0;
};

/// Proving takes a core of its own, which would hide the workers' speed. So the queries are put on chain first, and
/// what is timed is getting their results.
double results_per_second(int workers) {
    constexpr std::uint64_t kQueries = 8;
    const test::Postgres postgres;
    const Arguments worker{"--database", postgres.create("store"), "--threads", "1", "--jobs", "1"};
    const test::Consortium consortium{{.coprocessors = {std::vector(static_cast<std::size_t>(workers), worker)}}};
    const DenseDataset dense{consortium.people(), 100, 1, {"--max-contributors", "4"}};
    const auto session = consortium.people().session("researcher");
    const auto dataset = find_dataset(session, dense.name);
    std::vector<std::uint64_t> ids;
    while (ids.size() < kQueries)
        ids.push_back(tier_of(dataset).ask(session, dataset, panel_of(session, dataset), ids.size(), {}).query_id);
    const Stopwatch stopwatch;
    std::vector<std::future<client::Answer>> answers;
    answers.reserve(kQueries);
    for (const auto id : ids)
        answers.push_back(std::async(std::launch::async, [&, id] { return resume(session, dataset, id); }));
    for (std::uint64_t marker = 0; marker < kQueries; ++marker) dense.check(marker, answers[marker].get().count);
    return kQueries / stopwatch.seconds();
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
        for (const std::uint64_t size : {16, tier == "packed" ? 10'000 : 128}) {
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

void run_million(Report& report) {
    const auto stored = [] {
        double bytes = 0;
        for (const auto& file : fs::directory_iterator{network().home() / "devnet"}) {
            if (file.path().filename().string().starts_with("coprocessor-1.sqlite"))
                bytes += static_cast<double>(file.file_size());
        }
        return bytes / 1e6;
    };
    const auto before = stored();
    const DenseDataset dense{network(), 1'000'000, 1, {}};
    report.add("the coprocessor's store grew by, with the dictionary", stored() - before, "MB");
    report.add_time("the first query, for which the table is loaded", timed(1, [&] { dense.ask(0); }));
    time_queries(report, dense, "packed", dense.markers, 5);
    // Each side of where a row ends, and of where the index's top bit turns.
    for (const std::uint64_t edge : {fhe::kRowCells, std::bit_floor(dense.markers)}) {
        dense.ask(edge - 1);
        dense.ask(edge);
    }
}

}  // namespace
}  // namespace bioeth::bench

int main(int argc, char** argv) try {
    using namespace bioeth::bench;
    const std::vector<std::string> chosen{argv + 1, argv + argc};
    const std::vector<std::pair<std::string, void (*)(Report&)>> runs{{"workers", run_workers},
                                                                      {"endurance", run_endurance},
                                                                      {"tiers", run_tiers},
                                                                      {"scans", run_scans},
                                                                      {"million", run_million}};
    for (const auto& name : chosen) {
        if (std::ranges::none_of(runs, [&](const auto& run) { return run.first == name; }))
            bioeth::fail(bioeth::Errc::bad_input, "there is no run named '{}'; choose from {}", name,
                         fmt::join(std::views::keys(runs), ", "));
    }
    for (const auto& [name, run] : runs) {
        if (!chosen.empty() && std::ranges::count(chosen, name) == 0) continue;
        Report report{name};
        run(report);
    }
    bioeth::write_file(results_folder() / "query-time.svg", bioeth::bytes_of(plot_query_times()));
} catch (const std::exception& error) {
    fmt::print(stderr, "scale_runs: {}\n", error.what());
    return 1;
}
