#include "plain_gateway.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

class Denominators : public PlainGateway {
protected:
    Denominators() { backend.has_everyone = true; }

    const std::string other = "referenceName=1&start=2000&referenceBases=A&alternateBases=G";
};

TEST_F(Denominators, AreAskedOnceForEachChoiceOfFiltersAndNeverForABoolean) {
    EXPECT_EQ(get("/g_variants?" + kAllele).at("/info/quota/spent"), 1);
    const auto first = count(kAllele);
    EXPECT_EQ(first.at("/info/carriers/share"), "6 of 7");
    EXPECT_EQ(first.at("/info/quota/spent"), 1);
    EXPECT_EQ(first.count(), 6);
    EXPECT_EQ(count(other).at("/info/carriers/people/count"), 7);
    EXPECT_EQ(backend.spent, 3);
    EXPECT_EQ(count_among("age:>=P50Y").at("/info/carriers/share"), "1 of 2") << "two bands are summed";
    EXPECT_EQ(backend.spent, 7);
}

TEST_F(Denominators, AreNotTakenOutOfASmallQuotaOrAPrivacyBudget) {
    cardio().limits = {101, 50};
    EXPECT_EQ(count(kAllele).at("/info/carriers/people"), nullptr);
    cardio().limits = {};
    cardio().rules.privacy = privacy::Terms::for_wish({1, 1e-6, 1000, 1}, false);
    EXPECT_EQ(count(other).at("/info/carriers/people"), nullptr);
    EXPECT_EQ(backend.spent, 2);
}

TEST_F(Denominators, CostAStrangerNothingAndShowNoFilterThatTheAccountHasUsed) {
    cardio().open_access = true;
    restart({}, with_token({.is_public = true}));
    EXPECT_EQ(count(kAllele).at("/info/carriers/people"), nullptr);
    EXPECT_EQ(backend.spent, 1);
    for (const auto* filters : {"", "&filters=NCIT:C16576"})
        (void)get("/g_variants?requestedGranularity=count&" + other + filters, {{"authorization", "Bearer " + kToken}});
    EXPECT_EQ(count(kAllele).at("/info/carriers/share"), "6 of 7");
    EXPECT_EQ(count_among("NCIT:C16576").at("/info/carriers/people"), nullptr);
}

TEST_F(Denominators, GiveAKeyedDatasetAFrequencyThatIsCalledALowerBound) {
    cardio().tier = &tiers::with_genotypes(tiers::named("keyed"));
    restart({.genomes = {.assume_normalized = true}});
    const auto frequencies = get("/g_variants?requestedGranularity=record&" + kAllele)
                                 .at("/response/resultSets/0/results/0/frequencyInPopulations/0/frequencies");
    ASSERT_EQ(frequencies.size(), 1);
    EXPECT_DOUBLE_EQ(frequencies[0]["alleleFrequency"], 8.0 / 14);
    EXPECT_EQ(frequencies[0]["alleleFrequencyIsLowerBound"], true);
    EXPECT_EQ(frequencies[0]["alleleCount"], 8);
    EXPECT_FALSE(frequencies[0].contains("alleleNumber"));
    EXPECT_EQ(backend.spent, 2);
}

using Contacts = PlainGateway;

TEST_F(Contacts, AreInTheDatasetsRecordAndAreHandedOverOnAHitAlone) {
    backend.described = {"Hearts", "access@example.org", {{"DUO:0000007", "MONDO:0004994"}}};
    const auto record = get("/datasets").at("/response/collections/0");
    EXPECT_EQ(record["description"], "Hearts");
    EXPECT_EQ(record["info"]["contact"], "access@example.org");
    EXPECT_EQ(record["dataUseConditions"]["duoDataUse"][0]["modifiers"][0]["id"], "MONDO:0004994");
    for (const auto* granularity : {"boolean", "count", "record"}) {
        const auto ask = [&](const std::string& variant) {
            backend.descriptions_read = 0;
            auto reply =
                get(fmt::format("/g_variants?requestedGranularity={}&genomicAlleleShortForm={}", granularity, variant));
            EXPECT_EQ(backend.descriptions_read, 1) << "the node sees a hit and a miss alike";
            return reply;
        };
        EXPECT_EQ(ask("NC_000001.11:g.1001A%3EG").at("/beaconHandovers/0/url"), "mailto:access@example.org");
        const auto miss = ask("X-1001-C-A");
        EXPECT_EQ(miss.exists(), false);
        EXPECT_EQ(miss.at("/beaconHandovers"), nullptr);
    }
}

using ShortForms = PlainGateway;

TEST_F(ShortForms, TakeEverySpellingOfTheCommandLine) {
    const auto ask = [&](const std::string& text) { return count("genomicAlleleShortForm=" + text); };
    EXPECT_EQ(ask("rs11").count(), 6);
    EXPECT_EQ(ask("NC_000001.11:3001:TC:").count(), 2);
    EXPECT_EQ(ask("1:g.4001_4002insAA").count(), 4);
    EXPECT_EQ(ask("1-1002-A-G").at("/info/inPanel"), false);
    expect_error(ask("rs22"), 400, "ask for one of them");
    expect_error(ask("NM_9.1:c.4del"), 400, "VariantValidator");
    expect_error(ask("rs11&assemblyId=GRCh37"), 400, "GRCh37");
    expect_error(ask("rs11&start=5"), 400, "does not go with start");
}

}  // namespace
}  // namespace bioeth::test
