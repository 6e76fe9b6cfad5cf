#include <fstream>
#include <nlohmann/json.hpp>

#include "support/bench.hpp"

// The real commands against the real services.

namespace bioeth::bench {
namespace {

using test::network;

constexpr int kMarkers = 10'000;
const std::string kVariant = "1:1:A>G";

/// Uploads `hospitals` tables, each with 7 carriers of kVariant, and returns the dataset's name.
std::string publish(Report& report, test::Arguments rules, int hospitals, const std::string& label) {
    const test::Scratch scratch;
    const auto counts = scratch.write("counts.tsv", "variant\tcount\n" + kVariant + "\t7\n");
    rules.insert(rules.end(), {"--dict", network().made_up_dictionary(kMarkers), "--max-people", "65535"});
    auto name = network().create(rules);
    Json upload;
    for (int hospital = 1; hospital <= hospitals; ++hospital)
        upload = network().json({"upload", name, counts, "--as", fmt::format("hospital-{}", hospital)});
    network().lock_and_finalize(name);
    report.add(label + ": upload", upload["gas"], "gas", {.at_most = 120'000});
    return name;
}

void measure_query(Report& report, const std::string& name, std::uint64_t truth, const std::string& label,
                   double target) {
    Json answer;
    const auto timing = timed(5, [&] {
        answer = network().json({"query", name, kVariant, "--as", "researcher"});
        ensure(answer["least"] <= truth && truth <= answer["most"] && answer["transactions"] == 1,
               "the answer is right");
    });
    report.add_time(label + ": `bioeth query`, start to count", timing, target);
    report.add(label + ": query", answer["gas"], "gas", {.at_most = 400'000});
}

/// In turns with a plain query of the same bounds and hospitals, so that the machine's drift meets both alike.
void measure_genotypes(Report& report, const std::string& plain, const std::string& label, test::Arguments rules,
                       int hospitals, double most) {
    const test::Scratch scratch;
    const auto counts = scratch.write(
        "counts.tsv", "variant\tcount\thomozygous\themizygous\tallele_number\n" + kVariant + "\t20\t10\t0\t200\n");
    rules.insert(rules.end(),
                 {"--dict", network().made_up_dictionary(kMarkers), "--max-people", "65535", "--genotypes"});
    const auto name = network().create(rules);
    for (int hospital = 1; hospital <= hospitals; ++hospital)
        network().must({"upload", name, counts, "--allow-poor-match", "--accept", "missing-rows", "--as",
                        fmt::format("hospital-{}", hospital)});
    network().lock_and_finalize(name);
    std::vector<double> ratios;
    Json answer;
    const auto seconds_for = [&](const std::string& dataset) {
        const Stopwatch stopwatch;
        answer = network().json({"query", dataset, kVariant, "--as", "researcher"});
        return stopwatch.seconds();
    };
    while (ratios.size() < 5) {
        const auto plain_seconds = seconds_for(plain);
        ratios.push_back(seconds_for(name) / plain_seconds);
        ensure(answer["allele_count"] == 30 * hospitals && answer["allele_number"] == 200 * hospitals &&
                   answer["transactions"] == 1,
               "the numbers are right, in one transaction");
    }
    std::ranges::sort(ratios);
    report.add(label + ": four numbers, over a plain query", ratios[2], "times", {.at_most = most});
    report.add(label + ": query of four numbers", answer["gas"], "gas", {.at_most = 600'000});
}

void measure_memory(Report& report) {
    double now = 0;
    double peak = 0;
    const auto status = network().json({"dev", "status"});
    for (const auto& service : status["services"]) {
        std::vector<pid_t> processes{service["pid"].get<pid_t>()};
        std::ifstream children{fmt::format("/proc/{0}/task/{0}/children", processes[0])};
        for (pid_t child = 0; children >> child;) processes.push_back(child);
        for (const auto process : processes) {
            now += memory_megabytes(process);
            peak += memory_megabytes(process, "VmHWM");
        }
    }
    report.add("local network, resident", now, "MB", {.at_most = 3000});
    report.add("local network, sum of each process's peak", peak, "MB");
}

}  // namespace
}  // namespace bioeth::bench

int main() {
    using namespace bioeth;
    using namespace bioeth::bench;
    Report report{"network"};
    const auto plain = publish(report, {}, 4, "default bounds");
    measure_query(report, plain, 28, "default bounds", 45);
    const auto noisy = publish(report, {"--noise", "8", "--floor", "5"}, 1, "noise and floor");
    measure_query(report, noisy, 7, "noise and floor", 85);
    measure_genotypes(report, plain, "default bounds", {}, 4, 3);
    measure_genotypes(report, publish(report, {"--floor", "5"}, 1, "floor"), "floor", {"--floor", "5"}, 1, 4);
    measure_memory(report);
    return report.exit_status();
}
