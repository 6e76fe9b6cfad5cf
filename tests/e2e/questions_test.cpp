#include <nlohmann/json.hpp>

#include "client/query/requester.hpp"
#include "expectations.hpp"
#include "network/consortium.hpp"
#include "protocol/attestations.hpp"
#include "protocol/routes.hpp"

// Pads, lists, and the times of a query's steps.

namespace bioeth::test {
namespace {

using namespace client;
using protocol::QuestionRequest;
using testing::HasSubstr;

constexpr std::uint64_t kMarkers = 10;

/// Each of `hospitals` has as many carriers of a marker as it has people, less the marker's number.
std::string publish(std::uint64_t people, int hospitals, Arguments rules = {}) {
    const auto& cli = network();
    rules.insert(rules.end(), {"--dict", cli.made_up_dictionary(kMarkers), "--max-people", std::to_string(people)});
    auto name = cli.create(rules);
    std::string counts = "variant\tcount\n";
    for (std::uint64_t marker = 0; marker < kMarkers; ++marker)
        counts += fmt::format("{}\t{}\n", made_up_variant(marker), people - marker);
    const Scratch scratch;
    for (int hospital = 1; hospital <= hospitals; ++hospital)
        cli.must({"upload", name, scratch.write("counts.tsv", counts), "--as", fmt::format("hospital-{}", hospital)});
    cli.lock_and_finalize(name);
    return name;
}

class Questions : public testing::Test {
protected:
    static const std::string& name() {
        static const auto published = publish(1024, 2);
        return published;
    }

    [[nodiscard]] Pad unannounced_pad(const Dataset& of) const {
        return Pad{[&](ByteView digits) { return prove_inputs(session, of.beacon, of.id, {to_bytes(digits)}, true); }};
    }

    [[nodiscard]] std::uint64_t count(std::uint64_t marker, Pad pad) const {
        return ask_list(session, dataset, panel, std::array{Question{marker}}, std::move(pad)).at(0).count;
    }

    const Session session = network().session("researcher");
    const Dataset dataset = find_dataset(session, name());
    const Panel panel = panel_of(session, dataset);
};

TEST_F(Questions, WithAPadAreRightWhetherOrNotTheCoprocessorHasSeenIt) {
    EXPECT_EQ(count(0, tier_of(dataset).make_pad(session, dataset).value()), 2048) << "the largest sum, in its top bit";
    EXPECT_EQ(count(7, unannounced_pad(dataset)), 2 * 1017);
}

TEST_F(Questions, TakeOneDifferenceForAPadAndOnlyFromItsMaker) {
    const auto request = tier_of(dataset).make_pad(session, dataset).value().spend(big_endian(3, Pad::kBytes));
    auto other = request;
    other.difference[0] ^= 1;
    expect_refusal([&] { (void)attest_questions(network().session("outsider"), other); }, "BadSignature");
    const auto attested = attest_questions(session, request).at(0).handles;
    EXPECT_EQ(attest_questions(session, request).at(0).handles, attested) << "a lost reply is asked for again";
    const auto inputs = input_handles(session.network(), other.input.context, other.input.proven.list);
    EXPECT_NE(question_handles(session.network(), inputs, other.difference).at(0), attested.at(0));
    expect_refusal([&] { (void)attest_questions(session, other); }, "PadRefused");
}

TEST_F(Questions, WithADifferenceNeedTheirOwnProofAndAPackedLookup) {
    auto forged = unannounced_pad(dataset).spend(Bytes(Pad::kBytes));
    forged.input.proven.list.words.back() += fhe::bit(fhe::kBlockScaleLog);
    expect_refusal([&] { (void)attest_questions(session, forged); }, "BadProof");

    const auto& cli = network();
    const auto keyed = find_dataset(session, cli.create({"--build", "GRCh38", "--max-entries", "10"}));
    const auto scanned = find_dataset(session, cli.create({"--tier", "t4"}));
    const auto send = [&](const QuestionRequest& request) {
        session.coprocessors().deliver("POST", questions_path(session, request), request.encode());
    };
    for (const auto& [other, bytes] : {std::pair{&keyed, 16U}, {&scanned, 4U}}) {
        EXPECT_FALSE(tier_of(*other).make_pad(session, *other));
        const QuestionRequest request{prove_inputs(session, other->beacon, other->id, {Bytes(bytes)}, true),
                                      Bytes(bytes)};
        expect_refusal([&] { send(request); }, "PadRefused");
        expect_refusal([&] { announce_pad(session, request.input); }, "PadRefused");
    }
    const QuestionRequest plain_input{prove_inputs(session, dataset.beacon, dataset.id, {Bytes(4)}), Bytes(4)};
    expect_refusal([&] { announce_pad(session, plain_input.input); }, "PadRefused");
    EXPECT_THAT(error_of([&] { send(plain_input); }).what(), HasSubstr("questions are lookups"));
}

TEST_F(Questions, InAListShareATransactionAndKeepTheirOrder) {
    std::string list;
    for (std::uint64_t marker = 0; marker < kMarkers; ++marker) list += made_up_variant(marker) + "\n";
    const auto height = chain_height();
    const auto rows = network().json({"query", name(), "--file", Scratch{}.write("list", list), "--as", "researcher"});
    EXPECT_EQ(chain_height(), height + 2) << "eight, and then two";
    ASSERT_EQ(rows.size(), kMarkers);
    for (std::uint64_t marker = 0; marker < kMarkers; ++marker) EXPECT_EQ(rows[marker]["count"], 2 * (1024 - marker));
}

TEST_F(Questions, LeaveRoomForNoiseAboveTheLargestSum) {
    // Only a share of 0 would leave 63 within six bits.
    const auto noisy = publish(63, 1, {"--noise", "64"});
    for (const std::uint64_t marker : {0, 1})
        EXPECT_THAT(network().count(noisy, made_up_variant(marker)) - (63 - marker), testing::Lt(64));
}

TEST_F(Questions, HaveEachStepTimedInJsonAndInMetrics) {
    const http::Endpoint coprocessor{"the coprocessor", session.network().coprocessors.at(0).at(0)};
    const auto timed_so_far = [&] {
        std::vector<double> counts;
        for (const auto* step : {"verify", "load", "selectors", "lookup", "operations", "squash"})
            counts.push_back(metric(coprocessor, fmt::format(R"(bioeth_query_step_seconds_count{{step="{}"}})", step)));
        return counts;
    };
    auto expected = timed_so_far();
    for (auto& count : expected) ++count;
    const Stopwatch stopwatch;
    const auto answer = network().json({"query", name(), made_up_variant(1), "--as", "researcher"});
    const auto whole = stopwatch.seconds();
    EXPECT_EQ(timed_so_far(), expected);

    std::vector<std::string> steps;
    double sum = 0;
    for (const auto& [step, seconds] : answer["seconds"].items()) {
        steps.push_back(step);
        EXPECT_GT(seconds, 0) << step;
        sum += seconds.get<double>();
    }
    EXPECT_THAT(steps, testing::UnorderedElementsAre("check", "prove", "attest", "chain", "compute", "decrypt"));
    EXPECT_LT(sum, whole);
}

}  // namespace
}  // namespace bioeth::test
