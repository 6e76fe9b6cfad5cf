#include "replies.hpp"
#include "served.hpp"

// What real clients send, and the manual's example, against a real gateway on a real dataset.

namespace bioeth::test {
namespace {

/// Four people, and two variants in CFTR.
const std::string& dataset() {
    static const auto name = [] {
        const auto& cli = network();
        const Scratch scratch;
        const auto vcf =
            scratch.write("cohort.vcf",
                          "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tA\tB\tC\tD\n"
                          "7\t117199644\t.\tC\tT\t.\t.\t.\tGT\t0/1\t1/1\t0/0\t./.\n"
                          "7\t117199700\t.\tG\tA\t.\t.\t.\tGT\t0/1\t0/0\t0/1\t0/0\n");
        cli.must({"dict", "build", vcf, "--build", "GRCh38", "--publish-variants", "--genes",
                  scratch.write("genes.bed", "7\t117100000\t117300000\tCFTR\n"), "-o", scratch.at("panel.dict")});
        auto created = cli.create(
            {"--dict", scratch.at("panel.dict"), "--genotypes", "--max-people", "4", "--max-contributors", "4"});
        cli.must({"upload", created, vcf, "--as", "hospital-1"});
        cli.lock_and_finalize(created);
        cli.must({"dataset", "open", created, "--allow-exact"});
        return created;
    }();
    return name;
}

std::string replaced(std::string text, const std::string& old_part, const std::string& new_part) {
    for (auto at = text.find(old_part); at != std::string::npos; at = text.find(old_part, at + new_part.size()))
        text.replace(at, old_part.size(), new_part);
    return text;
}

/// In the terms of a case's `expect`.
Json what_is_read(const Reply& reply) {
    Json read{{"count", reply.count()}, {"sets", Json::array()}, {"variants", 0}, {"frequency", Json::array()}};
    for (const auto& set : reply.at("/response/resultSets")) {
        read["sets"].push_back(set["exists"]);
        read["variants"] = set["results"].size();
        for (const auto& result : set["results"]) {
            for (const auto& each : result["frequencyInPopulations"][0]["frequencies"])
                read["frequency"].push_back({each["alleleCount"], each["alleleNumber"], each["alleleFrequency"]});
        }
    }
    return read;
}

TEST(RealGateway, GivesTenRealClientsWhatTheyRead) {
    const auto cases = outside_data("cases/clients.json");
    if (!cases) GTEST_SKIP() << "the clients' requests are absent";
    const Served served{"researcher", dataset(), {"--public", "--path-prefix", "/v2.0.0"}};
    const auto requests = Json::parse(replaced(std::string{text_of(read_file(*cases))}, "cardio", dataset()));
    ASSERT_EQ(requests.size(), 10);
    for (const auto& request : requests) {
        const auto reply =
            fetch(served.url(), request["path"], request["body"].is_null() ? "" : request["body"].dump());
        for (const auto& [field, expected] : request["expect"].items())
            EXPECT_EQ(what_is_read(reply)[field], expected) << request["client"] << ", " << field << ": " << reply.body;
    }
}

TEST(RealGateway, RunsTheManualsPythonExample) {
    const Served served{"researcher", dataset()};
    const std::string manual{text_of(read_file(source_path("docs/gateway.md")))};
    const auto start = manual.find("```python\n") + 10;
    const auto example =
        replaced(manual.substr(start, manual.find("```", start) - start), "http://127.0.0.1:8080", served.url());
    const auto outcome = run(
        {"/usr/bin/python3", "-c", replaced(example, "cardio", dataset()) + "print(frame.to_json(orient='values'))"});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.out,
                testing::EndsWith(R"([["7:117199644:C>T","Total",3,6,0.5],["7:117199700:G>A","Total",2,8,0.25]])"
                                  "\n"));
    EXPECT_EQ(network().must({"query", dataset(), "--gene", "cftr", "--as", "researcher"}), "3");
}

}  // namespace
}  // namespace bioeth::test
