#include <unistd.h>

#include "fhe/bootstrap/squash.hpp"
#include "fhe/test_graph.hpp"
#include "support/bench.hpp"
#include "support/lookups.hpp"

// The encrypted work alone, with no chain or service. Its time does not depend on the values, and tests check those.

namespace bioeth::bench {
namespace {

using coprocessor::Evaluator;
using coprocessor::Fusion;
using coprocessor::TestGraph;
using protocol::Handle;

/// It comes first, since it sees the keys being loaded.
void measure_keys(Report& report) {
    const auto before = memory_megabytes(getpid());
    report.add("loading the keys", median_seconds(1, server_key), "s");
    report.add("the keys", memory_megabytes(getpid()) - before, "MB");
    report.add("the keys, at the peak of loading", memory_megabytes(getpid(), "VmHWM") - before, "MB");
}

void measure_bootstraps(Report& report) {
    const auto& key = server_key();
    const auto digits = fhe::cast_input(key, encrypted_zeros(10).expand(0, 10));
    report.add("one bootstrap", 1000 * bootstrap_seconds(), "ms");
    report.add_time("a key switch and bootstrap of ours", timed(5, [&] { (void)key.apply(digits[0], {0, 1, 2, 3}); }));
    for (const auto count : {6, 10}) {
        const fhe::Integer value(digits.begin(), digits.begin() + count);
        report.add_time(fmt::format("squashing {} bits", fhe::kDigitBits * value.size()),
                        timed(5, [&] { (void)fhe::Squashed::of(key, value); }));
    }
}

void measure_lookup(Report& report, unsigned index_bits, std::optional<double> target = {}) {
    const auto before = memory_megabytes(getpid());
    const auto look_up = packed_lookup(index_bits);
    const auto name = fmt::format("lookup of 24 bits among 2^{} cells", index_bits);
    report.add_time(name, timed(5, look_up), target);
    report.add(name + ", memory beyond the keys", memory_megabytes(getpid()) - before, "MB");
}

void measure_lists(Report& report) {
    for (const std::size_t questions : {1, 8}) {
        report.add_time(fmt::format("a squashed count of 12 bits among 10,000 cells, in a list of {}", questions),
                        timed(5, squashed_list(questions)).per(questions));
    }
}

void measure_library_lookup(Report& report) {
    constexpr std::uint32_t kEntries = 64;
    constexpr std::size_t kDigits = fhe::digits_for(32);
    const auto encrypted_words = [](std::size_t digits) {
        std::vector<fhe::Word> words;
        for (const auto& block : fhe::cast_input(server_key(), encrypted_zeros(digits).expand(0, digits))) {
            words.insert(words.end(), block.words.begin(), block.words.end());
        }
        return words;
    };
    const auto values = encrypted_words(kEntries * kDigits);
    const auto wanted = encrypted_words(kDigits);
    auto found = wanted;
    const auto get = [&] {
        fhe::check(
            shim_kv_store_get(server_key().shim(), kEntries, kDigits, values.data(), wanted.data(), found.data()));
    };
    report.add_time("the library's KVStore::get of 32 bits among 64 keys", timed(1, get));
}

struct ScanShape {
    std::string name;
    /// The paper compares a marker, and for the four-way query three filters too, each of 32 bits.
    unsigned paper_keys;
    unsigned key_bits;
    unsigned count_bits;
    double least_speedup;
};

/// The paper's chain of eq, and, select and add.
Handle paper_scan(TestGraph& graph, const ScanShape& shape, std::size_t entries) {
    std::vector<Handle> question;
    while (question.size() < shape.paper_keys) question.push_back(graph.input(1, 32));
    const auto zero = graph.trivial(0, shape.count_bits);
    auto sum = graph.input(0, shape.count_bits);
    for (std::size_t entry = 0; entry < entries; ++entry) {
        auto matches = graph.eq(graph.input(entry, 32), question[0]);
        for (std::size_t i = 1; i < question.size(); ++i)
            matches = graph.both(matches, graph.eq(graph.input(1, 32), question[i]));
        sum = graph.add(sum, graph.select(matches, graph.input(entry, shape.count_bits), zero));
    }
    return sum;
}

/// What EntryBeacon emits for four hospitals.
Handle our_scan(TestGraph& graph, const ScanShape& shape, std::size_t entries) {
    const auto question = graph.input(1, shape.key_bits);
    const auto zero = graph.trivial(0, shape.count_bits);
    std::optional<Handle> sum;
    for (int hospital = 0; hospital < 4; ++hospital) {
        auto picked = zero;
        for (std::size_t entry = 0; entry < entries / 4; ++entry) {
            picked = graph.select(graph.eq(graph.input(entry, shape.key_bits), question),
                                  graph.input(entry, shape.count_bits), picked);
        }
        sum = sum ? graph.add(*sum, picked) : picked;
    }
    return *sum;
}

void measure_scan(Report& report, const ScanShape& shape) {
    constexpr std::size_t kEntries = 128;
    TestGraph graph{public_keys().key()};
    const Evaluator evaluator{server_key()};
    const auto paper = graph.plan(paper_scan(graph, shape, kEntries), Fusion::off);
    const auto ours = graph.plan(our_scan(graph, shape, kEntries), Fusion::on);
    const auto op_by_op = timed(1, [&] { (void)evaluator.run(paper); });
    const auto fused = timed(1, [&] { (void)evaluator.run(ours); });
    report.add_time(fmt::format("{}, {} entries op by op", shape.name, kEntries), op_by_op);
    report.add_time(fmt::format("{}, {} entries fused", shape.name, kEntries), fused);
    report.add(shape.name + ", speed-up", op_by_op.seconds / fused.seconds, "times", {.at_least = shape.least_speedup});
}

}  // namespace
}  // namespace bioeth::bench

int main() {
    using namespace bioeth::bench;
    Report report{"kernel"};
    measure_keys(report);
    measure_bootstraps(report);
    measure_lookup(report, 14);
    measure_lookup(report, 20, 38);
    measure_lookup(report, 24);
    measure_lists(report);
    measure_library_lookup(report);
    measure_scan(report, {"T3", 1, 32, 64, 13});
    measure_scan(report, {"T4", 1, 32, 32, 8});
    measure_scan(report, {"four-way T3", 4, 64, 64, 10});
    return report.exit_status();
}
