// Making keys, beside the dealer of the last release.

#include "network/ceremony.hpp"

#include <nlohmann/json.hpp>

#include "core/progress.hpp"
#include "support/report.hpp"

int main() try {
    using namespace bioeth;
    const auto release = test::built_release({"a480d94"}) / "bioeth";
    const test::Scratch scratch;
    bench::Report report{"ceremony"};
    const auto seconds_to_deal = [&](const std::string& program) {
        const Stopwatch stopwatch;
        test::Cli{scratch.path(), program}.must({"keygen", "-o", scratch.at("dealt")});
        const auto seconds = stopwatch.seconds();
        fs::remove_all(scratch.at("dealt"));
        return seconds;
    };
    const auto before = seconds_to_deal(release);
    report.add("`keygen` of a480d94", before, "s");
    report.add("`keygen`, over that", seconds_to_deal(test::bioeth_program()) / before, "times", {.at_most = 2.5});

    std::vector<test::Cli> founders;
    for (const auto* name : {"1", "2", "3", "4"})
        founders.emplace_back(scratch.at(name)).must({"account", "new", "signer"});
    const Stopwatch stopwatch;
    const auto runs = test::hold_ceremony(founders);
    report.add("a ceremony of four processes over HTTPS, over that", stopwatch.seconds() / before, "times",
               {.at_most = 6});
    for (int number = 1; const auto& [result, megabytes] : runs) {
        const auto name = fmt::format("founder {}", number++);
        const auto shown = Json::parse(result);
        report.add(name + ": peak memory", megabytes, "MB", {.at_most = 1500});
        report.add(name + ": sent", shown.at("bytes_sent").get<double>() / 1e6, "MB");
        report.add(name + ": received", shown.at("bytes_received").get<double>() / 1e6, "MB");
    }
    return report.exit_status();
} catch (const std::exception& error) {
    fmt::print(stderr, "ceremony_bench: {}\n", error.what());
    return 1;
}
