#include "client/dataset/about.hpp"
#include "expectations.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;

TEST(Description, IsTheCoordinatorsToChangePartByPartAndLastsThroughVersions) {
    const auto& cli = network();
    const auto name = cli.publish(
        {"--description", "Hearts of Zürich", "--contact", "old@example.org", "--duo", "hmb, DS=MONDO:0004994"});
    cli.must({"dataset", "revise", name});
    expect_failure(cli.attempt({"dataset", "describe", name, "--contact", "me@example.org", "--as", "outsider"}),
                   Errc::refused, "coordinator");
    cli.must({"dataset", "describe", name, "--contact", "https://example.org/apply?for=hearts"});
    const auto shown = cli.json({"dataset", "show", name});
    EXPECT_EQ(shown["description"], "Hearts of Zürich");
    EXPECT_EQ(shown["contact"], "https://example.org/apply?for=hearts");
    EXPECT_EQ(shown["duo"][1],
              (Json{{"id", "DUO:0000007"}, {"label", "disease specific research"}, {"modifier", "MONDO:0004994"}}));
    EXPECT_THAT(cli.must({"dataset", "show", name + "@1"}), HasSubstr("biomedical research (DUO:0000006)"));
    cli.must({"dataset", "describe", name, "--duo", "none", "--description", ""});
    EXPECT_EQ(cli.json({"dataset", "show", name})["duo"], Json::array());
    EXPECT_EQ(cli.json({"dataset", "show", name})["description"], nullptr);
}

TEST(Description, HoldsNothingThatALinkOrATerminalWouldObey) {
    const auto& cli = network();
    const auto name = cli.create();
    const auto height = chain_height();
    for (const auto& [option, value, cause] :
         std::vector<std::array<std::string, 3>>{{"--contact", "javascript:alert(1)", "e-mail address or https URL"},
                                                 {"--contact", "a@example.org?bcc=b", "e-mail address or https URL"},
                                                 {"--description", "red\x1b[31m", "one line"},
                                                 {"--description", std::string(1001, 'x'), "at most 1000"},
                                                 {"--duo", "free", "not a DUO code"},
                                                 {"--duo", "DUO:0000999", "no condition of use"}}) {
        expect_failure(cli.attempt({"dataset", "describe", name, option, value}), Errc::bad_input, cause);
        expect_failure(cli.attempt({"dataset", "create", "never", "--build", "GRCh38", "--floor", "3", option, value}),
                       Errc::bad_input, cause);
    }
    EXPECT_EQ(chain_height(), height);

    // A coordinator can write to the contract itself.
    const auto session = cli.session("coordinator");
    const Json hostile{
        {"format", "bioeth-about-v1"}, {"description", ""}, {"contact", "javascript:alert(1)"}, {"duo", Json::array()}};
    session.sender().send(descriptions_of(session).call("describe", {protocol::dataset_id(name), hostile.dump()}));
    const auto shown = cli.json({"dataset", "show", name});
    EXPECT_EQ(shown["contact"], nullptr);
    EXPECT_THAT(shown["description"].dump(), HasSubstr("cannot be read"));
    expect_failure(cli.attempt({"dataset", "describe", name, "--duo", "GRU"}), Errc::bad_input, "cannot be read");
    cli.must({"dataset", "describe", name, "--duo", "GRU", "--contact", "", "--description", ""});
}

}  // namespace
}  // namespace bioeth::test
