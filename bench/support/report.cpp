#include "support/report.hpp"

#include <nlohmann/json.hpp>

namespace bioeth::bench {

fs::path results_folder() {
    fs::create_directories(BIOETH_BENCH_RESULTS);
    return BIOETH_BENCH_RESULTS;
}

Report::Report(std::string name) : name_{std::move(name)} {
    fmt::print("\n{}\n", name_);
}

void Report::add(const std::string& figure, double value, const std::string& unit, const Target& target) {
    Json entry{{"figure", figure}, {"value", value}, {"unit", unit}};
    std::string verdict;
    if (const auto bound = target.at_most ? target.at_most : target.at_least) {
        const bool met = target.at_most ? value <= *bound : value >= *bound;
        met_every_target_ = met_every_target_ && met;
        entry.update({{target.at_most ? "at_most" : "at_least", *bound}, {"met", met}});
        verdict = fmt::format("  target {} {}: {}", target.at_most ? "<=" : ">=", *bound, met ? "met" : "MISSED");
    }
    fmt::print("  {:<62}{:>12.{}f} {}{}\n", figure, value, value < 1 ? 4 : value < 100 ? 2 : 0, unit, verdict);
    (void)std::fflush(stdout);
    write(entry);
}

void Report::add_time(const std::string& figure, const Timing& timing, std::optional<double> most_bootstraps) {
    add(figure, timing.seconds, "s");
    add(figure, timing.bootstraps, "bootstraps", {.at_most = most_bootstraps});
}

void Report::keep(const std::string& figure, std::uint64_t value, const std::string& unit,
                  std::optional<std::uint64_t> in_the_paper) {
    Json entry{{"figure", figure}, {"value", value}, {"unit", unit}};
    if (in_the_paper) entry["paper"] = *in_the_paper;
    write(entry);
}

void Report::write(const Json& entry) {
    entries_ += (entries_.empty() ? "  " : ",\n  ") + entry.dump();
    write_file(results_folder() / (name_ + ".json"), bytes_of("[\n" + entries_ + "\n]\n"));
}

}  // namespace bioeth::bench
