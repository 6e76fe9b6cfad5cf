// `bioeth committee run` through real services over HTTPS, on a chain that confirms at once.

#include "network/consortium.hpp"
#include "support/report.hpp"

int main() try {
    using namespace bioeth;
    test::Consortium consortium{{.tls = true}};
    const auto session = consortium.people().session("coordinator");
    bench::Report report{"resharing"};
    test::Arguments parties{"kms-1", "kms-2", "kms-3", "kms-4"};
    for (const std::size_t size : {4, 7, 7}) {
        const auto name = fmt::format("from {} key parties to {}", parties.size(), size);
        while (parties.size() < size)
            consortium.add_key_party(parties.emplace_back(fmt::format("kms-{}", parties.size() + 1)));
        const auto plan = consortium.plan_change(parties);
        consortium.approve(plan, parties);
        consortium.start_all();
        const auto& rpc = session.chain().rpc;
        const auto first_block = rpc.block_number() + 1;
        const Stopwatch stopwatch;
        consortium.people().must({"committee", "run", plan});
        report.add(name, stopwatch.seconds(), "s", {.at_most = 10});
        std::uint64_t gas = 0;
        for (auto block = first_block; block <= rpc.block_number(); ++block) gas += rpc.receipts(block).at(0).gas;
        report.add(name + ": gas", static_cast<double>(gas) / 1e6, "million");
    }
    return report.exit_status();
} catch (const std::exception& error) {
    fmt::print(stderr, "resharing_bench: {}\n", error.what());
    return 1;
}
