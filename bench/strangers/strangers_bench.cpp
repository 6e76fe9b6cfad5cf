// An honest query's time while a stranger floods the coprocessor. The stranger runs on this machine too, so its own
// work counts against the query.

#include "network/flood.hpp"
#include "support/bench.hpp"

int main() try {
    using namespace bioeth;
    using namespace bioeth::bench;
    constexpr int kQueries = 7;
    const std::string variant = "chr7:117199644:C>T";
    const test::Consortium consortium{test::Flood::plan()};
    const auto name = consortium.people().publish({}, 2);
    const auto ask = [&, right = test::plain_count(variant, 2)] {
        ensure(consortium.people().count(name, variant) == right, "the count is right");
    };
    test::Flood flood{consortium};
    ask();

    Report report{"strangers"};
    const auto before = median_seconds(kQueries, ask);
    flood.start();
    const auto flooded = median_seconds(kQueries, ask);
    (void)flood.stop();
    report.add("`bioeth query` when all is quiet", before, "s");
    report.add("`bioeth query` during the flood", flooded, "s");
    report.add("that over the quiet time", flooded / before, "times", {.at_most = 2});
    return report.exit_status();
} catch (const std::exception& error) {
    fmt::print(stderr, "strangers_bench: {}\n", error.what());
    return 1;
}
