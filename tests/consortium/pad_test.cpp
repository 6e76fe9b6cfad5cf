#include <future>
#include <set>

#include "gateway/served.hpp"
#include "helpers.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;

constexpr std::uint64_t kMarkers = 40;

/// The people reach the coprocessor through a proxy, which keeps all that it sees of pads.
class Overheard : public SharedConsortium<Overheard> {
public:
    static ConsortiumPlan plan() { return {}; }

protected:
    void SetUp() override {
        SharedConsortium::SetUp();
        proxy_.emplace(consortium->endpoint("coprocessor-1").url, std::bind_front(&Overheard::overhear, this));
        watched.emplace(consortium->people_with([&](Network& network) { network.coprocessors = {{proxy_->url()}}; }));
        name = people().create({"--dict", people().made_up_dictionary(kMarkers), "--rate-limit", "100/100000"});
        std::string counts = "variant\tcount\n";
        for (std::uint64_t marker = 0; marker < kMarkers; ++marker)
            counts += fmt::format("{}\t{}\n", made_up_variant(marker), 100 + marker);
        people().must({"upload", name, scratch.write("counts.tsv", counts), "--as", "hospital-1"});
        people().lock_and_finalize(name);
    }

    /// What happens once the coprocessor has answered on that route. It may change the reply.
    void after(std::string_view route, std::function<void(http::Response&)> event = {}) {
        const std::lock_guard lock{mutex_};
        events_[std::string{route}] = std::move(event);
    }

    static void lose(http::Response& reply) {
        reply = {.status = 503, .body = R"({"error": "out of order", "reason": ""})"};
    }

    /// By pad.
    std::map<Digest, std::set<Bytes>> differences() {
        const std::lock_guard lock{mutex_};
        return differences_;
    }

    [[nodiscard]] std::uint64_t paid() const {
        const auto session = people().session("researcher");
        return 100 - quota_of(session, find_dataset(session, name), session.address()).now.value();
    }

    std::optional<Cli> watched;
    std::string name;

private:
    http::Response overhear(const http::Request& request, const Proxy::Forward& forward) {
        std::unique_lock lock{mutex_};
        if (request.path == kQuestionsRoute) {
            const auto [pad, questions] = QuestionRequest::decode(bytes_of(request.body));
            differences_[sha256(pad.pieces.front().bytes())].insert(questions.front().difference);
        }
        const auto event = events_[request.path];
        lock.unlock();
        auto reply = forward();
        if (event) event(reply);
        return reply;
    }

    std::mutex mutex_;
    std::map<std::string, std::function<void(http::Response&)>> events_;
    std::map<Digest, std::set<Bytes>> differences_;
    std::optional<Proxy> proxy_;
};

/// Nothing if the gateway gives an error.
std::optional<std::uint64_t> count_at(const Served& served, std::uint64_t marker) {
    const auto path = fmt::format(
        "/g_variants?requestedGranularity=count&referenceName=1&start={}&referenceBases=A&alternateBases=G", marker);
    const auto reply = http::fetch({"the gateway", served.url()}, {.path = path, .patience = std::chrono::minutes{10}});
    if (reply.status != 200) return std::nullopt;
    return Json::parse(reply.body)["responseSummary"]["numTotalResults"].get<std::uint64_t>();
}

TEST_F(Overheard, NoPadServesTwiceUnderRevertsReorganisationsCrashesAndACrowd) {
    std::optional<Served> served{std::in_place, "researcher", name, Arguments{}, *watched};
    std::uint64_t marker = 0;
    // Each mishap is followed by another question, which a pad that had been put back would serve.
    const auto ask_another = [&] {
        after(kQuestionsRoute);
        ++marker;
        EXPECT_EQ(count_at(*served, marker), 100 + marker);
        ++marker;
    };

    after(kQuestionsRoute, [&](http::Response&) { people().must({"dataset", "revoke", name, "researcher"}); });
    EXPECT_EQ(count_at(*served, marker), std::nullopt) << "the transaction reverts";
    people().must({"dataset", "grant", name, "researcher"});
    ask_another();

    after(kQuestionsRoute, lose);
    EXPECT_EQ(count_at(*served, marker), std::nullopt) << "the reply is lost";
    ask_another();

    const auto session = people().session("outsider");
    const auto& rpc = session.chain().rpc;
    const auto fork_point = rpc.request("evm_snapshot", Json::array());
    EXPECT_EQ(count_at(*served, marker), 100 + marker);
    ASSERT_EQ(rpc.request("evm_revert", Json::array({fork_point})), true);
    (void)rpc.request("anvil_mine", Json::array({3}));
    ask_another();

    consortium->process("coprocessor-1").end(SIGKILL);
    consortium->start_all();
    ask_another();

    std::promise<int> killed;
    after(kQuestionsRoute, [&](http::Response&) { killed.set_value(served->stop(SIGKILL)); });
    EXPECT_EQ(error_of([&] { (void)count_at(*served, marker); }).code(), Errc::unreachable) << "the gateway dies";
    EXPECT_NE(killed.get_future().get(), 0);
    served.emplace("researcher", name, Arguments{}, *watched);
    ask_another();
    EXPECT_EQ(differences().size(), 9);

    std::vector<std::future<std::optional<std::uint64_t>>> crowd(20);
    for (std::uint64_t i = 0; i < crowd.size(); ++i)
        crowd[i] = std::async(std::launch::async, count_at, std::cref(*served), marker + i);
    for (std::uint64_t i = 0; i < crowd.size(); ++i) EXPECT_EQ(crowd[i].get(), 100 + marker + i);

    EXPECT_EQ(differences().size(), 29);
    std::set<Bytes> all;
    for (const auto& [pad, seen] : differences()) {
        EXPECT_EQ(seen.size(), 1) << pad.hex();
        all.insert(*seen.begin());
    }
    EXPECT_EQ(all.size(), differences().size()) << "random differences of 32 bits are all unlike";
}

TEST_F(Overheard, AListThatFailsMidwayHasPrintedItsFirstAnswersAndGoesOnWithoutPayingAgain) {
    constexpr std::uint64_t kListed = 18;
    std::string list;
    for (std::uint64_t marker = 0; marker < kListed; ++marker) list += made_up_variant(marker) + "\n";
    const Arguments query{"query", name, "--file", scratch.write("list", list), "--as", "researcher"};

    auto command = query;
    command.insert(command.begin(), {bioeth_program(), "--home", watched->home()});
    Child first{command, scratch.at("first")};
    // The last are asked for only once earlier ones have come.
    after(kResultsRoute, [&](http::Response& reply) {
        if (fs::exists(scratch.at("first.out")) && !first.out().empty()) lose(reply);
    });
    EXPECT_EQ(first.wait(), static_cast<int>(Errc::unreachable));
    EXPECT_THAT(first.err(), testing::HasSubstr("18 of the 18 queries are paid for"));
    EXPECT_THAT(first.out(), testing::HasSubstr("\n1\t1\tA\tG\tany\tany\tany\t100\t"));
    after(kResultsRoute);

    const auto rows = watched->json(query);
    for (std::uint64_t marker = 0; marker < kListed; ++marker) EXPECT_EQ(rows.at(marker)["count"], 100 + marker);
    EXPECT_EQ(paid(), kListed);
}

}  // namespace
}  // namespace bioeth::test
