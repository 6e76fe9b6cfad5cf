#include <cstring>

#include "core/secret.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/batch/prover.hpp"
#include "fhe/batch/switching_key.hpp"
#include "fhe/batch/verifier.hpp"
#include "support/bench.hpp"

// A batch's encrypted work alone, with no files or service. Its time does not depend on the cells.

namespace bioeth::bench {
namespace {

using namespace fhe;

constexpr unsigned kCellBits = 24;
constexpr std::size_t kRowsPerPart = 64;
constexpr int kRuns = 3;
const std::array<Word, kUploadRowCells> kCells{};

/// Made before any clock starts, so that no figure pays for new memory to hold rows.
struct Rows {
    std::size_t count;
    Bytes heads = Bytes(count * kRowHeadBytes);
    Bytes tails = Bytes(count * kRowTailBytes);

    [[nodiscard]] auto head(std::size_t row) {
        return std::span{heads}.subspan(row * kRowHeadBytes).first<kRowHeadBytes>();
    }
    [[nodiscard]] auto tail(std::size_t row) {
        return std::span{tails}.subspan(row * kRowTailBytes).first<kRowTailBytes>();
    }
};

/// BatchProver::encrypt without what it does for the proof: keeping the witness and hashing the row.
void encrypt_alone(const UploadKey& key, Rows& rows) {
    const Seed seed;
    parallel_for(rows.count, [&](std::size_t i) {
        Wiped<Witness> witness;
        seed.draw_witness(i, witness);
        Row row;
        key.encrypt_zero(witness, row);
        row.add_cells(kCells, kCellBits);
        std::ranges::copy(row.head_bytes(), rows.head(i).begin());
        std::ranges::copy(row.tail_bytes(), rows.tail(i).begin());
    });
}

Bytes encrypt_and_prove(const UploadKey& key, Rows& rows) {
    BatchProver prover{key, kCellBits, rows.count};
    parallel_for(rows.count, [&](std::size_t i) { prover.encrypt(i, kCells, rows.head(i), rows.tail(i)); });
    return prover.prove({});
}

void verify(const UploadKey& key, const Rows& rows, ByteView proof) {
    BatchVerifier verifier{key, kCellBits, rows.count, proof};
    for (std::size_t first = 0; first < rows.count; first += kRowsPerPart) {
        const auto count = std::min(kRowsPerPart, rows.count - first);
        verifier.add_rows(ByteView{rows.heads}.subspan(first * kRowHeadBytes, count * kRowHeadBytes),
                          ByteView{rows.tails}.subspan(first * kRowTailBytes, count * kRowTailBytes));
    }
    ensure(verifier.holds({}), "an honest proof holds");
}

void convert(const SwitchingKey& key, Rows& rows) {
    parallel_for(rows.count, [&](std::size_t i) {
        std::array<Word, kRowWords> sum;
        std::memcpy(sum.data(), rows.head(i).data(), sizeof(sum));
        (void)key.convert(sum);
    });
}

/// Nothing here decrypts, so random words serve as keys.
struct UploadKeys {
    Bytes upload_key = [] {
        Row row;
        std::memcpy(&row, random_bytes(sizeof(row)).data(), sizeof(row));
        return UploadKey::store(row);
    }();
    Bytes switching_key = SwitchingKey::store(random_bytes(SwitchingKey::kContentBytes));
};

void measure_batch(Report& report, const UploadKeys& stored, unsigned cells_log,
                   std::optional<double> most_ratio = {}) {
    const UploadKey key{stored.upload_key};
    const SwitchingKey switching_key{stored.switching_key};
    Rows rows{bit(cells_log) / kUploadRowCells};
    const auto name = [&](std::string_view work) { return fmt::format("{}, 2^{} cells", work, cells_log); };

    // A shared machine's speed drifts, so each run with a proof is set against one without, just before it.
    Bytes proof;
    std::array<double, 7> ratios{};
    for (auto& ratio : ratios) {
        const auto without = median_seconds(1, [&] { encrypt_alone(key, rows); });
        ratio = median_seconds(1, [&] { proof = encrypt_and_prove(key, rows); }) / without;
    }
    std::ranges::sort(ratios);
    const auto ratio = ratios[ratios.size() / 2];

    report.add_time(name("verify"), timed(kRuns, [&] { verify(key, rows, proof); }));
    report.add_time(name("convert"), timed(kRuns, [&] { convert(switching_key, rows); }));
    const auto alone = timed(kRuns, [&] { encrypt_alone(key, rows); });
    report.add_time(name("encrypt"), alone);
    report.add_time(name("prove"), {alone.seconds * (ratio - 1), alone.bootstraps * (ratio - 1)});
    report.add(name("encrypting and proving over encrypting alone"), ratio, "times", {.at_most = most_ratio});
}

}  // namespace
}  // namespace bioeth::bench

int main() {
    using namespace bioeth::bench;
    Report report{"batch"};
    const UploadKeys keys;
    measure_batch(report, keys, 20);
    measure_batch(report, keys, 24, 1.6);
    return report.exit_status();
}
