#include "plain_gateway.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using Beacon = PlainGateway;

std::string site(const std::string& name, const std::string& start, const std::string& ref, const std::string& alt) {
    return fmt::format("referenceName={}&start={}&referenceBases={}&alternateBases={}", name, start, ref, alt);
}

const std::string kFields =
    R"("assemblyId": "GRCh38", "referenceName": "1", "start": [1000], "referenceBases": "A", "alternateBases": "G")";

std::string body_with(const std::string& filters) {
    return R"({"meta": {"apiVersion": "v2.1.1"}, "query": {"requestedGranularity": "count", "filters": [)" + filters +
           R"(], "requestParameters": {"g_variant": {)" + kFields + "}}}}";
}

TEST_F(Beacon, DescribesItselfByGetAndPost) {
    const std::vector<std::tuple<std::string, std::string, Json>> cases{
        {"/", "/response/apiVersion", "v2.1.1"},
        {"/info/", "/response/id", "local.bioeth." + chain::Address{}.hex()},
        {"/service-info", "/type/artifact", "beacon"},
        {"/configuration", "/response/securityAttributes/defaultGranularity", "boolean"},
        {"/entry_types", "/response/entryTypes/genomicVariant/id", "genomicVariant"},
        {"/map", "/response/endpointSets/genomicVariant/rootUrl", "http://127.0.0.1:8080/g_variants"},
        {"/filtering_terms", "/response/filteringTerms/0/id", "NCIT:C16576"},
        {"/datasets/cardio/filtering_terms", "/response/filteringTerms/6/id", "HP:0000011"},
        {"/datasets", "/response/collections/0/info/assemblyId", "GRCh38"},
        {"/datasets/cardio", "/response/collections/0/id", "cardio"},
        {"/g_variants", "/responseSummary/exists", true},
        {"/datasets/cardio/g_variants/", "/meta/returnedGranularity", "boolean"}};
    for (const auto& [path, pointer, value] : cases) {
        EXPECT_EQ(get(path).at(pointer), value) << path;
        EXPECT_EQ(post(path, "").at(pointer), value) << path;
    }
    EXPECT_EQ(backend.spent, 0);
    for (const auto* path : {"/individuals", "/g_variants/1/individuals", "/datasets/cardio/map", "/page/none.js"}) {
        expect_error(get(path), 404, "/map");
    }
    expect_error({"/info", exchange("DELETE", "/info", "", {})}, 405, "GET or POST");
}

TEST_F(Beacon, CountsPeopleWhateverTheSpelling) {
    const std::vector<std::pair<std::string, int>> cases{
        {kAllele, 6},
        {site("1", "0", "C", "T"), 1},
        {site("chr1", "1000", "a", "g"), 6},
        {site("NC_000001.11", "1000", "A", "G"), 6},
        {site("refseq%3ANC_000001.11", "1000", "A", "G"), 6},
        {site("1", "1000", "A", "G") + "&assemblyId=hg38", 6},
        {site("1", "1000", "A", "G") + "&assemblyId=GRCh38.p13", 6},
        {site("1", "1000", "A", "G") + "&assemblyId=GCF_000001405.39", 6},
        {site("1", "999", "TAC", "TGC"), 6},
        {"referenceName=1&start=1000&alternateBases=G&end=&geneId=", 6},
        {site("1", "2000", "A", "G"), 3},
        {site("1", "2000", "A", "T"), 1},
        {site("1", "3000", "GTC", "G"), 2},
        {site("1", "3001", "TC", ""), 2},
        {site("1", "3001", "TC", "-"), 2},
        {site("1", "3001", "TCA", "A"), 2},
        {site("1", "0", "CA", ""), 5},
        {site("1", "4000", "T", "TAA"), 4},
        {site("1", "4001", "", "AA"), 4},
        {site("23", "1000", "C", "A"), 0},
        {site("chrM", "72", "A", "G"), 7},
        {site("NC_012920.1", "72", "A", "G"), 7}};
    for (const auto& [query, carriers] : cases) {
        const auto reply = count(query);
        EXPECT_EQ(reply.count(), carriers) << query << reply.body;
        EXPECT_EQ(reply.exists(), carriers > 0) << query;
        EXPECT_THAT(reply.at("/info/counts").dump(), HasSubstr("people"));
    }
}

