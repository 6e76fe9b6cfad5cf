#include <future>
#include <nlohmann/json.hpp>

#include "gateway/served.hpp"
#include "http/client.hpp"
#include "support/bench.hpp"

// The real `bioeth serve` against the real services. No question is asked twice, so none is answered from memory.

namespace bioeth::bench {
namespace {

using test::network;

constexpr int kMarkers = 10'000;
constexpr int kHospitals = 4;
constexpr int kTimed = 5;
constexpr int kConcurrent = 20;
constexpr int kQuestions = 1 + kTimed + kConcurrent;

/// Spread over all rows of the table.
int position_of(int question) {
    return 1 + question * (kMarkers / kQuestions);
}

/// Each question has its own total, so that two answers that changed places would show.
int carriers_of(int question, int hospital) {
    return 31 * question + hospital;
}

std::string publish() {
    const test::Scratch scratch;
    std::string panel;
    for (int position = 1; position <= kMarkers; ++position) panel += fmt::format("1:{}:A>G\n", position);
    const auto dictionary = scratch.at("panel.dict");
    network().must({"dict", "build", scratch.write("panel.txt", panel), "--build", "GRCh38", "-o", dictionary});
    auto name = network().create({"--dict", dictionary, "--max-people", "1000", "--max-contributors", "4"});
    for (int hospital = 1; hospital <= kHospitals; ++hospital) {
        std::string counts = "variant\tcount\n";
        for (int question = 0; question < kQuestions; ++question) {
            counts += fmt::format("1:{}:A>G\t{}\n", position_of(question), carriers_of(question, hospital));
        }
        network().must(
            {"upload", name, scratch.write("counts.tsv", counts), "--as", fmt::format("hospital-{}", hospital)});
    }
    network().lock_and_finalize(name);
    return name;
}

Json get(const test::Served& served, const std::string& path) {
    const auto reply = http::fetch({"the gateway", served.url()}, {.path = path, .patience = std::chrono::minutes{30}});
    if (reply.status != 200) fail(Errc::internal, "{} gave {}", path, reply.body);
    return Json::parse(reply.body);
}

void ask(const test::Served& served, int question) {
    const auto reply = get(served, fmt::format("/g_variants?requestedGranularity=count&referenceName=1&start={}"
                                               "&referenceBases=A&alternateBases=G",
                                               position_of(question) - 1));
    int truth = 0;
    for (int hospital = 1; hospital <= kHospitals; ++hospital) truth += carriers_of(question, hospital);
    if (reply.at("responseSummary").at("numTotalResults") != truth || reply.at("info").at("quota").at("spent") != 1) {
        fail(Errc::internal, "expected one query and a count of {}, but got {}", truth, reply.dump());
    }
}

/// Returns the time of the slowest informational reply meanwhile.
double ask_in_a_crowd(const test::Served& served, int first_question) {
    std::vector<std::future<void>> crowd;
    crowd.reserve(kConcurrent);
    for (int i = 0; i < kConcurrent; ++i) {
        crowd.push_back(std::async(std::launch::async, ask, std::cref(served), first_question + i));
    }
    double slowest = 0;
    for (auto& query : crowd) {
        while (query.wait_for(std::chrono::seconds{1}) != std::future_status::ready) {
            for (const auto* path :
                 {"/info", "/configuration", "/map", "/entry_types", "/filtering_terms", "/datasets"}) {
                slowest = std::max(slowest, median_seconds(1, [&] { get(served, path); }));
            }
        }
        query.get();
    }
    return slowest;
}

int measure() {
    Report report{"gateway"};
    const test::Served served{"researcher", publish()};
    int question = 0;
    const auto ask_next = [&] { ask(served, question++); };
    report.add_time("the first count through a gateway", timed(1, ask_next));
    report.add_time("a count through a warm gateway", timed(kTimed, ask_next), 60);
    double slowest = 0;
    report.add_time("twenty different counts at once, all right: time a count",
                    timed(1, [&] { slowest = ask_in_a_crowd(served, question); }).per(kConcurrent));
    // The ELIXIR network drops a Beacon after five seconds.
    report.add("the slowest informational reply meanwhile", slowest, "s", {.at_most = 5});
    return report.exit_status();
}

}  // namespace
}  // namespace bioeth::bench

int main() try { return bioeth::bench::measure(); } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
}
