// A decryption's time while strangers flood every key party with requests for pads. All four parties and the strangers
// share this machine, so their work counts against it.

#include "client/network/pad.hpp"
#include "network/stranger.hpp"
#include "protocol/routes.hpp"
#include "support/bench.hpp"

int main() try {
    using namespace bioeth;
    using namespace bioeth::bench;
    constexpr int kDecryptions = 41;
    constexpr int kAddresses = 4;
    const auto& cli = test::network();
    const auto session = cli.session("researcher");
    const auto dataset = find_dataset(session, cli.publish());
    const auto paid = test::pay_for(session, dataset).result;
    const auto result = session.coprocessors().result(paid, session.sender().key());
    const auto parties = session.key_parties();
    const auto open = [&] { return parties.decrypt(session.sender().key(), dataset.beacon, paid, result); };
    const auto decrypt = [&, right = open()] { ensure(open() == right, "the count is right"); };

    const client::PadAssembly largest{
        {1, dataset.beacon, dataset.id, {}, fhe::kMostPadDigits}, {4, 1}, session.keys().key()};
    const auto body = largest.request().encode();
    std::atomic<int> given = 0;
    std::atomic<int> refused = 0;
    const auto flood = [&](const std::stop_token& stop, const std::string& url, int address) {
        for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds{25})) {
            const auto reply = http::fetch({"a key party", url}, {.method = "POST",
                                                                  .path = std::string{protocol::kPadsRoute},
                                                                  .body = body,
                                                                  .from = test::loopback_peer(2 + address)});
            ++(reply.status == 200 ? given : refused);
        }
    };

    Report report{"pads"};
    const auto quiet = median_seconds(kDecryptions, decrypt);
    std::vector<std::jthread> strangers;
    for (const auto epoch = session.epoch(); const auto& party : epoch.committee.parties) {
        for (int address = 0; address < kAddresses; ++address) strangers.emplace_back(flood, party.url, address);
    }
    // At first each address has its burst to spend, and later it is held to its rate.
    const auto in_burst = median_seconds(kDecryptions, decrypt);
    test::wait_until("the strangers are refused", [&] { return refused > 100; });
    const auto at_rate = median_seconds(kDecryptions, decrypt);
    strangers.clear();

    report.add("a decryption when all is quiet", 1000 * quiet, "ms");
    report.add("pads that the strangers got", given, "pads");
    report.add("a decryption in their bursts, over the quiet time", in_burst / quiet, "times", {.at_most = 1.5});
    report.add("and later", at_rate / quiet, "times", {.at_most = 1.5});
    return report.exit_status();
} catch (const std::exception& error) {
    fmt::print(stderr, "pads_bench: {}\n", error.what());
    return 1;
}
