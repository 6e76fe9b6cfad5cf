#include <list>

#include "core/clock.hpp"
#include "fixture.hpp"
#include "http/raw_client.hpp"
#include "protocol/attestations.hpp"
#include "protocol/holding_messages.hpp"
#include "protocol/seen_roster.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

TEST_F(StrangersAndRestarts, AreCutOffAfterTooManyBadProofsAndNobodyElseIs) {
    restart_with({"--bad-proofs", "2"});
    const Stranger stranger{*consortium};
    const auto found = find_dataset(stranger.session, dataset());
    const auto good = prove_inputs(stranger.session, found.beacon, found.id, {big_endian(3, 4)});
    auto bad = good;
    bad.proven.list.words.back() += fhe::bit(62);
    // From the address that the honest researcher has too.
    for (int i = 0; i < 2; ++i) expect_refusal([&] { stranger.send_input(1, bad); }, "BadProof");
    expect_reason([&] { stranger.send_input(1, good); }, Errc::unreachable, "TooManyBadProofs",
                  "too many proofs from this address have failed");
    EXPECT_EQ(stranger.send_input(2, good).size(), sizeof(chain::Signature));
    EXPECT_EQ(ask().out, right_count());
    restart_with({});
}

TEST_F(StrangersAndRestarts, CannotKeepTheNodeBusyWithReportsOnTheirOwnUploads) {
    const Stranger stranger{*consortium};
    const auto guest = stranger.publish({"--tier", "t4"});
    restart_with({"--input-rate", "1"});
    const auto ask_often = [&](int peer, const std::string& name) {
        for (int i = 0; i < 300; ++i)
            (void)stranger.send(peer, "POST", kHoldingsRoute, HoldingsRequest{dataset_id(name), 0}.encode());
    };
    expect_reason([&] { ask_often(1, guest); }, Errc::unreachable, "RateLimited", "reports on uploads");
    EXPECT_NO_THROW(ask_often(2, dataset()));
    restart_with({});
}

TEST_F(Strangers, CannotPassForSomeoneWithAGrantWithoutTheirSignature) {
    const auto researcher = people().session("researcher");
    const auto found = find_dataset(researcher, dataset());
    const auto input = prove_inputs(researcher, found.beacon, found.id, {big_endian(3, 4)});
    const auto question = padded(researcher, found, {3});
    expect_refusal([&] { Stranger{*consortium}.send_input(1, input); }, "BadSignature");
    expect_refusal([&] { Stranger{*consortium}.send_questions(1, question); }, "BadSignature");

    const auto loose_weight_of = [&](const client::Session& asker, const QuestionRequest& request) {
        (void)attest_questions(asker, request);
        const auto pad = request.pad.handle(asker.network(), asker.key_set());
        return coprocessor::number_in(
            store()->run("SELECT COALESCE(SUM(weight), 0) FROM loose_inputs WHERE list = $1", {pad}));
    };
    EXPECT_EQ(loose_weight_of(researcher, question), 0) << "a grant keeps it from making room";
    const auto outsider = people().session("outsider");
    EXPECT_EQ(loose_weight_of(outsider, padded(outsider, found, {3})), 3) << "its four pieces have 66 kB";
}

TEST_F(Strangers, GetOnlySoManyPads) {
    const auto session = people().session("outsider");
    const auto found = find_dataset(session, dataset());
    const client::PadAssembly assembly{
        {1, found.beacon, found.id, session.address(), fhe::kMostPadDigits}, {4, 1}, session.keys().key()};
    const auto body = assembly.request().encode();
    const auto ask_often = [&](int peer, int times) {
        while (times-- > 0) {
            (void)service::call_service(
                consortium->endpoint("kms-1"),
                {.method = "POST", .path = std::string{kPadsRoute}, .body = body, .from = loopback_peer(peer)});
        }
    };
    expect_reason([&] { ask_often(6, 2000); }, Errc::unreachable, "RateLimited", "too many pads");
    EXPECT_NO_THROW(ask_often(7, 1));
}

