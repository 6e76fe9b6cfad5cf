// Prints the paper's gas tables beside receipts from our contracts, and fails if a ceiling is passed.
// Usage: gas_bench [PLOT.svg]. The paper's figures are from Galanopoulos, Provatas and Georgakopoulos-Soares,
// "bioETH-Beacon": its tables of per-step gas, of tiers at N=500, and of scaling.

#include <fmt/format.h>

#include "gas_rig/gas_rig.hpp"
#include "plot.hpp"
#include "support/report.hpp"

namespace bioeth::bench {
namespace {

using scan::Shape;
using test::gas_of;
using test::GasRig;
using test::Life;

std::vector<std::uint64_t> split(std::uint64_t entries, std::uint64_t hospitals) {
    std::vector<std::uint64_t> sizes;
    for (std::uint64_t i = 0; i < hospitals; ++i) sizes.push_back((entries + i) / hospitals);
    return sizes;
}

std::string grouped(std::uint64_t number) {
    return number < 1000 ? std::to_string(number) : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

/// A table's cell, which the report keeps too.
std::string cell(Report& report, const std::string& figure, const std::string& unit, std::uint64_t ours,
                 std::optional<std::uint64_t> paper) {
    report.keep(figure, ours, unit, paper);
    return paper ? fmt::format("{} ({})", grouped(ours), grouped(*paper)) : grouped(ours);
}

/// As the paper counts it: storage and uploads. T5's summing is added, which the paper does while uploading.
std::uint64_t upload_gas(const Life& life) {
    return gas_of(life.storage) + gas_of(life.uploads) + gas_of(life.aggregation);
}

constexpr std::array<std::uint64_t, 3> kStepSizes{31, 100, 500};

void print_steps(Report& report, const std::vector<Life>& lives) {
    fmt::print("\n| T3 step, four hospitals | N={} |\n| --- | --- | --- | --- |\n", fmt::join(kStepSizes, " | N="));
    const auto row = [&](std::string_view step, auto gas, std::array<std::uint64_t, 3> paper) {
        fmt::print("| `{}` |", step);
        for (std::size_t i = 0; i < kStepSizes.size(); ++i) {
            fmt::print(" {} |",
                       cell(report, fmt::format("T3, N={}: {}", kStepSizes[i], step), "gas", gas(lives[i]), paper[i]));
        }
        fmt::print("\n");
    };
    const auto first = [](scan::Receipts Life::*step) {
        return [step](const Life& life) { return (life.*step).front().gas; };
    };
    const auto chunks = [](const Life& life) {
        return gas_of(life.query) - life.query.front().gas - life.query.back().gas;
    };
    row("createDatasetShell", first(&Life::shell), {147'577, 147'601, 147'613});
    row("createDatasetStorage", first(&Life::storage), {82'881, 82'881, 82'881});
    row("approveContributor", first(&Life::approvals), {73'061, 73'061, 73'061});
    row("appendContributorChunk", [](const Life& life) { return gas_of(life.uploads); },
        {6'370'566, 20'503'156, 102'387'074});
    row("lockContributors", first(&Life::lock), {32'447, 32'447, 32'447});
    row("finalizeDataset", first(&Life::finalize), {44'526, 44'526, 44'526});
    row("grantQueryAccess", first(&Life::grant), {50'443, 50'443, 50'443});
    row("createQuery", first(&Life::query), {317'939, 317'927, 317'939});
    row("processQueryChunk", chunks, {1'608'175, 4'942'565, 24'517'886});
    row("finalizeQuery", [](const Life& life) { return life.query.back().gas; }, {76'570, 76'570, 76'570});
}

struct PaperTotals {
    std::optional<std::uint64_t> upload_gas = {};
    std::optional<std::uint64_t> query_gas = {};
    std::optional<std::uint64_t> query_transactions = {};
};

void print_totals(Report& report, const std::string& name, const Life& life, const PaperTotals& paper) {
    fmt::print("| {} | {} |", name, cell(report, name + ": uploads", "gas", upload_gas(life), paper.upload_gas));
    fmt::print(" {} |", cell(report, name + ": query", "gas", gas_of(life.query), paper.query_gas));
    fmt::print(" {} |\n", cell(report, name + ": query", "transactions", life.query.size(), paper.query_transactions));
}

void print_totals_header(std::string_view title) {
    fmt::print("\n| {} | Upload gas | Query gas | Query transactions |\n| --- | --- | --- | --- |\n", title);
}

void compare_tiers(Report& report, GasRig& rig, const Life& t3, const Life& t5) {
    // The paper's table counts chunks alone. Here its createQuery and finalizeQuery count too, as in its scaling table.
    print_totals_header("Tier");
    print_totals(report, "T3, N=500", t3, {102'469'955, 24'912'395, 20});
    print_totals(report, "T4, N=500", rig.live(Shape::t4(32), split(500, 4)), {102'393'043, 24'861'752, 20});
    print_totals(report, "T5, 20 slots from 4 hospitals", t5, {47'739'867, 1'449'177, 3});
    print_totals(report, "T5, 20 slots from 25 hospitals", rig.live(Shape::t5(32), split(500, 25), 20),
                 {47'739'867, 1'449'177, 3});
    print_totals(report, "packed, any size, 4 hospitals", rig.live_packed(4, 1 << 26), {});
}

/// Returns the charts of upload gas and of query gas.
std::vector<GasChart> compare_scaling(Report& report, GasRig& rig) {
    struct Row {
        std::uint64_t entries;
        std::uint64_t hospitals;
        PaperTotals paper;
    };
    constexpr std::array<Row, 9> kRows{{{27, 4, {5'361'001, 1'742'352, 3}},
                                        {98, 8, {19'836'557, 5'269'524, 6}},
                                        {246, 4, {50'331'922, 12'494'011, 11}},
                                        {379, 4, {77'633'597, 19'038'003, 16}},
                                        {484, 8, {98'805'844, 24'107'664, 19}},
                                        {594, 4, {121'585'680, 29'506'183, 23}},
                                        {751, 8, {153'712'561, 37'138'985, 28}},
                                        {1188, 8, {243'137'208, 58'494'919, 43}},
                                        {1500, 16, {306'732'738, 73'771'830, 54}}}};
    print_totals_header("Entries and hospitals");
    GasChart uploads{"T3: gas of all uploads"};
    GasChart queries{"T3: gas of one query"};
    for (const auto& [entries, hospitals, paper] : kRows) {
        const auto life = rig.live(Shape::t3(32), split(entries, hospitals));
        print_totals(report, fmt::format("T3, N={} from {}", grouped(entries), hospitals), life, paper);
        const auto x = static_cast<double>(entries);
        uploads.points.push_back({x, static_cast<double>(*paper.upload_gas), static_cast<double>(upload_gas(life))});
        queries.points.push_back({x, static_cast<double>(*paper.query_gas), static_cast<double>(gas_of(life.query))});
    }
    return {uploads, queries};
}

int run(const fs::path& plot) {
    Report report{"gas"};
    GasRig rig;
    fmt::print("From receipts, with the paper's figure in brackets.\n");
    std::vector<Life> lives;
    for (const auto entries : kStepSizes) lives.push_back(rig.live(Shape::t3(32), split(entries, 4)));
    const auto t5 = rig.live(Shape::t5(32), split(80, 4), 20);
    print_steps(report, lives);
    compare_tiers(report, rig, lives.back(), t5);
    const auto charts = compare_scaling(report, rig);
    write_file(plot, bytes_of(plot_gas(charts)));
    fmt::print("\nThe plot is in {}.\n\n", plot.string());

    const auto hold = [&](const std::string& figure, std::uint64_t value, const std::string& unit, double ceiling) {
        report.add(figure, static_cast<double>(value), unit, {.at_most = ceiling});
    };
    hold("a T3 query, N=500", gas_of(lives.back().query), "gas", 22'000'000);
    hold("a T3 query, N=500", lives.back().query.size(), "transactions", 10);
    hold("a T3 entry's upload, N=500", upload_gas(lives.back()) / 500, "gas", 155'000);
    hold("a T3 query, N=1,500", static_cast<std::uint64_t>(charts.back().points.back().ours), "gas", 65'000'000);
    hold("a T5 query, 20 slots", gas_of(t5.query), "gas", 1'449'177);
    hold("T5 uploads, 20 slots from 4 hospitals", upload_gas(t5), "gas", 47'739'867);
    return report.exit_status();
}

}  // namespace
}  // namespace bioeth::bench

int main(int argc, char** argv) try {
    return bioeth::bench::run(argc > 1 ? bioeth::fs::path{argv[1]} : bioeth::bench::results_folder() / "gas.svg");
} catch (const std::exception& error) {
    fmt::print(stderr, "gas_bench: {}\n", error.what());
    return 1;
}
