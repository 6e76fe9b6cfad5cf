// Whatever dies at whatever step, every answer is right, and exactly as many are paid for as were asked.

#include <future>

#include "client/query/requester.hpp"
#include "fixture.hpp"
#include "gateway/served.hpp"
#include "slow_chain.hpp"

namespace bioeth::test {
namespace {

using Moment = SlowChain::Moment;

constexpr std::array kMoments{Moment::checking, Moment::estimating, Moment::sending,
                              Moment::waiting,  Moment::mined,      Moment::paid};

/// While it lives, a transaction has room for six or seven questions.
class SmallBlocks {
public:
    explicit SmallBlocks(chain::Rpc anvil) : anvil_{std::move(anvil)} { set_gas_limit(3'000'000); }
    SmallBlocks(const SmallBlocks&) = delete;
    SmallBlocks& operator=(const SmallBlocks&) = delete;
    ~SmallBlocks() { set_gas_limit(usual_); }

private:
    void set_gas_limit(std::uint64_t gas) const {
        (void)anvil_.request("evm_setBlockGasLimit", Json::array({fmt::format("{:#x}", gas)}));
        (void)anvil_.request("anvil_mine", Json::array({1}));
    }

    chain::Rpc anvil_;
    std::uint64_t usual_ = anvil_.recent_block().gas_limit;
};

class PayOnce : public HostedNode {
protected:
    /// Markers that nobody has asked yet. Each has its own count.
    struct Asked {
        std::uint64_t first;
        std::uint64_t size;

        [[nodiscard]] std::vector<std::uint64_t> counts() const {
            std::vector<std::uint64_t> all;
            while (all.size() < size) all.push_back(count_of(first + all.size()));
            return all;
        }
    };

    void SetUp() override {
        HostedNode::SetUp();
        name = publish({"--dict", people().made_up_dictionary(64)}, 64);
        chain.emplace(direct_url);
        home = consortium->people_with([&](protocol::Network& network) { network.rpc = chain->url(); }).remembering();
    }

    static std::uint64_t count_of(std::uint64_t marker) { return 100 + marker; }

    std::string publish(const Arguments& options, std::uint64_t markers) const {
        auto created = people().create(options);
        std::string counts = "variant\tcount\n";
        for (std::uint64_t marker = 0; marker < markers; ++marker)
            counts += fmt::format("{}\t{}\n", made_up_variant(marker), count_of(marker));
        people().must({"upload", created, scratch.write("counts.tsv", counts), "--as", "hospital-1"});
        people().lock_and_finalize(created);
        return created;
    }

    Asked take(std::uint64_t size) { return {std::exchange(asked, asked + size), size}; }

    [[nodiscard]] Arguments command_for(const Asked& markers) const {
        if (markers.size == 1) return {"query", name, made_up_variant(markers.first), "--as", "researcher", "--json"};
        std::string list;
        for (std::uint64_t i = 0; i < markers.size; ++i) list += made_up_variant(markers.first + i) + "\n";
        return {"query", name,         "--file", scratch.write(fmt::format("list-{}", markers.first), list),
                "--as",  "researcher", "--json"};
    }

    [[nodiscard]] Child begin_asking(const Asked& markers) const {
        auto command = command_for(markers);
        command.insert(command.begin(), {bioeth_program(), "--home", home->home()});
        return {command, scratch.at(to_hex(random_bytes(4)))};
    }

    static std::vector<std::uint64_t> counts_in(const std::string& printed) {
        const auto rows = Json::parse(printed);
        std::vector<std::uint64_t> counts;
        for (const auto& row : rows.is_array() ? rows : Json::array({rows})) counts.push_back(row.at("count"));
        return counts;
    }

    /// Of a range. Empty after any failure.
    static std::vector<std::uint64_t> counts_through(const Served& served, const Asked& markers) try {
        const auto path =
            fmt::format("/g_variants?referenceName=1&start={}&end={}", markers.first, markers.first + markers.size);
        const auto reply = Json::parse(
            http::fetch({"the gateway", served.url()}, {.path = path, .patience = std::chrono::minutes{5}}).body);
        std::vector<std::uint64_t> counts;
        for (const auto& result : reply.at("response").at("resultSets").at(0).at("results"))
            counts.push_back(result["info"]["carriers"]["count"]);
        return counts;
    } catch (const std::exception&) {
        return {};
    }

    void expect_right_and_paid_once(const std::vector<std::uint64_t>& counts, const Asked& markers) {
        EXPECT_TRUE(chain->has_struck());
        EXPECT_EQ(counts, markers.counts());
        EXPECT_EQ(queries_paid(name), asked);
    }

    void kill_client_at(Moment moment, const Asked& markers) {
        SCOPED_TRACE(fmt::format("{} at moment {}", markers.size, static_cast<int>(moment)));
        std::promise<pid_t> started;
        chain->at(moment, [&] { kill(started.get_future().get(), SIGKILL); });
        auto first = begin_asking(markers);
        started.set_value(first.pid());
        EXPECT_NE(first.wait(), 0);
        expect_right_and_paid_once(counts_in(home->must(command_for(markers))), markers);
    }

