#include <future>
#include <latch>
#include <semaphore>

#include "gateway/request/subject.hpp"
#include "plain_gateway.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

class Records : public PlainGateway {
protected:
    Reply records(const std::string& query) { return get("/g_variants?requestedGranularity=record&" + query); }
    void offer_genotypes() { cardio().tier = &tiers::with_genotypes(*cardio().tier); }

    static Json listed(const Reply& reply, const std::string& field) {
        Json all = Json::array();
        for (const auto& set : reply.at("/response/resultSets")) {
            if (set.contains(field)) all.push_back(set[field]);
            for (const auto& result : set["results"]) {
                if (result.contains(field)) all.push_back(result[field]);
            }
        }
        return all;
    }

    static Json frequencies(const Reply& reply) {
        return reply.at("/response/resultSets/0/results/0/frequencyInPopulations/0/frequencies");
    }

    const std::string nobody = "referenceName=X&start=1000&referenceBases=C&alternateBases=A";
};

TEST_F(Records, GiveOneSetForEachDatasetAsAsked) {
    backend.add("neuro").rules.floor = 10;
    const auto sets = [&](const std::string& which) {
        return listed(records(kAllele + "&includeResultsetResponses=" + which), "id");
    };
    EXPECT_EQ(sets("HIT"), Json::array({"cardio"}));
    EXPECT_EQ(sets("MISS"), Json::array({"neuro"}));
    EXPECT_EQ(sets("ALL"), Json::array({"cardio", "neuro"}));
    EXPECT_EQ(sets("NONE"), Json::array());
    const auto reply = records(kAllele);
    EXPECT_EQ(reply.count(), 6);
    EXPECT_EQ(reply.at("/response/resultSets/0/resultsCount"), 6);
    EXPECT_EQ(reply.at("/response/resultSets/0/results/0/variation/location/interval/start/value"), 1000);
    EXPECT_EQ(reply.at("/response/resultSets/0/results/0/variation/location/interval/end/value"), 1001);
    EXPECT_EQ(records(kAllele + "&skip=1").at("/response/resultSets/0/results"), Json::array());
    EXPECT_EQ(backend.spent, 2);
    while (backend.all.size() < 9) backend.add(fmt::format("other-{}", backend.all.size()));
    expect_error(records(kAllele), 400, "at most 8 datasets");
}

TEST_F(Records, TellAVariantOutsideThePanelFromOneThatNobodyHas) {
    EXPECT_EQ(records(nobody).at("/response/resultSets"), Json::array());
    EXPECT_EQ(listed(records(nobody + "&includeResultsetResponses=ALL"), "exists"), Json::array({false}));
    expect_error(records("referenceName=1&start=999&referenceBases=A&alternateBases=G"), 422, "does not cover");
    expect_error(records("referenceName=1&start=5000&end=6000"), 422, "no variant there");
    expect_error(records("geneId=BRCA1"), 422, "no count for BRCA1");
    expect_error(count("geneId=BRCA1"), 422, "no count for BRCA1");

    backend.add("exomes").tier = &tiers::named("keyed");
    const auto reply = records("geneId=one&includeResultsetResponses=ALL");
    EXPECT_EQ(listed(reply, "id"), Json::array({"cardio"}));
    EXPECT_THAT(reply.at("/info/notAsked/exomes").dump(), HasSubstr("no genes"));
}

TEST_F(Records, GiveFrequenciesInAllAndBySexWhereTheQuotaAllows) {
    offer_genotypes();
    cardio().limits = {5, 50};
    const auto all = frequencies(records(kAllele));
    EXPECT_EQ(all[0], Json::parse(R"({"population": "Total", "alleleFrequency": 0.5714285714285714, "alleleNumber": 14,
        "alleleCount": 8, "alleleCountHomozygous": 4, "alleleCountHeterozygous": 4, "alleleCountHemizygous": 0})"));
    EXPECT_EQ(all[1]["population"], "F");
    EXPECT_EQ(all[1]["alleleFrequency"], 0.5);
    EXPECT_EQ(all[2]["alleleFrequency"], 0.75);
    const auto tight = records("referenceName=MT&start=72&alternateBases=G");
    EXPECT_EQ(frequencies(tight).size(), 1);
    EXPECT_EQ(frequencies(tight)[0]["alleleCountHemizygous"], 7);
    EXPECT_EQ(tight.at("/info/quota/spent"), 1);
}

TEST_F(Records, CostTheSameWhateverTheAnswer) {
    offer_genotypes();
    EXPECT_EQ(records(kAllele).at("/info/quota/spent"), records(nobody).at("/info/quota/spent"));
}

