#include "client/query/requester.hpp"
#include "coprocessor/store/database.hpp"
#include "helpers.hpp"
#include "protocol/holding_messages.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

using namespace protocol;
using testing::HasSubstr;

/// Three coprocessors of which two must agree.
class Repair : public SharedConsortium<Repair> {
public:
    static ConsortiumPlan plan() { return {.coprocessors = {{{}}, {{}}, {{}}}, .tls = true}; }

protected:
    static std::string name_of(int coprocessor) { return fmt::format("coprocessor-{}", coprocessor); }
    static void kill_coprocessor(int number) { consortium->process(name_of(number)).end(SIGKILL); }

    static Json held_by(int coprocessor, const std::string& name) {
        return people().json({"dataset", "show", name})["coprocessors"][coprocessor - 1];
    }
    static void wait_until_whole(int coprocessor, const std::string& name) {
        wait_until("it holds everything", [&] {
            const auto held = held_by(coprocessor, name);
            return held.value("has_panel", false) && held["lacks"].empty();
        });
    }

    /// Stops the coprocessor. From its next start, it finds its peers at these URLs, and any others at the first.
    static void show_peers(int coprocessor, const std::vector<std::vector<std::string>>& urls) {
        consortium->reconfigure(name_of(coprocessor), {});
        const client::Home home{consortium->operator_of(name_of(coprocessor)).home()};
        auto network = home.network();
        forget_council(network);
        network.coprocessors = urls;
        network.coprocessors.resize(3, urls.front());
        network.save(home.network_path());
    }
    static std::vector<std::vector<std::string>> real_peers() {
        return client::Home{people().home()}.network().coprocessors;
    }
};

TEST_F(Repair, MakesADatasetAnswerWhoseUploadsReachedDifferentCoprocessors) {
    // 1 and 3 cannot reach their peers at first, so that the gaps stay.
    for (const int cut_off : {1, 3}) show_peers(cut_off, {real_peers()[cut_off - 1]});
    consortium->start_all();
    const auto name = people().create();
    kill_coprocessor(3);
    people().upload_example(name, 1);
    consortium->start_all();
    kill_coprocessor(1);
    people().upload_example(name, 2);
    consortium->start_all();

    const auto locked = people().attempt({"dataset", "lock", name});
    EXPECT_EQ(locked.status, 0);
    const std::string who_holds_what =
        "coprocessor 1  lacks the upload of hospital-2\ncoprocessor 2  holds everything\ncoprocessor 3  lacks the "
        "upload of hospital-1";
    EXPECT_THAT(locked.err,
                HasSubstr(who_holds_what + "\nwarning: an answer takes 2 coprocessor(s) that hold everything"));
    people().must({"dataset", "finalize", name});
    EXPECT_THAT(people().must({"dataset", "show", name}), HasSubstr(who_holds_what));
    const auto status = people().attempt({"network", "status"});
    EXPECT_EQ(status.status, 5);
    EXPECT_THAT(status.err, HasSubstr("too few coprocessors hold all of " + name));

    const auto researcher = people().session("researcher");
    const auto height = researcher.chain().rpc.block_number();
    const auto refused = people().attempt({"query", name, kVariant, "--as", "researcher", "--json"});
    expect_failure(refused, Errc::unreachable, "so nothing was sent");
    EXPECT_THAT(refused.err, HasSubstr("TooFewHolders"));
    EXPECT_EQ(researcher.chain().rpc.block_number(), height);

    for (const int cut_off : {1, 3}) show_peers(cut_off, real_peers());
    consortium->start_all();
    for (const int mended : {1, 3}) wait_until_whole(mended, name);
    kill_coprocessor(2);
    EXPECT_EQ(people().count(name, kVariant), plain_count(kVariant, 2));
}

TEST_F(Repair, LetsAnEmptiedCoprocessorCatchUpUnaskedAndAnswerAQuestionThatItNeverSaw) {
    const auto scanned = people().publish({"--tier", "t4"});
    const auto researcher = people().session("researcher");
    const auto found = find_dataset(researcher, dataset());
    const auto panel = panel_of(researcher, found);
    consortium->empty(name_of(1));
    const auto paid = pay_for(researcher, found, panel.question(panel.locate(kVariant, {}), {}));

    const auto before = consortium->process(name_of(1)).err().size();
    consortium->start_all();
    for (const auto& name : {dataset(), scanned}) {
        wait_until("it has fetched the dataset", [&] {
            return consortium->process(name_of(1)).err().find("repaired " + dataset_id(name).hex(), before) !=
                   std::string::npos;
        });
    }
    kill_coprocessor(2);
    EXPECT_EQ(resume(researcher, found, paid.query_id).count, plain_count(kVariant, 1));
    EXPECT_EQ(people().count(scanned, kVariant), plain_count(kVariant, 1));
    const auto file = service::call_service(consortium->endpoint(name_of(1)),
                                            {.path = std::string{kFilesRoute} + to_hex(found.dictionary_digest)});
    EXPECT_EQ(sha256(file), found.dictionary_digest);
}

TEST_F(Repair, AgreesOnAQuestionAndAListWithAPeerThatSawNeither) {
    const auto researcher = people().session("researcher");
    const auto found = find_dataset(researcher, dataset());
    const auto panel = panel_of(researcher, found);
    const auto question = panel.question(panel.locate(kVariant, {}), {});
    kill_coprocessor(1);
    const auto alone = pay_for(researcher, found, question);
    const auto listed = pay_for_all(researcher, found, std::array<client::Question, 5>{1, question, 2, 3, 4});
    // 3 computed the list ahead and together, and 1 must make the same bytes of one question alone.
    consortium->start_all();
    kill_coprocessor(2);
    for (const auto& paid : {alone, listed.at(1)})
        EXPECT_EQ(resume(researcher, found, paid.query_id).count, plain_count(kVariant, 1));
}

