#include "timers.hpp"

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

double median_of(int runs, const Timer& timer) {
    std::vector<double> times(static_cast<std::size_t>(runs));
    std::ranges::generate(times, timer);
    return median(times);
}

}  // namespace bioeth::bench