    std::string name;
    std::uint64_t asked = 0;
    std::optional<SlowChain> chain;
    std::optional<Cli> home;
};

TEST_F(PayOnce, WhenTheClientIsKilled) {
    for (const auto moment : kMoments) {
        for (const std::uint64_t size : {1, 2}) kill_client_at(moment, take(size));
    }
}

TEST_F(PayOnce, ForAListWhoseTransactionsAllLeaveBeforeAnyIsConfirmed) {
    constexpr std::uint64_t kConfirmations = 20;
    const chain::Rpc anvil{{"anvil", direct_url}};
    const SmallBlocks small_blocks{anvil};
    home = consortium
               ->people_with([&](protocol::Network& network) {
                   network.rpc = direct_url;
                   network.confirmations = kConfirmations;
               })
               .remembering();
    (void)anvil.request("anvil_mine", Json::array({kConfirmations}));
    const auto markers = take(16);
    const auto start = anvil.block_number();
    auto first = begin_asking(markers);
    wait_until("all are on chain", [&] { return queries_paid(name) == asked; });
    EXPECT_NE(first.end(SIGKILL), 0);
    EXPECT_EQ(anvil.block_number(), start + 3);

    (void)anvil.request("anvil_mine", Json::array({kConfirmations}));
    EXPECT_EQ(counts_in(home->must(command_for(markers))), markers.counts());
    EXPECT_EQ(queries_paid(name), asked);
}

TEST_F(PayOnce, ForAListWhoseTransactionsTheNodeHasLostWhenItsLastQuestionIsAskedFirst) {
    const SmallBlocks small_blocks{chain::Rpc{{"anvil", direct_url}}};
    std::atomic<bool> loses = true;
    std::mutex mutex;
    std::set<Digest> lost;
    const Proxy forgetful{direct_url,
                          [&](const http::Request& request, const Proxy::Forward& forward) {
                              const auto message = Json::parse(request.body);
                              if (!loses || !message.is_object() || message.at("method") != "eth_sendRawTransaction")
                                  return forward();
                              const auto hash = keccak256(from_hex(message["params"][0].get<std::string>()));
                              const std::lock_guard lock{mutex};
                              lost.insert(hash);
                              return http::Response{.body = Json{{"id", message["id"]}, {"result", hash.hex()}}.dump()};
                          },
                          http::without_peer_limits({.listen = "127.0.0.1:0"})};
    home = consortium->people_with([&](protocol::Network& network) { network.rpc = forgetful.url(); }).remembering();
    const auto markers = take(10);
    auto first = begin_asking(markers);
    wait_until("both have left", [&] {
        const std::lock_guard lock{mutex};
        return lost.size() == 2;
    });
    EXPECT_NE(first.end(SIGKILL), 0);
    loses = false;

    for (const auto& some : {Asked{9, 1}, Asked{8, 1}, markers})
        EXPECT_EQ(counts_in(home->must(command_for(some))), some.counts());
    EXPECT_EQ(queries_paid(name), asked);
}

TEST_F(PayOnce, WhenTheClientIsKilledInAScan) {
    name = publish({"--dict", people().made_up_dictionary(2), "--tier", "t4"}, 2);
    for (const auto moment : {Moment::waiting, Moment::paid}) kill_client_at(moment, take(1));
}

TEST_F(PayOnce, AndAScanTakesNoCountOfAQueryThatAReorganisationHasGivenItsId) {
    name = publish({"--dict", people().made_up_dictionary(2), "--tier", "t4"}, 2);
    const auto session = people().session("researcher");
    const auto dataset = find_dataset(session, name);
    const auto fork_point = direct->request("evm_snapshot", Json::array());
    const auto give_id_away = [&](const client::Ticket&) {
        (void)direct->request("evm_revert", Json::array({fork_point}));
        (void)direct->request("anvil_mine", Json::array({2}));
        (void)pay_for(session, dataset, 1);
    };
    EXPECT_THAT(
        error_of([&] { (void)ask(session, dataset, panel_of(session, dataset), 0, {.on_paid = give_id_away}); }).what(),
        testing::HasSubstr("reorganised"));
}

TEST_F(PayOnce, WhenTheGatewayIsKilled) {
    std::optional<Served> served{std::in_place, "researcher", name, Arguments{}, *home};
    for (const auto moment : kMoments) {
        for (const std::uint64_t size : {1, 2}) {
            SCOPED_TRACE(fmt::format("{} at moment {}", size, static_cast<int>(moment)));
            const auto markers = take(size);
            chain->at(moment, [&] { served->stop(SIGKILL); });
            EXPECT_THAT(counts_through(*served, markers), testing::IsEmpty());
            ASSERT_TRUE(chain->has_struck());
            served.emplace("researcher", name, Arguments{}, *home);
            expect_right_and_paid_once(counts_through(*served, markers), markers);
        }
    }
    EXPECT_EQ(counts_in(home->must(command_for({0, asked}))), (Asked{0, asked}.counts()));
    EXPECT_EQ(queries_paid(name), asked) << "the command line shares the gateway's book";
}

TEST_F(PayOnce, WhenTheChainIsKilled) {
    const Served served{"researcher", name, {}, *home};
    for (const auto moment : kMoments) {
        for (const std::string way : {"query", "list", "range"}) {
            SCOPED_TRACE(fmt::format("a {} at moment {}", way, static_cast<int>(moment)));
            const auto markers = take(way == "query" ? 1 : 2);
            const auto ask = [&]() -> std::vector<std::uint64_t> {
                if (way == "range") return counts_through(served, markers);
                const auto outcome = home->attempt(command_for(markers));
                return outcome.status == 0 ? counts_in(outcome.out) : std::vector<std::uint64_t>{};
            };
            chain->at(moment, [&] {
                consortium->kill_chain();
                chain->is_down = true;
            });
            auto first = std::async(std::launch::async, ask);
            wait_until("the chain is down", [&] { return chain->is_down.load(); });
            // A sender rides out 15 s. One outage is longer than that.
            first.wait_for(std::chrono::milliseconds{way == "range" && moment == Moment::mined ? 60'000 : 300});
            consortium->restart_chain();
            chain->is_down = false;
            EXPECT_THAT(first.get(), testing::AnyOf(testing::IsEmpty(), markers.counts()));
            expect_right_and_paid_once(ask(), markers);
        }
    }
}

TEST_F(PayOnce, AndFinalizingSucceedsThoughTheChainGoesDownAfterIt) {
    const auto locked = people().create();
    people().upload_example(locked, 1);
    people().must({"dataset", "lock", locked});
    chain->at(Moment::paid, [&] { chain->is_down = true; });
    const auto outcome = home->attempt({"dataset", "finalize", locked, "--json"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, testing::HasSubstr("it is done, but"));
}

TEST_F(PayOnce, ForTheSameListTwiceAtOnceAndAgainOnlyOnRequest) {
    const auto markers = take(10);
    std::array twins{begin_asking(markers), begin_asking(markers)};
    for (auto& twin : twins) {
        EXPECT_EQ(twin.wait(), 0) << twin.err();
        EXPECT_EQ(counts_in(twin.out()), markers.counts());
    }
    auto single = command_for({3, 1});
    EXPECT_EQ(Json::parse(home->must(single))["remembered"], true);
    EXPECT_EQ(queries_paid(name), 10);
    EXPECT_EQ(fs::status(home->home() / "book").permissions(), fs::perms::owner_all);

    people().must({"dataset", "grant", name, "outsider"});
    home->must({"query", name, made_up_variant(3), "--as", "outsider"});
    EXPECT_EQ(queries_paid(name), 11) << "another account";
    home->must({"query", name, made_up_variant(3), "--as", "researcher", "--anew"});
    EXPECT_EQ(queries_paid(name), 12);
    expect_failure(home->attempt({"book", "clear"}), Errc::bad_input, "nothing was cleared");
    home->must({"book", "clear", "--yes"});
    home->must(single);
    EXPECT_EQ(queries_paid(name), 13);
    people().must({"dataset", "revoke", name, "researcher"});
    expect_failure(home->attempt(single), Errc::refused, "grant");
}

TEST_F(PayOnce, ForAListThatAReleaseLeftUnfinishedUnlessItsFileWasChanged) {
    const auto session = people().session("researcher");
    const auto dataset = find_dataset(session, name);
    const auto markers = take(3);
    Sha256 list;
    list.add(session.address()).add(dataset.id);
    for (const std::uint64_t cell : {0, 1, 2}) list.add(big_endian(cell, 8));
    const auto file = client::Home{home->home()}.folder("lists") / to_hex(list.finish());
    const auto paid = pay_for_all(session, dataset, std::array<client::Question, 2>{0, 1});
    const auto write_tickets = [&](std::uint64_t first, std::uint64_t second) {
        const auto& receipt = paid[0].receipts[0];
        write_file(file, bytes_of(fmt::format("bioeth-tickets-v1\n0 {0} {2} {3}\n1 {1} {2} {3}\n", first, second,
                                              receipt.block, receipt.block_hash.hex())));
    };
    for (const auto other : {paid[1].query_id, paid[0].query_id - 1}) {
        write_tickets(other, paid[1].query_id);
        expect_failure(home->attempt(command_for(markers)), Errc::bad_input, file.string() + " is damaged");
    }
    write_tickets(paid[0].query_id, paid[1].query_id);
    expect_right_and_paid_once(counts_in(home->must(command_for(markers))), markers);
    EXPECT_FALSE(fs::exists(file));
}

}  // namespace
}  // namespace bioeth::test