TEST_F(Beacon, AVariantOutsideThePanelIsNeverZero) {
    for (const auto& query : {site("1", "999", "A", "G"), site("1", "1001", "A", "G"), site("1", "1000", "A", "C"),
                              site("2", "1000", "A", "G"), site("1", "3000", "TC", ""), site("1", "4000", "", "AA"),
                              std::string{"referenceName=1&start=3000&alternateBases=G"}}) {
        const auto reply = count(query);
        EXPECT_EQ(reply.status, 200) << query;
        EXPECT_EQ(reply.exists(), false) << query;
        EXPECT_EQ(reply.count(), nullptr) << query;
        EXPECT_THAT(reply.at("/info/note").dump(), HasSubstr("panel does not cover"));
    }
    EXPECT_EQ(backend.spent, 0);
}

TEST_F(Beacon, FiltersBySexAgeAndPhenotype) {
    const std::vector<std::pair<std::string, int>> cases{{"NCIT:C16576", 3},
                                                         {"NCIT_C20197", 2},
                                                         {"sex:=male", 2},
                                                         {"NCIT:C16576,NCIT:C16576", 3},
                                                         {"NCIT:C17998", 1},
                                                         {"age:>=P60Y", 1},
                                                         {"age:%3E%3DP40Y,age:%3CP50Y", 2},
                                                         {"age:>=P40Y&filters=age:<P50Y", 2},
                                                         {"PATO_0000011:>=P480M", 3},
                                                         {"age:<P40Y0M0D", 2},
                                                         {"age:>=P0Y", 5},
                                                         {"age:>=P18Y,age:>=P40Y,NCIT:C16576", 2},
                                                         {"HP:0000010", 1},
                                                         {"", 6}};
    for (const auto& [filters, carriers] : cases) EXPECT_EQ(count_among(filters).count(), carriers) << filters;
}

TEST_F(Beacon, ReadsTheLayoutsThatClientsSend) {
    for (const auto& body : {
             body_with(R"({"id": "NCIT:C16576", "scope": "individuals", "includeDescendantTerms": true})"),
             body_with(R"("NCIT:C16576")"),
             body_with(R"({"id": "sex", "operator": "=", "value": "female"})"),
             R"({"requestedGranularity": "count", "query": {"filters": [{"id": "NCIT:C16576"}],
                 "requestParameters": {"datasets": {"datasetIds": ["cardio"]}, )" +
                 kFields + "}}}",
             std::string{R"({"meta": {"apiVersion": "2.0", "requestedSchemas": [{"schema": "s"}]}, "query": {
                 "requestParameters": {"referenceName": 1, "start": "1000", "end": null, "referenceBases": "A",
                 "alternateBases": "G", "datasets": ["cardio"]}, "filters": [{"id": "NCIT:C16576"}], "testMode": false,
                 "includeResultsetResponses": "HIT", "pagination": {"skip": 0, "limit": 0},
                 "requestedGranularity": "record"}})"},
         }) {
        const auto reply = post("/g_variants", body);
        EXPECT_EQ(reply.count(), 3) << body << reply.body;
        EXPECT_EQ(reply.at("/meta/returnedGranularity"), body.find("record") == std::string::npos ? "count" : "record");
        EXPECT_EQ(reply.at("/meta/receivedRequestSummary/requestParameters/g_variant/start/0"), 1000);
    }
    const auto by_age = post("/g_variants", body_with(R"({"id": "age", "operator": ">=", "value": "P60Y"})"));
    EXPECT_EQ(by_age.count(), 1);
    EXPECT_EQ(by_age.at("/meta/receivedRequestSummary/filters"), Json::array({"age:>=P60Y"}));
}

