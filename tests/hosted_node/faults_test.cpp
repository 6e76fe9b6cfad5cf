#include "coprocessor/store/database.hpp"
#include "fixture.hpp"

namespace bioeth::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::map<std::string, NodeFaults> kFaults{{"RateLimit", {.limits_rate = true}},
                                                {"CappedRanges", {.widest_range = 10}},
                                                {"Lag", {.lags = true}},
                                                {"EmptyLogs", {.empties_logs = true}},
                                                {"DroppedReplies", {.drops_replies = true}},
                                                {"HeldTransactions", {.holds_every = 7}},
                                                {"Pruning", {}}};

std::vector<std::string> actions_in(const Json& audit) {
    std::vector<std::string> actions;
    for (const auto& event : audit.at("events")) actions.push_back(event.at("event"));
    return actions;
}

class UnderAFault : public HostedNode, public testing::WithParamInterface<std::string> {};

TEST_P(UnderAFault, TheWholeStoryIsRight) {
    const auto sent_before = transactions_of("coordinator");
    people().must(consortium->deployment(scratch.at("sound.toml")));
    const auto steps = transactions_of("coordinator") - sent_before;
    // So that the coprocessor has read what is about to be pruned.
    people().must({"network", "status"});
    auto faults = kFaults.at(GetParam());
    if (GetParam() == "Pruning") faults.pruned_before = direct->block_number();
    node->set(faults);

    people().must(consortium->deployment(scratch.at("network.toml")));
    EXPECT_EQ(transactions_of("coordinator") - sent_before, 2 * steps) << "no step was sent twice";
    Cli{scratch.at("member")}.must({"network", "join", scratch.at("network.toml"), "--rpc", node->url(), "--trust"});

    const auto name = people().publish();
    const auto answer = people().json({"query", name, kVariant, "--as", "researcher"});
    EXPECT_EQ(answer.at("count"), plain_count(kVariant, 1));
    const auto resumed = people().json({"query", "--resume", answer.at("query_id").dump(), "--as", "researcher"});
    EXPECT_EQ(resumed.at("count"), answer.at("count"));
    EXPECT_EQ(queries_paid(name), 1);

    const auto audit = people().json({"audit", name});
    EXPECT_EQ(audit.at("events").back().at("query_id"), answer.at("query_id"));
    EXPECT_TRUE(GetParam() == "Pruning" || node->strikes() > 0);
    node->set({});
    EXPECT_EQ(audit, people().json({"audit", name}));
}

INSTANTIATE_TEST_SUITE_P(Each, UnderAFault,
                         testing::Values("RateLimit", "CappedRanges", "Lag", "EmptyLogs", "DroppedReplies",
                                         "HeldTransactions", "Pruning"),
                         [](const auto& each) { return each.param; });

TEST_F(HostedNode, ResumesWithNoHistoryAndAuditSaysThatItIsMissing) {
    const auto scan = people().publish({"--tier", "t4"});
    std::map<std::string, std::string> ids;
    for (const auto& name : {dataset(), scan})
        ids[name] = people().json({"query", name, kVariant, "--as", "researcher"}).at("query_id").dump();
    (void)direct->request("anvil_mine", Json::array({20}));
    people().must({"network", "status"});
    const auto kept = direct->block_number();
    node->set({.pruned_before = kept});

    for (const auto& [name, id] : ids) {
        EXPECT_EQ(people().attempt({"query", name, "--resume", id, "--as", "researcher"}).out, right_count());
        expect_failure(people().attempt({"query", name, "--resume", id, "--as", "outsider"}), Errc::bad_input,
                       "has no query");
    }
    expect_failure(people().attempt({"audit", scan}), Errc::unreachable, "history is missing from the chain's node");
    people().must({"dataset", "grant", scan, "outsider"});
    const auto recent = people().attempt({"audit", scan, "--from-block", std::to_string(kept), "--json"});
    EXPECT_THAT(actions_in(Json::parse(recent.out)), ElementsAre("granted"));
    EXPECT_THAT(recent.err, HasSubstr("is left out"));
}

