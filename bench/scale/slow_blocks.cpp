#include "slow_blocks.hpp"

#include "devnet/local_chain.hpp"
#include "network/consortium.hpp"
#include "support/bench.hpp"
#include "timers.hpp"

namespace bioeth::bench {
namespace {

constexpr std::uint64_t kConfirmations = 2;

/// Its blocks come quickly until the datasets are set up.
test::Child start_timed_node(const fs::path& folder, std::uint16_t port, const std::vector<chain::Address>& funded) {
    devnet::create_chain(folder, funded);
    return {{fs::path{test::bioeth_program()}.replace_filename("anvil"), "--host", "127.0.0.1", "--port",
             std::to_string(port), "--init", folder / "genesis.json", "--hardfork", "prague", "--accounts", "0",
             "--prune-history", "256", "--quiet", "--block-time", "0.25"},
            folder / "log"};
}

/// From when the node has the block that confirms a query, until the command has ended.
double seconds_after_confirmation(const test::Cli& cli, const DenseDataset& dense, const chain::Rpc& rpc,
                                  std::uint64_t marker) {
    const Stopwatch stopwatch;
    std::map<std::uint64_t, double> last_missed;
    std::jthread watcher{[&](const std::stop_token& stop) {
        for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds{20})) {
            // The next block came after this, so the figure errs on the long side.
            const auto asked = stopwatch.seconds();
            last_missed[rpc.block_number() + 1] = asked;
        }
    }};
    const auto answer =
        cli.json({"query", dense.name, test::made_up_variant(marker), "--assume-normalized", "--as", "researcher"});
    const auto ended = stopwatch.seconds();
    watcher = {};
    dense.check(marker, answer.at("count"));
    const auto receipt = rpc.receipt(Digest::parse(answer.at("transaction_hashes").at(0).get<std::string>()));
    return ended - last_missed.at(receipt.value().block + kConfirmations);
}

}  // namespace

void run_slow_blocks(Report& report) {
    const test::Consortium consortium{{.confirmations = kConfirmations, .start_node = start_timed_node}};
    const auto& people = consortium.people();
    const auto packed = packed_dataset(people);
    const auto keyed = keyed_dataset(people, 4);
    const auto session = people.session("outsider");
    const auto& rpc = session.chain().rpc;
    (void)rpc.request("evm_setIntervalMining", Json::array({2}));

    for (const auto* dense : {&packed, &keyed}) {
        std::uint64_t marker = 0;
        report.add(fmt::format("a {} count, after the last confirmation", dense == &packed ? "packed" : "keyed"),
                   median_of(5, [&] { return seconds_after_confirmation(people, *dense, rpc, ++marker); }), "s",
                   {.at_most = 0.4});
    }
    const auto instant = packed_dataset(test::network());
    const auto quick = list_timer(test::network(), instant)();
    report.add("a list of 128, with instant blocks", quick, "s");
    report.add("what slow blocks add to it", list_timer(people, packed)() - quick, "s", {.at_most = 10});
}

}  // namespace bioeth::bench