TEST_F(Beacon, RefusesWhatItCannotAnswerExactly) {
    const std::string supported = "Only sequence, range and gene queries are supported";
    const std::string edges = "P0Y, P18Y, P30Y, P40Y, P50Y, P60Y";
    const std::vector<std::pair<std::string, std::string>> queries{
        {site("1", "1000", "A", "G") + "&assemblyId=GRCh37", "GRCh37"},
        {site("1", "1000", "A", "G") + "&assemblyId=GCF_000001405.25", "GRCh37"},
        {site("1", "1000", "A", "G") + "&assemblyId=mm10", "mm10"},
        {site("NC_000001.10", "1000", "A", "G"), "GRCh37"},
        {site("NC_000001.10", "1000", "A", "G") + "&assemblyId=GRCh38", "GRCh37"},
        {site("NC_000001.99", "1000", "A", "G"), "NC_000001.99"},
        {site("1", "-1", "A", "G"), "start"},
        {site("1", "4294968296", "A", "G"), "start"},
        {site("1", "1000", "A", "N"), supported},
        {site("1", "1000", "R", "G"), supported},
        {site("1", "1000", "A", "A"), supported},
        {site("1", "1000,1005", "A", "G"), supported},
        {kAllele + "&end=1000", "above start"},
        {kAllele + "&variantType=SNP", supported},
        {"geneId=BRCA1&start=5", supported},
        {"filters=NCIT:C16576", supported},
        {"referenceName=1&start=1000&referenceBases=A", "alternateBases is missing"},
        {kAllele + "&start=2000", "twice"},
        {kAllele + "&filter=NCIT:C16576", "'filter'"},
        {kAllele + "&%ff%00=1", "not a Beacon v2 request parameter"},
        {kAllele + "&limit=-1", "limit"},
        {kAllele + "&filters=age:>=P45Y", edges},
        {kAllele + "&filters=age:<=P49Y", edges},
        {kAllele + "&filters=age:>P40Y", edges},
        {kAllele + "&filters=age:=P40Y", edges},
        {kAllele + "&filters=age:>=P40Y6M", edges},
        {kAllele + "&filters=age:>=P40Y1D", edges},
        {kAllele + "&filters=age", edges},
        {kAllele + "&filters=age:>=P60Y,age:<P40Y", "no age"},
        {kAllele + "&filters=ageOfOnset:>=P40Y", "ageOfOnset"},
        {kAllele + "&filters=sex:!female", "sex:!female"},
        {kAllele + "&filters=NCIT:C16576,NCIT:C20197", "a second sex"},
        {kAllele + "&filters=UBERON:0001256", "UBERON:0001256"},
        {kAllele + "&filters=LOINC:35925-4+>+25.0", "LOINC:35925-4"},
        {kAllele + "&filters=HP:0000012", "HP:0000012"},
        {kAllele + "&filters=HP:0000010,HP:0000011", "one at a time"},
        {kAllele + "&filters=HP:0000010,NCIT:C16576", "sex+phenotype"},
        {site("1", "999", "A", "G") + "&filters=UBERON:0001256", "UBERON:0001256"},
        {kAllele + "&datasetIds=nope", "nope"},
        {kAllele + "&datasetIds=cardio,nope", "nope"},
        {"datasetIds=nope", "nope"}};
    for (const auto& [query, cause] : queries) {
        SCOPED_TRACE(query);
        expect_error(count(query), 400, cause);
    }
    const std::vector<std::pair<std::string, std::string>> bodies{
        {"{", "not JSON"},
        {"[]", "object"},
        {std::string(30'000, '['), "nested"},
        {R"({"query": {"filters": ["HP:0000010"], "filters": []}})", "twice"},
        {R"({"query": {"requestParameters": 7}})", "requestParameters"},
        {R"({"query": {"requestedGranularity": "all"}})", "boolean, count, record"},
        {body_with(R"({"id": "LOINC:35925-4", "operator": ">", "value": "25.0"})"), "LOINC:35925-4"},
        {body_with(R"({"id": "HP:0000010", "operator": "!"})"), "HP:0000010"},
        {body_with(R"({"id": "HP:0000010", "includeDescendantTerms": false})"), "includeDescendantTerms"},
        {body_with(R"({"id": "HP:0000010", "similarity": "low"})"), "similarity"},
        {body_with(R"({"id": "HP:0000010", "scope": "biosample"})"), "scope"},
        {body_with(R"({"id": "HP:0000010", "excluded": true})"), "excluded"},
        {body_with(R"({"value": "x"})"), "id"}};
    for (const auto& [body, cause] : bodies) {
        SCOPED_TRACE(body.substr(0, 200));
        expect_error(post("/g_variants", body), 400, cause);
    }
    expect_error(get("/datasets?filters=NCIT:C16576"), 400, "/g_variants");
    expect_error(get("/datasets/nope/g_variants?" + kAllele), 404, "nope");
    cardio().layout_digest = sha256(bytes_of("no filters"));
    expect_error(count_among("NCIT:C16576"), 400, "NCIT:C16576");
    expect_error(count_among("age:>=P60Y"), 400, "age:>=P60Y");
    EXPECT_EQ(backend.spent, 0);
}

TEST_F(Beacon, TellsNoMoreThanWasAskedFor) {
    const auto boolean = get("/g_variants?" + kAllele);
    EXPECT_EQ(boolean.at("/responseSummary"), Json({{"exists", true}}));
    EXPECT_EQ(boolean.at("/info/carriers"), nullptr);
    const auto all = count(kAllele + "&includeResultsetResponses=ALL");
    EXPECT_EQ(all.count(), 6);
    EXPECT_FALSE(all.body.contains("response"));
    EXPECT_THAT(all.body.dump() + get("/datasets").body.dump(), Not(HasSubstr(backend.hospital)));
}

TEST_F(Beacon, ANoisySumGivesItsIntervalAndItsCost) {
    cardio().rules.noise_bound = 4;
    cardio().limits = {10, 50};
    backend.noise = 2;
    // The bands hold 2, 0 and 1 carriers, and are released as 4, 2 and 3.
    const auto sum = count_among("age:>=P40Y");
    EXPECT_EQ(sum.at("/responseSummary"),
              Json({{"exists", true}, {"numTotalResults", 9}, {"countPrecision", "imprecise"}}));
    EXPECT_EQ(sum.at("/info/carriers/text"), "1 to 9");
    EXPECT_EQ(sum.at("/info/carriers/parts/1/age"), "50-59");
    EXPECT_EQ(sum.at("/info/carriers/parts/1/text"), "0 to 2");
    EXPECT_EQ(sum.at("/info/quota"), Json({{"spent", 3}, {"left", 7}, {"lifetimeLeft", nullptr}}));

    const auto only_noise = count(site("X", "1000", "C", "A"));
    EXPECT_EQ(only_noise.count(), 2);
    EXPECT_EQ(only_noise.exists(), false);
    EXPECT_THAT(only_noise.at("/info/existsMeans").dump(), HasSubstr("false does not mean that there is none"));
}

TEST_F(Beacon, BelowTheFloorItSaysFewerThanAndNeverNone) {
    cardio().rules.floor = 2;
    const std::vector<std::tuple<std::string, std::string, bool>> cases{{"age:>=P60Y", "fewer than 2", false},
                                                                        {"age:>=P50Y", "fewer than 3", false},
                                                                        {"age:>=P40Y", "2 to 4", true},
                                                                        {"NCIT:C20197", "2", true}};
    for (const auto& [filters, text, exists] : cases) {
        const auto reply = count_among(filters);
        EXPECT_EQ(reply.at("/info/carriers/text"), text);
        EXPECT_EQ(reply.exists(), exists) << filters;
        EXPECT_EQ(reply.at("/responseSummary/countPrecision"), text == "2" ? "exact" : "imprecise");
    }
}

TEST_F(Beacon, NeverGuessesAmongDatasets) {
    backend.add("neuro").rules.floor = 10;
    expect_error(count(kAllele), 400, "cardio, neuro");
    expect_error(count(kAllele + "&datasetIds=cardio,neuro"), 400, "one dataset at a time");
    expect_error(get("/datasets/cardio/g_variants?datasetIds=neuro&" + kAllele), 400, "one dataset at a time");
    EXPECT_EQ(count(kAllele + "&datasetIds=cardio").count(), 6);
    EXPECT_EQ(count(kAllele + "&datasetIds=neuro").at("/info/carriers/text"), "fewer than 10");
    EXPECT_EQ(get("/datasets?skip=1&limit=1").at("/response/collections/0/id"), "neuro");

    restart({.offer = {{"neuro"}}});
    EXPECT_EQ(count(kAllele).at("/info/dataset"), "neuro");
    expect_error(count(kAllele + "&datasetIds=cardio"), 400, "cardio");
}

TEST_F(Beacon, FollowsADeprecatedNameAndForgetsItsAnswers) {
    restart({.offer = {{"cardio"}}});
    EXPECT_EQ(count(kAllele).count(), 6);
    backend.add("cardio-2").rules.floor = 10;
    cardio().superseded_by = backend.all.back().id;
    const auto reply = count(kAllele + "&datasetIds=cardio");
    EXPECT_EQ(reply.at("/info/dataset"), "cardio-2");
    EXPECT_EQ(reply.at("/info/deprecatedName"), "cardio");
    EXPECT_EQ(reply.at("/info/carriers/text"), "fewer than 10");
    restart();
    EXPECT_EQ(get("/datasets").count(), 1);
}

TEST_F(Beacon, AStrangersBrokenDatasetSpoilsNoList) {
    backend.add("broken").dictionary_digest = sha256(bytes_of("missing"));
    EXPECT_EQ(get("/datasets").count(), 2);
    EXPECT_EQ(get("/filtering_terms").at("/response/filteringTerms").size(), 7);
    expect_error(count(kAllele + "&datasetIds=broken"), 503, "no coprocessor");
}

}  // namespace
}  // namespace bioeth::test
