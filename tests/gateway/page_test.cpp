// What the page must get right while things change under it. The scripts have the steps.

#include "gateway/request/pasted_list.hpp"
#include "plain_gateway.hpp"
#include "tiers/table.hpp"

namespace bioeth::test {
namespace {

class Browsing : public PlainGateway {
protected:
    /// A script holds the next count back by asking for /hold, and lets it go by /release. /down and /up stop and start
    /// the services.
    void run_page(const std::string& script) {
        backend.at_step = [this](client::QueryStep) {
            if (is_down_) fail(Errc::unreachable, "cannot reach coprocessor 1; see `bioeth network status`");
            is_held_.wait(true);
        };
        auto application = gateway->application();
        application.handle = [this, serve = application.handle](const http::Request& request) {
            if (request.path == "/hold" || request.path == "/release") is_held_ = request.path == "/hold";
            if (request.path == "/down" || request.path == "/up") is_down_ = request.path == "/down";
            is_held_.notify_all();
            return serve(request);
        };
        http::Server server{{.listen = "127.0.0.1:0", .names_local_users = true}};
        server.start(application);
        const auto outcome = run_script(script, {server.url()});
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        is_held_ = false;
        is_held_.notify_all();
    }

private:
    std::atomic<bool> is_held_ = false;
    std::atomic<bool> is_down_ = false;
};

TEST_F(Browsing, InChromiumKeepsEachAnswerWithItsOwnQuestion) {
    cardio().limits = {6, 50};
    backend.add("neuro");
    run_page("page_answers.js");
    EXPECT_EQ(backend.spent, 6);
}

TEST_F(Browsing, InChromiumCountsTheListThatIsInTheBox) {
    cardio().tier = &tiers::with_genotypes(*cardio().tier);
    run_page("page_tables.js");
    EXPECT_EQ(backend.spent, 4);
}

TEST_F(Browsing, InChromiumSaysOfHowManyPeopleAndWhomToWriteTo) {
    backend.has_everyone = true;
    backend.described = {"Hearts <b>and</b> minds", "access@example.org", {{"DUO:0000006"}}};
    backend.add("exomes").tier = &tiers::with_genotypes(tiers::named("keyed"));
    backend.all.back().limits = {20, 50};
    restart({.genomes = {.assume_normalized = true}});
    run_page("page_everyone.js");
    EXPECT_EQ(backend.spent, 7);
}

TEST(PastedList, GivesTheSameVariantsHoweverTheyWereSaved) {
    const auto variants_in = [](std::string_view text) {
        std::vector<std::string> variants;
        for (const auto& item : gateway::split_pasted_list(text)) {
            const auto variant = genomics::try_parse_variant(item);
            variants.push_back(variant ? to_string(*variant) : "?" + item);
        }
        return variants;
    };
    for (const auto* text :
         {"1:1001:A>G, 1:2001:A>G,1:2001:A>T", "1-1001-A-G;1-2001-A-G\r\n\r\nchr1 2001 a t",
          "variant\n1:1001:A>G\n1:2001:A>G\n1:2001:A>T", "chrom,pos,ref,alt,gene\n1,1001,A,G,ONE\n1,2001,A,\"G,T\",ONE",
          "Chr;Pos;Ref;Alt\n\"1\";1001;A;G\n1;2001;A;G,T", "1:1,001:A>G\n1:2,001:A>G\nchr1:g.2,001A>T",
          "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\n1\t1001\trs1\tA\tG\t.\t.\tAC=1;AN=2\n1\t2001\t.\tA\tG,T"})
        EXPECT_THAT(variants_in(text), testing::ElementsAre("1:1001:A>G", "1:2001:A>G", "1:2001:A>T")) << text;
    EXPECT_THAT(variants_in("1\t1000\t1001\tA\tG"), testing::ElementsAre(testing::StartsWith("?")));
    EXPECT_THAT(variants_in("CFTR\nBRCA1"), testing::ElementsAre("?CFTR", "?BRCA1"));
    for (const auto* headings : {"chrom pos alt ref", "chrom start_hg19 ref alt", "CHR BP A1 A2"})
        EXPECT_THAT(error_of([&] { variants_in(headings + std::string{"\n1 1001 A G"}); }).what(),
                    testing::HasSubstr("in that order"));
}

}  // namespace
}  // namespace bioeth::test
