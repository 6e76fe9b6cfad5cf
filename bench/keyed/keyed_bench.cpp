#include <nlohmann/json.hpp>
#include "support/dense_dataset.hpp"
#include "support/lookups.hpp"
#include "support/peak_memory.hpp"
#include "support/time_plot.hpp"

// The keyed tier with real services, and its lookup alone.

namespace bioeth::bench {
namespace {

using test::network;

constexpr std::uint64_t kMillion = 1'000'000;

test::Arguments keyed(std::uint64_t entries, std::uint64_t people = 65'535) {
    return {"--build", "GRCh38", "--max-entries", std::to_string(entries), "--max-people", std::to_string(people)};
}

/// Each query is of another marker, and the first is of one that nobody has.
Timing time_queries(Report& report, const std::string& figure, const DenseDataset& dense) {
    auto marker = dense.markers + 1;
    const auto timing = timed(3, [&] { dense.ask(--marker); });
    report.add_time(figure, timing);
    return timing;
}

Timing measure_millions(Report& report) {
    const auto coprocessor = process_of("coprocessor-1");
    const auto with_keys = memory_megabytes(coprocessor);
    const PeakMemory serving{coprocessor};
    const DenseDataset dense{network(), kMillion, 4, keyed(kMillion), [&](const auto& upload) {
                                 report.add_time("`bioeth upload` of a million entries", timed(1, upload), 160);
                             }};
    const auto query = time_queries(report, "`bioeth query`, 4 hospitals of 1000000 entries", dense);
    report.add("the coprocessor's peak beyond its keys", serving.megabytes() - with_keys, "MB", {.at_most = 1000});
    return query;
}

/// In turns with a plain query of the same bounds, so that the machine's drift meets both alike.
void measure_genotypes(Report& report, const std::string& label, std::uint64_t people, const test::Arguments& rules,
                       const Report::Target& target) {
    auto options = keyed(kMillion, people);
    options.insert(options.end(), rules.begin(), rules.end());
    const DenseDataset plain{network(), kMillion, 4, options};
    options.emplace_back("--genotypes");
    const DenseDataset full{network(), kMillion, 4, options};
    std::vector<double> ratios;
    for (std::uint64_t marker = 0; marker < 7; ++marker) {
        const auto plain_seconds = median_seconds(1, [&] { plain.ask(marker); });
        Json answer;
        ratios.push_back(median_seconds(1,
                                        [&] {
                                            answer = network().json({"query", full.name, test::made_up_variant(marker),
                                                                     "--assume-normalized", "--as", "researcher"});
                                        }) /
                         plain_seconds);
        full.check(marker, answer.at("count"));
        std::uint64_t homozygous = 0;
        for (std::uint64_t hospital = 1; hospital <= full.hospitals; ++hospital)
            homozygous += women_of(marker, hospital);
        ensure(answer.at("homozygous") == homozygous, "the homozygous are right");
    }
    report.add(label + ": with genotypes, over a plain query", median(ratios), "times", target);
}

/// Also holds each step of `timings` to growth in proportion.
TimePlot::Series series_of(Report& report, const std::string& what, const std::map<std::uint64_t, Timing>& timings) {
    TimePlot::Series series{"keyed"};
    for (auto each = timings.begin(); each != timings.end(); ++each) {
        series.times[each->first] = each->second.seconds;
        if (each == timings.begin()) continue;
        const auto& [smaller, before] = *std::prev(each);
        report.add(fmt::format("{} {} over {}", each->first, what, smaller),
                   each->second.bootstraps / before.bootstraps, "times",
                   {.at_most = static_cast<double>(each->first) / static_cast<double>(smaller)});
    }
    return series;
}

void plot_growth(Report& report, const Timing& of_millions) {
    constexpr std::uint64_t kRosterEntries = 100'000;
    const auto measure = [&](std::uint64_t hospitals, std::uint64_t entries) {
        return time_queries(report, fmt::format("`bioeth query`, {} hospitals of {} entries", hospitals, entries),
                            {network(), entries, hospitals, keyed(entries)});
    };
    std::map<std::uint64_t, Timing> by_hospitals;
    for (const std::uint64_t hospitals : {1, 2, 4, 7}) by_hospitals[hospitals] = measure(hospitals, kRosterEntries);
    const std::map<std::uint64_t, Timing> by_entries{
        {10, measure(4, 10)}, {10'000, measure(4, 10'000)}, {kRosterEntries, by_hospitals[4]}, {kMillion, of_millions}};
    TimePlot::Series scans{"t3"};
    for (const std::uint64_t entries : {1, 8, 32}) {
        const DenseDataset dense{network(), entries, 4, {"--tier", "t3"}};
        const auto timing = timed(1, [&] { dense.ask(0); });
        report.add_time(fmt::format("`bioeth query` on t3, 4 hospitals of {} entries", entries), timing);
        scans.times[entries] = timing.seconds;
    }
    const TimePlot entries{"One query of four hospitals, from start to count",
                           "entries of each hospital",
                           {1, 10, 100, 1000, 10'000, 100'000, kMillion},
                           {scans, series_of(report, "entries", by_entries)}};
    const TimePlot hospitals{"One query of hospitals with 100,000 entries each",
                             "hospitals",
                             {1, 2, 4, 7},
                             {series_of(report, "hospitals", by_hospitals)}};
    write_file(results_folder() / "keyed-entries.svg", bytes_of(entries.svg()));
    write_file(results_folder() / "keyed-hospitals.svg", bytes_of(hospitals.svg()));
}

}  // namespace
}  // namespace bioeth::bench

int main() {
    using namespace bioeth::bench;
    Report report{"keyed"};
    report.add_time("the lookup alone, four hospitals of a million entries", timed(5, keyed_lookup()), 165);
    plot_growth(report, measure_millions(report));
    measure_genotypes(report, "four hospitals of at most 1,000 people", 1000, {}, {.at_most = 1.4});
    measure_genotypes(report, "the same under a floor", 1000, {"--floor", "5"}, {});
    measure_genotypes(report, "four hospitals of at most 65,535 people", 65'535, {}, {});
    return report.exit_status();
}
