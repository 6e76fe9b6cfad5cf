#include "client/advice.hpp"

#include <cmath>
#include <tuple>

#include "client/scan_tier.hpp"
#include "client/table_upload.hpp"

namespace bioeth::client {
namespace {

constexpr std::uint64_t kMostHospitals = 256;
constexpr std::uint64_t kMostQueries = 1'000'000;
constexpr std::uint64_t kMostPackedCells = 1 << 24;

constexpr scan::Cost kPackedSetup{.gas = 165'000, .transactions = 2};
constexpr scan::Cost kPackedUpload{.gas = 98'000, .transactions = 1};
constexpr scan::Cost kPackedQuery{.gas = 340'000, .transactions = 1, .seconds = 4};

void check_range(std::string_view option, std::uint64_t value, std::uint64_t most) {
    if (value == 0 || value > most) fail(Errc::bad_input, "{} must be from 1 to {}", option, most);
}

void check(const Workload& workload) {
    check_range("--markers", workload.markers, UINT32_MAX);
    check_range("--hospitals", workload.hospitals, kMostHospitals);
    check_range("--max-people", workload.max_people, UINT32_MAX);
    check_range("--queries", workload.queries, kMostQueries);
    if (!(workload.density > 0 && workload.density <= 1))
        fail(Errc::bad_input, "--density must be above 0 and at most 1");
    if (!(workload.carriers >= 1)) fail(Errc::bad_input, "--carriers must be at least 1");
}

TierAdvice advise_packed(const Workload& workload) {
    TierAdvice advice{.tier = "packed", .leak = "nothing more"};
    const auto cell_bits = static_cast<unsigned>(std::bit_width(workload.max_people * workload.hospitals));
    if (workload.cells() > kMostPackedCells) {
        advice.obstacle = fmt::format("a table holds at most {} cells", kMostPackedCells);
    } else if (cell_bits + std::bit_width(workload.hospitals - 1) > fhe::kNoiseBudgetBits) {
        advice.obstacle = "its cells are too narrow for so many people and hospitals";
    } else {
        const fhe::ProofShape proof{fhe::kRowCells, cell_bits,
                                    static_cast<unsigned>(std::bit_width(workload.max_people))};
        advice.setup = kPackedSetup;
        advice.upload = kPackedUpload;
        advice.upload.seconds = proving_seconds(proof, fhe::rows_for(workload.cells()));
        advice.query = kPackedQuery;
    }
    if (workload.stock_fhevm) advice.objection = "it needs this project's coprocessors";
    return advice;
}

TierAdvice advise_scan(const Workload& workload, const std::string& tier, const scan::Shape& shape) {
    TierAdvice advice{.tier = tier,
                      .leak = shape.slotted ? "which cells each hospital fills" : "each hospital's number of entries"};
    const auto entries = workload.entries_per_hospital();
    if (!shape.holds(workload.max_people * workload.hospitals)) {
        advice.obstacle = "a sum could overflow 32 bits";
    } else if (shape.slotted && workload.cells() > kMostSlots) {
        advice.obstacle = fmt::format("it takes at most {} slots", kMostSlots);
    } else if (entries > scan::kMostEntries) {
        advice.obstacle = fmt::format("it takes at most {} entries from a hospital", scan::kMostEntries);
    } else {
        const auto segments = shape.slotted ? std::vector{workload.cells()} : std::vector(workload.hospitals, entries);
        advice.setup = scan::setup_cost(shape.slotted ? workload.cells() : 0, workload.hospitals, entries);
        advice.upload = scan::upload_cost(shape, entries);
        advice.query = scan::query_cost(shape, segments);
        advice.chunk_entries = std::ranges::max(scan::plan_chunks(shape, segments), {}, &scan::Chunk::entries).entries;
    }
    if (shape.slotted && !workload.public_presence) advice.objection = "its leak needs --public-presence";
    return advice;
}

}  // namespace

std::uint64_t Workload::entries_per_hospital() const {
    constexpr double kSexes = 5;
    constexpr double kAgeBands = 7;
    double cells_hit = 0;
    for (std::uint32_t offset = 0; offset < layout.cells_per_marker(); ++offset) {
        const auto selection = layout.selection(offset);
        const auto terms = static_cast<double>(layout.terms().size());
        const double values =
            (selection.sex ? kSexes : 1) * (selection.age ? kAgeBands : 1) * (selection.phenotype ? terms : 1);
        cells_hit += 1 - std::pow(1 - 1 / values, carriers);
    }
    return std::max<std::uint64_t>(std::llround(static_cast<double>(markers) * density * cells_hit), 1);
}

Advice advise(const Workload& workload) {
    check(workload);
    const unsigned key_bits = workload.id_bits * (workload.layout.cells_per_marker() > 1 ? 2 : 1);
    Advice advice{{advise_packed(workload), advise_scan(workload, "t3", scan::Shape::t3(key_bits)),
                   advise_scan(workload, "t4", scan::Shape::t4(key_bits)),
                   advise_scan(workload, "t5", scan::Shape::t5(key_bits))}};
    const TierAdvice* best = nullptr;
    for (auto& tier : advice.tiers) {
        tier.total_gas = tier.setup.gas + workload.hospitals * tier.upload.gas + workload.queries * tier.query.gas;
        if (!tier.obstacle.empty() || !tier.objection.empty()) continue;
        if (!best || std::tie(tier.total_gas, tier.query.hcu) < std::tie(best->total_gas, best->query.hcu))
            best = &tier;
    }
    if (best) advice.recommended = best->tier;
    return advice;
}

}  // namespace bioeth::client
