#include <thread>

#include "gateway/served.hpp"
#include "http/client.hpp"
#include "line.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

/// Asks a gateway without a pause, and keeps every reply.
class Researcher {
public:
    struct Reply {
        std::uint64_t marker;
        /// Whether a withdrawal had the dataset stopped at any time meanwhile.
        bool may_be_refused;
        std::uint64_t version = 0;
        std::uint64_t count = 0;
        std::string failure = {};
    };

    explicit Researcher(const std::string& url) : gateway_{"the gateway", url} {}

    [[nodiscard]] Reply ask(std::uint64_t marker) const {
        Reply reply{marker, is_stopped};
        try {
            const auto path = fmt::format(
                "/g_variants?requestedGranularity=count&referenceName=1&start={}&referenceBases=A&alternateBases=G",
                marker);
            const auto body =
                Json::parse(http::fetch(gateway_, {.path = path, .patience = std::chrono::minutes{5}}).body);
            if (body.contains("error")) throw std::runtime_error{body.dump()};
            reply.version = body.at("info").at("version");
            reply.count = body.at("responseSummary").at("numTotalResults");
            if (body["info"].at("assemblyId") != "GRCh38") reply.failure = "no build";
        } catch (const std::exception& error) {
            reply.failure = error.what();
        }
        reply.may_be_refused = reply.may_be_refused || is_stopped;
        return reply;
    }

    std::vector<Reply> finish() {
        thread_ = {};
        return replies_;
    }

    std::atomic<bool> is_stopped = false;

private:
    http::Endpoint gateway_;
    std::vector<Reply> replies_;
    std::jthread thread_{[this](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            replies_.push_back(ask(replies_.size() % 2));
            std::this_thread::sleep_for(std::chrono::milliseconds{20});
        }
    }};
};

class Year : public Line, public testing::WithParamInterface<bool> {
protected:
    /// Locks and finalizes the open version, which is then to give today's counts.
    void release(std::uint64_t version) {
        cli.lock_and_finalize(name);
        truths[version] = {truth(0), truth(1)};
        expect_to_answer(version);
    }

    void expect_to_answer(std::uint64_t version) const {
        const auto answer = cli.json({"query", name, made_up_variant(1), "--assume-normalized", "--as", "researcher"});
        EXPECT_EQ(answer.at("dataset"), name);
        EXPECT_EQ(answer.at("version"), version);
        EXPECT_EQ(answer.at("build"), "GRCh38");
        EXPECT_EQ(answer.at("count"), truths.at(version)[1]);
    }

    /// Its file still has the patient who has withdrawn.
    void upload_second_hospital(Arguments options) {
        options.insert(options.end(),
                       {"--standing", "--remove", scratch.write("withdrawn.txt", MadeUpCohort::name_of(200))});
        upload("hospital-2", {200, 20}, options);
        cohorts.at("hospital-2").people.erase(200);
    }

    const bool is_keyed = GetParam();
    std::map<std::uint64_t, std::array<std::uint64_t, 2>> truths;
};

TEST_P(Year, OfAConsortiumGivesRightCountsAndRefusesNobody) {
    begin(is_keyed ? Arguments{"--build", "GRCh38", "--max-entries", "100"} : Arguments{}, 4);
    truths[1] = {truth(0), truth(1)};
    const Served served{"researcher", name, {"--assume-normalized"}};
    Researcher researcher{served.url()};

    // Patients are added.
    EXPECT_THAT(must("revise"), HasSubstr("carried: hospital-1, hospital-2, hospital-3, hospital-4"));
    upload("hospital-1", {100, 35});
    expect_to_answer(1);
    release(2);

    // One withdraws.
    must("revise");
    upload_second_hospital({"--accept", "small-update"});
    release(3);
    ASSERT_EQ(truths[3][0], truths[2][0] - 1);

    // A fifth hospital joins, which is taken back and then done again.
    for (const std::uint64_t version : {4, 5}) {
        must("revise");
        must("approve", {"outsider"});
        EXPECT_THAT(upload("outsider", {500, 20}), HasSubstr("learns your counts"));
        release(version);
        if (version == 5) break;
        EXPECT_THAT(must("retire"), HasSubstr("@3 answers again"));
        expect_to_answer(3);
    }

    // The panel grows.
    EXPECT_THAT(
        must("revise", is_keyed ? Arguments{"--max-entries", "10000"} : Arguments{"--dict", cli.made_up_dictionary(8)}),
        HasSubstr("uploads that are missing: "));
    for (const auto* account : {"hospital-1", "hospital-3", "hospital-4", "outsider"})
        upload(account, MadeUpCohort{cohorts.at(account)});
    upload_second_hospital({});
    release(6);
    EXPECT_EQ(cli.count(name, made_up_variant(7)), truth(7));

    // A hospital leaves.
    researcher.is_stopped = true;
    must("withdraw", {"--yes", "--as", "hospital-3"});
    cohorts.erase("hospital-3");
    expect_failure(ask(name), Errc::refused, "a hospital has withdrawn");
    EXPECT_NE(researcher.ask(0).failure, "");
    EXPECT_THAT(must("revise"), HasSubstr("gone, whose counts the difference will show: hospital-3"));
    release(7);
    researcher.is_stopped = false;
    EXPECT_EQ(researcher.ask(0).version, 7);

    std::set<std::uint64_t> seen;
    for (const auto& reply : researcher.finish()) {
        if (!reply.failure.empty()) {
            EXPECT_TRUE(reply.may_be_refused) << reply.failure;
            continue;
        }
        seen.insert(reply.version);
        EXPECT_EQ(reply.count, truths.at(reply.version).at(reply.marker)) << "version " << reply.version;
    }
    EXPECT_GE(seen.size(), 5);

    const auto summary = cli.json({"audit", name, "--summary"});
    const auto events = cli.json({"audit", name}).at("events");
    EXPECT_EQ(summary["total"]["queries"],
              std::ranges::count_if(events, [](const Json& each) { return each["event"] == "asked"; }));
    EXPECT_GT(summary["queries"][0]["gas"], 200'000 * summary["queries"][0]["queries"].get<std::uint64_t>());
    for (const auto& upload : summary.at("last_uploads")) {
        EXPECT_EQ(upload["version"], 6);
        EXPECT_EQ(upload["counts"], upload["name"] != "hospital-3");
    }
    EXPECT_EQ(summary["last_uploads"].size(), 5);
}

INSTANTIATE_TEST_SUITE_P(, Year, testing::Bool(), [](const auto& each) { return each.param ? "Keyed" : "Packed"; });

}  // namespace
}  // namespace bioeth::test