TEST_F(Strangers, GetOnlySoManyConnectionsAndRequests) {
    const Stranger stranger{*consortium};
    for (const auto* service : {"coprocessor-1", "kms-1"}) {
        SCOPED_TRACE(service);
        const auto get_health = [&](int peer) {
            (void)service::call_service(consortium->endpoint(service),
                                        {.path = std::string{kHealthRoute}, .from = loopback_peer(peer)});
        };
        std::list<RawClient> idle;
        while (idle.size() < 64) idle.emplace_back(consortium->port_of(service), loopback_peer(3));
        expect_reason([&] { get_health(3); }, Errc::unreachable, "RateLimited", "connections");
        get_health(4);

        const auto chatter = [&] {
            for (int i = 0; i < 20'000; ++i) {
                if (fetch(consortium->endpoint(service), {.path = "/nothing", .from = loopback_peer(5)}).status != 404)
                    get_health(5);
            }
        };
        expect_reason(chatter, Errc::unreachable, "RateLimited", "too many requests from this address");
        if (service == kCoprocessor) {
            EXPECT_EQ(idle.front().read_to_end(), "") << "an idle connection is closed";
        }
    }
}

TEST_F(Strangers, GetNoCopiesOfWhatHospitalsUploaded) {
    const Stranger stranger{*consortium};
    const auto& session = stranger.session;
    const auto uploads = session.chain().beacon("PackedBeacon").read("getUploads", {dataset_id(dataset())});
    const auto recorded = uploads["digests"].as_list<Digest>().at(0);
    const auto request_by = [&](const chain::SigningKey& key, std::uint64_t time) {
        const auto ask_for = [&](CopyKind kind, const Digest& name) {
            CopyRequest request{kind, name, 0, time};
            request.signature = key.sign(request.to_sign(session.network()));
            return stranger.send(2, "POST", kCopiesRoute, request.encode());
        };
        return ask_for(CopyKind::table_index, SeenRoster::decode(ask_for(CopyKind::roster, recorded)).upload);
    };
    const auto peer = client::Home{consortium->operator_of(kCoprocessor).home()}.unlock("signer");
    expect_refusal([&] { request_by(session.sender().key(), unix_time()); }, "NotAPeer");
    expect_refusal([&] { request_by(peer, unix_time() - 3600); }, "NotAPeer");
    EXPECT_EQ(TableIndex::decode(request_by(peer, unix_time())).pieces.size(), 1);
}

TEST_F(StrangersAndRestarts, CannotMakeALookupWaitBehindScans) {
    restart_with({"--jobs", "1"});
    const auto researcher = people().session("researcher");
    const auto name = people().create({"--tier", "t3"});
    people().upload_example(name, 1, {"--pad-to", "42"});
    people().lock_and_finalize(name);
    const auto pay = [&](const std::string& which) {
        const auto found = find_dataset(researcher, which);
        return pay_for(researcher, found).result;
    };
    const std::vector scans{pay(name), pay(name)};
    const auto lookup = pay(dataset());
    const auto is_queued = [&](const ResultRequest& job) {
        return !store()->run("SELECT kind FROM jobs WHERE handle = $1", {job.handle}).empty();
    };
    std::vector<std::jthread> askers;
    for (const auto& scan : scans) {
        askers.emplace_back([&] {
            (void)service::call_service(
                consortium->endpoint(kCoprocessor),
                {"POST", client::result_path(researcher.network(), researcher.sender().key(), scan.handle),
                 scan.encode()});
        });
        wait_until("the scan is queued", [&] { return is_queued(scan); });
    }
    (void)researcher.coprocessors().result(lookup, researcher.sender().key());
    EXPECT_TRUE(is_queued(scans.back()));
    askers.clear();
    consortium->reconfigure(kCoprocessor, {});
    store()->run("DELETE FROM jobs");
    consortium->start_all();
}