TEST_F(HostedNode, AuditsOldBlocksThroughTheIndexAndNoticesWhenThatIsEmpty) {
    const auto id = people().json({"query", dataset(), kVariant, "--as", "researcher"}).at("query_id");
    const auto whole = people().json({"audit", dataset()}).at("events");
    EXPECT_THAT(people().must({"audit", dataset()}), testing::EndsWith("\t" + id.dump() + "\t1"));
    (void)direct->request("anvil_mine", Json::array({1050}));

    node->set({.widest_range = 10});
    const auto paged = people().attempt({"audit", dataset(), "--json"});
    EXPECT_EQ(Json::parse(paged.out).at("events"), whole);
    EXPECT_THAT(paged.err, HasSubstr("--every-block checks them"));
    node->set({.empties_logs = true});
    expect_failure(people().attempt({"audit", dataset()}), Errc::unreachable, "it gives no events for block");
    EXPECT_EQ(people().json({"audit", dataset(), "--every-block"}).at("events"), whole);
}

TEST_F(HostedNode, ACoprocessorThatCannotReadABlockSaysSoAndNobodyPays) {
    const auto name = people().publish();
    consortium->reconfigure("coprocessor-1", {});
    people().must({"dataset", "grant", name, "outsider"});
    (void)direct->request("anvil_mine", Json::array({20}));
    node->set({.pruned_before = direct->block_number()});
    consortium->start_all();
    const Arguments query{"query", name, kVariant, "--as", "researcher"};
    expect_failure(people().attempt(query), Errc::unreachable, "history is missing");
    EXPECT_EQ(queries_paid(name), 0);
    node->set({});
    EXPECT_EQ(people().attempt(query).out, right_count());
}

TEST_F(HostedNode, KeepsAScanTiersUploadWhoseEventsAnEarlierReleaseMissed) {
    node->set({.empties_logs = true});
    const auto name = people().publish({"--tier", "t4"});
    people().must({"network", "status"});
    consortium->reconfigure("coprocessor-1", {});
    const auto store = coprocessor::Database::open(consortium->database_of("coprocessor-1"));
    const auto missed = store->run(
        "UPDATE input_lists SET expires = 1 WHERE id IN (SELECT handle FROM used_inputs WHERE dataset = $1) RETURNING "
        "id",
        {protocol::dataset_id(name)});
    ASSERT_FALSE(missed.empty()) << "the events were read though eth_getLogs gave none";
    store->run("DELETE FROM used_inputs WHERE dataset = $1", {protocol::dataset_id(name)});
    consortium->start_all();
    wait_until("the week-old inputs are looked at",
               [&] { return store->run("SELECT id FROM input_lists WHERE expires = 1").empty(); });
    EXPECT_EQ(people().count(name, kVariant), plain_count(kVariant, 1));
}

TEST_F(HostedNode, AStuckQueryThatAnotherCommandHasUrgedOnIsNotPaidForAgain) {
    const auto name = people().publish();
    const Arguments query{"query", name, kVariant, "--as", "researcher"};
    node->set({.holds_every = 1, .holds_for_good = true});
    auto first = begin(query);
    wait_until("its transaction is held", [&] { return node->strikes() > 0; });
    first.end(SIGKILL);
    // That takes a higher fee, and so a hash that the book has never seen.
    node->set({.holds_every = 1});
    (void)people().count(name, "chr22:19952036:C>T");
    node->set({});
    EXPECT_EQ(queries_paid(name), 2);
    EXPECT_EQ(people().remembering().attempt(query).out, right_count());
    EXPECT_EQ(queries_paid(name), 2);
}

TEST_F(HostedNode, ForgetsAReleaseOnAForkThatIsShorter) {
    const auto fork_point = direct->request("evm_snapshot", Json::array());
    const auto fork_block = direct->block_number();
    (void)direct->request("anvil_mine", Json::array({10}));
    people().must({"network", "status"});
    const auto store = coprocessor::Database::open(consortium->database_of("coprocessor-1"));
    store->run("INSERT INTO releases (handle, block) VALUES ($1, $2)", {protocol::Handle{}, fork_block + 5});
    const auto is_remembered = [&] {
        (void)service::call_service(consortium->endpoint("coprocessor-1"), {.path = "/v1/status"});
        return !store->run("SELECT block FROM releases WHERE handle = $1", {protocol::Handle{}}).empty();
    };
    (void)direct->request("evm_revert", Json::array({fork_point}));
    EXPECT_TRUE(is_remembered()) << "a node that lacks a block may only be behind";
    (void)direct->request("evm_mine", Json::array({direct->recent_block().timestamp + 7}));
    EXPECT_FALSE(is_remembered());
}

}  // namespace
}  // namespace bioeth::test
