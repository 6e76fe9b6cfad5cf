#include "old_network.hpp"

#include <mutex>

#include "devnet/daemon.hpp"
#include "network/query_stream.hpp"
#include "support/proxy.hpp"

namespace bioeth::test {
namespace {

/// Points the network file at another coprocessor while it lives. It edits the text, which stays the release's.
class Detour {
public:
    Detour(fs::path network_file, const std::string& from, const std::string& to)
        : path_{std::move(network_file)}, original_{read_file(path_)} {
        std::string text{text_of(original_)};
        if (const auto council = text.find("\ncouncil = "); council != std::string::npos) text.insert(council + 1, "#");
        write_file(path_, bytes_of(text.replace(text.find(from), from.size(), to)));
    }
    Detour(const Detour&) = delete;
    Detour& operator=(const Detour&) = delete;
    ~Detour() { write_file(path_, original_); }

private:
    fs::path path_;
    Bytes original_;
};

}  // namespace

const Cli& OldNetwork::today() {
    static const Cli cli{BIOETH_RELEASE_HOME};
    return cli;
}

Outcome OldNetwork::attempt_old(Arguments arguments) {
    arguments.insert(arguments.begin(), {release / "bioeth", "--home", today().home(), "--json"});
    return run(arguments);
}

Outcome OldNetwork::attempt_old_client(const Arguments& arguments) {
    const auto joined = file("network.toml");
    fs::rename(joined, file("upgraded.toml"));
    fs::copy(file("released.toml"), joined);
    auto outcome = attempt_old(arguments);
    fs::rename(file("upgraded.toml"), joined);
    return outcome;
}

Json OldNetwork::old(const Arguments& arguments) {
    const auto [status, out, err] = attempt_old(arguments);
    if (status != 0)
        throw std::runtime_error{fmt::format("the release's `{}` ended with {}:\n{}", arguments.front(), status, err)};
    return Json::parse(out);
}

std::string OldNetwork::file(const std::string& name, const std::optional<std::string>& content) {
    const auto path = today().home() / name;
    if (content) write_file(path, bytes_of(*content));
    return path;
}

void OldNetwork::create_old(const std::string& dataset, const std::string& dictionary, Arguments rules) {
    // These bounds get the quickest row proof, with noise up to 8 too.
    rules.insert(rules.begin(), {"dataset", "create", dataset, "--dict", file(dictionary), "--max-people", "30",
                                 "--max-contributors", "2"});
    old(rules);
    old({"dataset", "approve", dataset, "hospital-1", "hospital-2"});
    old({"dataset", "grant", dataset, "researcher"});
}

void OldNetwork::publish_old(const std::string& dataset, const Arguments& rules) {
    create_old(dataset, "two.dict", rules);
    old({"upload", dataset, file("counts.tsv"), "--as", "hospital-1"});
    old({"dataset", "lock", dataset});
    old({"dataset", "finalize", dataset});
}

std::vector<std::string> OldNetwork::intercept(std::string_view route, const std::function<void()>& work,
                                               std::size_t allowed) {
    std::mutex mutex;
    std::vector<std::string> bodies;
    const auto is_allowed = [&](const std::string& body) {
        const std::lock_guard lock{mutex};
        // A client repeats its request for as long as a result is being computed.
        const auto place = static_cast<std::size_t>(std::ranges::find(bodies, body) - bodies.begin());
        if (place == bodies.size()) bodies.push_back(body);
        return place < allowed;
    };
    const client::Home home{today().home()};
    const auto coprocessor = home.network().coprocessors.at(0).at(0);
    const Proxy proxy{coprocessor, [&](const http::Request& request, const Proxy::Forward& forward) {
                          if (request.path != route || is_allowed(request.body)) return forward();
                          return http::Response{.status = 503, .body = R"({"error": "out of order", "reason": ""})"};
                      }};
    const Detour detour{home.network_path(), coprocessor, proxy.url()};
    work();
    const std::lock_guard lock{mutex};
    return bodies;
}

Arguments OldNetwork::packed_upload() {
    return {"upload", "unfinished", file("counts.tsv"), "--as", "hospital-1"};
}

Arguments OldNetwork::scan_upload() {
    // A transaction takes 12 entries.
    return {"upload", "half-sent", file("counts.tsv"), "--pad-to", "13", "--as", "hospital-1"};
}

Arguments OldNetwork::list_query() {
    return {"query", "packed", "--file", file("list.txt"), "--as", "researcher"};
}

void OldNetwork::make_panels() {
    std::string two_rows;
    for (int position = 1; position <= 2049; ++position) two_rows += fmt::format("1:{}:A>G\n", position);
    const auto build = [](const std::string& variants, const std::string& dictionary) {
        old({"dict", "build", variants, "--build", "GRCh38", "-o", file(dictionary)});
    };
    build(file("two-rows.txt", two_rows), "two-rows.dict");
    build(file("two.txt", kFirst + "\n" + kLast + "\n"), "two.dict");
    build(source_path("examples/panel.vcf"), "panel.dict");
    file("counts.tsv", "variant\tcount\n" + kFirst + "\t7\n" + kLast + "\t23\n");
}

void OldNetwork::ask(const std::string& label, const std::string& dataset, const Arguments& question) {
    Arguments query{"query", dataset, "--as", "researcher"};
    query.insert(query.end(), question.begin(), question.end());
    past[label] = {dataset, question, old(query)};
}

void OldNetwork::expect_same_answer(const Json& now, const Json& released) {
    for (const auto* field : {"dataset", "count", "least", "most", "noise_bound", "floor", "below_floor"})
        EXPECT_EQ(now.at(field), released.at(field)) << field;
}

void OldNetwork::expect_to_outlive_its_key_parties() {
    // A member who never joins again.
    const Scratch stale;
    fs::copy(file("released.toml"), stale.at("network.toml"));
    for (const auto* shared : {"accounts", "cache", "locks"}) fs::create_symlink(file(shared), stale.at(shared));
    QueryStream stream{Cli{stale.path()}, "noisy", kLast, past.at("noisy").answer["count"]};
    for (const std::string party : {"1", "2", "3", "4"}) {
        const auto share = file("devnet/keys/party-" + party + ".share");
        if (party == "3") {
            devnet::Daemon{file("devnet/run"), "kms-3"}.stop();
            fs::remove(share);
        }
        stream.wait_for_answer();
        today().must({"dev", "reshare", "--replace", party});
        EXPECT_FALSE(fs::exists(share));
    }
    EXPECT_EQ(today().json({"dev", "reshare", "--parties", "7"})["services"].size(), 2 + 7);
    EXPECT_THAT(stream.finish(), testing::IsEmpty());
    today().must({"dev", "down"});
    today().must({"dev", "up"});
    for (const auto& [label, query] : past) {
        SCOPED_TRACE(label);
        const auto id = query.answer.at("query_id").dump();
        expect_same_answer(today().json({"query", query.dataset, "--resume", id, "--as", "researcher"}), query.answer);
    }
}

void OldNetwork::publish_and_ask() {
    create_old("packed", "panel.dict", {"--filters", "sex,age"});
    old({"upload", "packed", source_path("examples/hospital-1.vcf"), "--people", source_path("examples/people.csv"),
         "--as", "hospital-1"});
    old({"dataset", "lock", "packed"});
    old({"dataset", "finalize", "packed"});
    ask("packed", "packed", {kVariant, "--sex", "female"});
    for (const std::string tier : {"t3", "t4", "t5"}) {
        publish_old(tier, {"--tier", tier});
        ask(tier, tier, {kLast});
    }
    publish_old("noisy", {"--noise", "8", "--floor", "15"});
    ask("noisy", "noisy", {kLast});
    ask("below the floor", "noisy", {kFirst});
    // A share is 0 once in eight, so it takes many cells to be sure that there is noise.
    create_old("noisy-zeros", "two-rows.dict", {"--noise", "8"});
    old({"upload", "noisy-zeros", file("counts.tsv"), "--as", "hospital-1"});
    old({"dataset", "lock", "noisy-zeros"});
    old({"dataset", "finalize", "noisy-zeros"});
    for (int marker = 1; marker < 12; ++marker) {
        ask("noise alone", "noisy-zeros", {made_up_variant(marker)});
        if (past.at("noise alone").answer["count"] != 0) break;
    }
    publish_old("fresh-noise", {"--tier", "t4", "--noise", "4096", "--floor", "15"});
    ask("fresh noise", "fresh-noise", {kLast});
}

void OldNetwork::leave_work_unfinished() {
    const auto interrupt = [](const Arguments& command, std::string_view route) {
        return intercept(
            route, [&] { expect_failure(attempt_old(command), Errc::unreachable, "out of order"); }, 1);
    };
    for (const auto* dataset : {"unfinished", "guarded", "guarded-too"}) create_old(dataset, "two-rows.dict", {});
    proven_rows = interrupt(packed_upload(), "/v1/rows");
    create_old("half-sent", "two.dict", {"--tier", "t4"});
    interrupt(scan_upload(), "/v1/inputs");
    // The first is answered, the second paid for, and the third not asked.
    file("list.txt", "chr7:117199644:C>T\nchr22:19952036:C>T\nchrX:153296891:A>G\n");
    interrupt(list_query(), "/v1/results");
}

void OldNetwork::SetUpTestSuite() {
    set_up("d21ca56", leave_work_unfinished);
}

void OldNetwork::set_up(const std::string& commit, const std::function<void()>& further_work) {
    release = built_release({commit});
    TearDownTestSuite();
    old({"dev", "up", "--keys", release / "keys"});
    make_panels();
    publish_and_ask();
    further_work();
    old({"dev", "down"});
    fs::copy(file("network.toml"), file("released.toml"));
    today().must({"dev", "up"});
}

void OldNetwork::TearDownTestSuite() {
    today().must({"dev", "down"});
    fs::remove_all(today().home());
    past.clear();
}

}  // namespace bioeth::test