TEST_F(Strangers, CannotHaveOthersResultsComputed) {
    const auto researcher = people().session("researcher");
    const auto paid = pay_for(researcher, find_dataset(researcher, dataset())).result;
    const auto has_job = [&] {
        return !store()->run("SELECT kind FROM jobs WHERE handle = $1", {paid.handle}).empty();
    };
    wait_until("its head start is over", [&] { return !has_job(); });
    // As happens after a day.
    store()->run("DELETE FROM results WHERE handle = $1", {paid.handle});
    expect_refusal([&] { Stranger{*consortium}.ask_for_result(1, paid); }, "BadSignature");
    EXPECT_FALSE(has_job());
    EXPECT_FALSE(researcher.coprocessors().result(paid, researcher.sender().key()).ciphertext.empty());
}

TEST_F(StrangersAndRestarts, CannotKillTheCoprocessorAgainAndAgainWithOneJob) {
    const Stranger stranger{*consortium};
    const auto job = stranger.pay_for_query(stranger.publish({"--tier", "t4", "--noise", "4", "--floor", "2"}));
    const auto claims = [&] {
        return coprocessor::number_in(
            store()->run("SELECT COALESCE(MAX(claims), 0) FROM jobs WHERE handle = $1", {job.handle}));
    };
    const RawClient asker{consortium->port_of(kCoprocessor)};
    const auto body = job.encode();
    asker.send(fmt::format("POST {} HTTP/1.1\r\nContent-Length: {}\r\n\r\n{}",
                           client::result_path(stranger.session.network(), stranger.session.sender().key(), job.handle),
                           body.size(), text_of(body)));
    for (std::uint64_t deaths = 1; deaths <= 3; ++deaths) {
        wait_until("a worker has the job", [&] { return claims() == deaths; });
        consortium->process(kCoprocessor).end(SIGKILL);
        // Its lease runs out.
        store()->run("UPDATE jobs SET lease = $1", {unix_milliseconds() - 1});
        consortium->start_all();
    }
    expect_reason([&] { (void)stranger.session.coprocessors().result(job, stranger.session.sender().key()); },
                  Errc::unreachable, "JobGivenUp", "workers died 3 times");
    EXPECT_EQ(claims(), 3);
}

TEST_F(StrangersAndRestarts, NetworkStatusSaysWhetherAQueryWouldFail) {
    (void)dataset();
    const auto healthy = people().json({"network", "status"});
    EXPECT_EQ(healthy["ok"], true);
    const auto& coprocessor = healthy["coprocessors"].at(0);
    EXPECT_EQ("bioeth " + coprocessor["version"].get<std::string>(), people().must({"--version"}));
    EXPECT_EQ(coprocessor["lag_blocks"], 0);
    EXPECT_GT(coprocessor["tables"], 0);
    EXPECT_GT(coprocessor["store_bytes"], 0);

    consortium->process("kms-2").end(SIGKILL);
    const auto one_down = people().must({"network", "status"});
    EXPECT_THAT(one_down, HasSubstr("key party 2    down: "));
    EXPECT_THAT(one_down, HasSubstr(dataset() + " can answer"));
    consortium->process("kms-3").end(SIGKILL);
    const auto two_down = people().attempt({"network", "status", "--json"});
    EXPECT_EQ(two_down.status, 5);
    EXPECT_THAT(two_down.err, HasSubstr("a query would fail: an answer takes 3 key parties, and 2 are ready"));
    EXPECT_EQ(Json::parse(two_down.out)["key_parties"][2]["up"], false);

    consortium->process(kCoprocessor).end(SIGTERM);
    EXPECT_THAT(people().attempt({"network", "status"}).err,
                HasSubstr("an answer takes 1 coprocessor(s), and 0 are ready"));
    consortium->start_all();
}

}  // namespace
}  // namespace bioeth::test
