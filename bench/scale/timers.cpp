#include "timers.hpp"

#include "network/consortium.hpp"
#include "support/bench.hpp"

namespace bioeth::bench {

DenseDataset packed_dataset(const test::Cli& cli) {
    return {cli, kComparedCells, 4, {"--max-people", "1000", "--max-contributors", "4"}};
}

DenseDataset keyed_dataset(const test::Cli& cli, std::uint64_t hospitals) {
    constexpr std::uint64_t kEntries = 1'000'000;
    return {cli,
            kEntries,
            hospitals,
            {"--build", "GRCh38", "--max-entries", std::to_string(kEntries), "--max-people", "1000",
             "--max-contributors", std::to_string(hospitals)}};
}

void empty_book(const test::Cli& cli) {
    fs::remove_all(client::Home{cli.home()}.book_folder());
}

Timer query_timer(const test::Cli& cli, const DenseDataset& dense) {
    return [&cli, &dense, marker = dense.markers]() mutable {
        const Stopwatch stopwatch;
        --marker;
        dense.check(marker, cli.count(dense.name, test::made_up_variant(marker)));
        return stopwatch.seconds();
    };
}

Timer list_timer(const test::Cli& cli, const DenseDataset& dense) {
    return [&] {
        const auto step = dense.markers / kListed;
        std::string list;
        for (std::uint64_t i = 0; i < kListed; ++i) list += test::made_up_variant(i * step) + "\n";
        const test::Scratch scratch;
        empty_book(cli);
        const Stopwatch stopwatch;
        const auto rows = cli.json({"query", dense.name, "--file", scratch.write("list", list), "--as", "researcher"});
        const auto seconds = stopwatch.seconds();
        for (std::uint64_t i = 0; i < kListed; ++i) dense.check(i * step, rows.at(i).at("count"));
        return seconds;
    };
}

void report_steps(Report& report, const std::string& name, const http::Endpoint& coprocessor,
                  const std::function<void()>& work) {
    const auto total = [&](const std::string& step, const std::string& kind) {
        return test::metric(coprocessor, fmt::format(R"(bioeth_query_step_seconds_{}{{step="{}"}})", kind, step));
    };
    std::map<std::string, std::pair<double, double>> before;
    for (const auto* step : {"selectors", "part", "lookup", "squash"})
        before[step] = {total(step, "sum"), total(step, "count")};
    work();
    for (const auto& [step, so_far] : before) {
        if (const auto times = total(step, "count") - so_far.second; times > 0)
            report.add(fmt::format("{}, step {}", name, step), (total(step, "sum") - so_far.first) / times, "s");
    }
}

double median_of(int runs, const Timer& timer) {
    std::vector<double> times(static_cast<std::size_t>(runs));
    std::ranges::generate(times, timer);
    return median(times);
}

}  // namespace bioeth::bench