TEST_F(Records, GiveRangesUnderAFloorAndNothingBelowIt) {
    offer_genotypes();
    cardio().rules.floor = 3;
    const auto all = frequencies(records(kAllele));
    ASSERT_EQ(all.size(), 2) << "the men are below the floor";
    EXPECT_EQ(all[0]["alleleCountRange"], Json::array({6, 8}));
    EXPECT_FALSE(all[0].contains("alleleCount") || all[0].contains("alleleNumber"));
    const auto hidden =
        records("referenceName=1&start=3000&referenceBases=GTC&alternateBases=G&includeResultsetResponses=ALL");
    EXPECT_THAT(hidden.body.dump(), testing::Not(HasSubstr("alleleNumber")));
}

TEST_F(Records, AskAWholeRangeAndListItAPageAtATime) {
    cardio().limits = {5, 50};
    expect_error(records("referenceName=1&start=0&end=9000&limit=1"), 429, "quota");
    EXPECT_EQ(backend.spent, 0);
    const std::string range = "referenceName=chr1&start=1000&end=4001";
    const auto first = records(range + "&limit=3");
    EXPECT_EQ(listed(first, "variantInternalId"), Json::array({"1:1001:A>G", "1:2001:A>G", "1:2001:A>T"}));
    EXPECT_EQ(first.count(), 5);
    EXPECT_EQ(first.at("/info/variantsInRange"), 5);
    EXPECT_EQ(first.at("/info/nextSkip"), 1);
    EXPECT_EQ(first.at("/info/quota/spent"), 5);
    const auto second = records(range + "&limit=3&skip=1");
    EXPECT_EQ(listed(second, "variantInternalId"), Json::array({"1:3001:GTC>G", "1:4001:T>TAA"}));
    EXPECT_EQ(second.at("/info/nextSkip"), nullptr);

    const auto variants_at = [&](const std::string& place) {
        return listed(get("/g_variants?referenceName=1&" + place), "variantInternalId");
    };
    EXPECT_EQ(variants_at("start=3002"), Json::array({"1:3001:GTC>G"})) << "it reaches in from before";
    EXPECT_EQ(variants_at("start=1001&end=3000&alternateBases=T"), Json::array({"1:2001:A>T"}));
    EXPECT_EQ(records(range + "&limit=0").at("/meta/receivedRequestSummary/pagination/limit"), gateway::kMostPerPage);
    EXPECT_EQ(records(range + "&skip=18446744073709551615").count(), 5);
    EXPECT_EQ(count(range).count(), 5);
}

TEST_F(Records, AreAHitThoughTheCarriersAreOnAnotherPage) {
    offer_genotypes();
    cardio().rules.floor = 4;
    const std::string range = "referenceName=1&start=2000&end=4001&limit=2";
    const auto first = records(range);
    EXPECT_EQ(first.exists(), true);
    EXPECT_EQ(first.count(), 1);
    EXPECT_EQ(first.at("/response/resultSets/0/results/0/info/exists"), false);
    EXPECT_EQ(first.at("/info/quota/spent"), 4 + 2 * 2) << "by sex, only the page is asked";
    const auto last = records(range + "&skip=1").at("/response/resultSets/0/results/1");
    EXPECT_EQ(last["variantInternalId"], "1:4001:T>TAA");
    EXPECT_EQ(last["info"]["exists"], true);
}

TEST_F(Records, KeepTheQuotaThatAPageUnderWayStillNeeds) {
    cardio().limits = {5, 50};
    std::counting_semaphore<16> begun{0};
    std::latch open{1};
    std::atomic<int> steps = 0;
    backend.at_step = [&](client::QueryStep) {
        if (++steps > 1) return;
        begun.release();
        open.wait();
    };
    const std::string range = "referenceName=1&start=1000&end=4001&limit=3";
    auto first = std::async(std::launch::async, [&] { return records(range); });
    begun.acquire();
    expect_error(records("referenceName=1&start=0&end=9"), 429, "quota");
    open.count_down();
    EXPECT_EQ(first.get().count(), 5);
}

TEST_F(Records, CountEachPersonOnceInAGene) {
    // Its three variants have 3, 1 and 2 carriers, who are three people.
    const auto reply = count("geneId=one&assemblyId=GRCh38");
    EXPECT_EQ(reply.count(), 3);
    EXPECT_EQ(reply.at("/info/gene"),
              Json::parse(R"({"geneId": "ONE", "referenceName": "1", "start": 1500, "end": 3500, "variants": 3})"));
    EXPECT_EQ(count("geneId=TWO&filters=NCIT:C16576").count(), 3);
    expect_error(count("geneId=ONE&assemblyId=GRCh37"), 400, "GRCh37");
}

TEST_F(Records, InChromiumListAGeneARangeAndPastedVariants) {
    offer_genotypes();
    cardio().rules.floor = 2;
    http::Server server{{.listen = "127.0.0.1:0", .names_local_users = true}};
    server.start(gateway->application());
    const auto outcome = run_script("page_listing.js", {server.url()});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(backend.spent, 5);
}

}  // namespace
}  // namespace bioeth::test
