#include "plain_gateway.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

/// The cohort's deletion 1:3001:GTC>G lies in the repeat GTCTC, and its insertion 1:4001:T>TAA after a T.
class KeyedGateway : public PlainGateway {
protected:
    KeyedGateway() {
        cardio().tier = &tiers::named("keyed");
        restart({.genomes = {.assume_normalized = true}});
    }

    void restart_with_reference() {
        std::string bases(5000, 'A');
        bases.replace(3000, 5, "GTCTC").replace(4000, 1, "T");
        restart({.genomes = {scratch_.write("genome.fa", ">chr1\n" + bases + "\n")}});
    }

    Reply count_at(int start, const std::string& alleles) {
        return count(fmt::format("referenceName=1&start={}&{}", start, alleles));
    }

    Json page(const std::string& call, const std::string& field, const std::string& text) {
        const Json arguments{{"dataset", "cardio"}, {field, text},           {"sex", ""},
                             {"phenotype", ""},     {"ages", Json::array()}, {"watch", "w"}};
        return Json::parse(exchange("POST", "/page/" + call, arguments.dump(), {}).body);
    }

private:
    Scratch scratch_;
};

TEST_F(KeyedGateway, CountsAnyVariantAndGivesZeroForOneThatNobodyHas) {
    EXPECT_EQ(count(kAllele).count(), 6);
    EXPECT_EQ(count_among("NCIT:C16576").count(), 3);
    const auto absent = count_at(77, "referenceBases=C&alternateBases=G");
    EXPECT_EQ(absent.count(), 0);
    EXPECT_EQ(absent.at("/info/inPanel"), true);
    EXPECT_EQ(count(kAllele).at("/info/quota/spent"), 0) << "answers are remembered by variant";
    EXPECT_EQ(backend.spent, 3);
    EXPECT_EQ(get("/datasets").at("/response/collections/0/info/maxEntries"), 1000);
}

TEST_F(KeyedGateway, SpendsNothingOnASpellingThatWouldGiveAFalseZero) {
    expect_error(count_at(3002, "referenceBases=CTC&alternateBases=C"), 400, "not left-aligned");
    expect_error(count_at(3001, "referenceBases=TC&alternateBases=-"), 400, "in full");
    expect_error(count_at(1000, "alternateBases=G"), 400, "in full");
    expect_error(count("assemblyId=GRCh37&referenceName=1&start=1&referenceBases=A&alternateBases=G"), 400, "GRCh37");
    expect_error(count_at(248'956'422, "referenceBases=C&alternateBases=G"), 400, "past the end");
    restart();
    expect_error(count(kAllele), 400, "--assume-normalized");
    restart_with_reference();
    expect_error(count_at(1000, "referenceBases=C&alternateBases=G"), 400, "not what the reference has");
    expect_error(count_at(1000, "alternateBases=AT"), 400, "could be an insertion");
    expect_error(count_at(1000, "end=2000"), 400, "a keyed dataset cannot list");
    expect_error(count_at(9000, "alternateBases=G"), 400, "in full");
    EXPECT_EQ(backend.spent, 0);
}

TEST_F(KeyedGateway, CompletesAndLeftAlignsByItsReference) {
    restart_with_reference();
    EXPECT_EQ(count_at(1000, "alternateBases=G").count(), 6);
    for (const auto& reply : {count_at(3002, "referenceBases=CTC&alternateBases=C"),
                              count_at(3003, "referenceBases=TC&alternateBases=-")}) {
        EXPECT_EQ(reply.count(), 2);
        EXPECT_EQ(reply.at("/info/variant"), "1:3001:GTC>G");
    }
    EXPECT_EQ(count_at(4005, "referenceBases=-&alternateBases=AA").count(), 4);
    EXPECT_EQ(page("search", "text", "1-3003-CTC-C")["variants"], Json::array({"1:3001:GTC>G"}));
}

TEST_F(KeyedGateway, ThePageTakesAWholeVariantAndSaysWhomACountMayMiss) {
    EXPECT_THAT(page("search", "text", "1:10")["note"].get<std::string>(), HasSubstr("any variant"));
    EXPECT_EQ(page("count", "variant", "chr1-1001-A-G")["carriers"]["count"], 6);
    EXPECT_THAT(page("count", "variant", "1:1001:AA>GC")["caveat"].get<std::string>(), HasSubstr("in parts"));
}

}  // namespace
}  // namespace bioeth::test