TEST_F(Repair, FetchesAKeyedDatasetAndAgreesOnItsNoisyAnswer) {
    const auto name = people().create({"--build", "GRCh38", "--max-entries", "100", "--noise", "2"});
    people().upload_example(name, 1, {"--assume-normalized"});
    people().lock_and_finalize(name);
    consortium->empty(name_of(1));
    consortium->start_all();
    wait_until_whole(1, name);
    kill_coprocessor(2);
    EXPECT_LE(people().count(name, kVariant) - plain_count(kVariant, 1), 1);
}

TEST_F(Repair, MendsADamagedUploadFromAPeer) {
    const auto name = people().publish();
    kill_coprocessor(1);
    {
        const auto store = coprocessor::Database::open(consortium->database_of(name_of(1)));
        store->run("UPDATE sum_pieces SET data = zeroblob(32768)");
        store->run("UPDATE upload_pieces SET data = zeroblob(65536)");
    }
    consortium->start_all();
    // The answer then needs the first one's own result.
    kill_coprocessor(3);
    EXPECT_EQ(people().count(name, kVariant), plain_count(kVariant, 1));
    EXPECT_THAT(consortium->process(name_of(1)).err(), HasSubstr("is damaged"));
    EXPECT_THAT(held_by(1, name)["lacks"], testing::IsEmpty());
}

TEST_F(Repair, TakesNoPadThatItsEpochsPartiesHaveNotSigned) {
    const auto researcher = people().session("researcher");
    const auto found = find_dataset(researcher, dataset());
    kill_coprocessor(1);
    const auto paid = pay_for(researcher, found);
    const auto strip_signatures = [&](const http::Request&, const Proxy::Forward& forward) {
        auto response = forward();
        if (!response.body.starts_with(kQuestionsFormat)) return response;
        auto copy = QuestionRequest::decode(bytes_of(response.body));
        std::ranges::fill(copy.pad.signatures, chain::Signature{});
        response.body = text_of(copy.encode());
        return response;
    };
    const Proxy liar{consortium->endpoint(name_of(2)).url, strip_signatures, consortium->tls_options()};
    show_peers(1, {real_peers()[0], {liar.url()}});
    consortium->start_all();
    kill_coprocessor(3);
    EXPECT_THAT(error_of([&] { (void)resume(researcher, found, paid.query_id); }).what(),
                HasSubstr("the pad is refused"));
    kill_coprocessor(1);
    show_peers(1, real_peers());
}

TEST_F(Repair, TakesNothingOnAPeersWord) {
    const auto scanned = people().publish({"--tier", "t4"});
    const auto other_input = prove_inputs(people().session("researcher"), {}, {}, {big_endian(1, 4)}).encode();
    std::atomic<int> lie = 0;
    // Each lie spoils one thing, and leaves honest what comes before it.
    const std::vector<std::pair<CopyKind, std::function<void(std::string&)>>> lies{
        {CopyKind::table_index, [](std::string& reply) { reply.back() ^= 1; }},
        {CopyKind::table_index, [](std::string& reply) { reply[63] ^= 1; }},
        {CopyKind::table_piece, [](std::string& reply) { reply[100] ^= 1; }},
        {CopyKind::file_piece, [](std::string& reply) { reply.back() ^= 1; }},
        {CopyKind::input, [&](std::string& reply) { reply = text_of(other_input); }},
        {CopyKind::input, [](std::string& reply) {
             auto request = InputRequest::decode(bytes_of(reply));
             request.proven.proof.resize(100);
             reply = text_of(request.encode());
         }}};
    const auto behave = [&](const http::Request& request, const Proxy::Forward& forward) {
        auto response = forward();
        const auto& [kind, spoil] = lies[static_cast<std::size_t>(lie.load())];
        if (response.status == 200 && CopyRequest::decode(bytes_of(request.body)).kind == kind) spoil(response.body);
        return response;
    };
    (void)dataset();
    const Proxy liar{consortium->endpoint(name_of(2)).url, behave, consortium->tls_options()};
    show_peers(1, {real_peers()[0], {liar.url()}});
    for (; lie < std::ssize(lies); ++lie) {
        SCOPED_TRACE(lie);
        const auto kind = lies[static_cast<std::size_t>(lie.load())].first;
        const auto& name = kind == CopyKind::input ? scanned : dataset();
        consortium->empty(name_of(1));
        const auto before = consortium->process(name_of(1)).err().size();
        consortium->start_all();
        const auto log = [&] { return consortium->process(name_of(1)).err().substr(before); };
        wait_until("it has tried", [&] { return log().find(dataset_id(name).hex()) != std::string::npos; });
        const auto line = log().substr(log().find(dataset_id(name).hex()));
        EXPECT_THAT(line.substr(0, line.find('\n')),
                    HasSubstr("coprocessor 2: its copy is not the one that the chain names"));
        const auto held = held_by(1, name);
        EXPECT_TRUE(kind == CopyKind::file_piece ? held["has_panel"] == false : held["lacks"].size() == 1) << held;
        consortium->process(name_of(1)).end(SIGKILL);
    }

    lie = 2;
    show_peers(1, {real_peers()[0], {liar.url()}, real_peers()[2]});
    consortium->empty(name_of(1));
    consortium->start_all();
    wait_until_whole(1, dataset());
    kill_coprocessor(2);
    EXPECT_EQ(ask().out, right_count());
    show_peers(1, real_peers());
}

}  // namespace
}  // namespace bioeth::test
