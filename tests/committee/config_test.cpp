#include "e2e/expectations.hpp"

namespace bioeth::test {
namespace {

TEST(Config, GivesOptionsThatTheCommandLineOverrules) {
    const Scratch scratch;
    const auto config = scratch.write(
        "c.toml", fmt::format("\xef\xbb\xbf# ours\r\nhome = '{}'\r\njson = true\r\n", scratch.at("filed")));
    EXPECT_TRUE(Json::parse(run_bioeth({"account", "new", "a", "--config", config}).out).is_object());
    EXPECT_EQ(run_bioeth({"--config", config, "account", "new", "b", "--home", scratch.at("typed")}).status, 0);
    EXPECT_THAT(client::Home{scratch.at("filed")}.account_names(), testing::ElementsAre("a"));
    EXPECT_THAT(client::Home{scratch.at("typed")}.account_names(), testing::ElementsAre("b"));
}

TEST(Config, NamesWhatIsWrongAndQuotesNoValue) {
    const Scratch scratch;
    const auto expect_refused = [&](const std::string& text, const std::string& cause) {
        const auto outcome =
            run_bioeth({"coprocessor", "--home", scratch.path(), "--config", scratch.write("c.toml", text)});
        expect_failure(outcome, Errc::bad_input, cause);
        EXPECT_THAT(outcome.err, testing::Not(testing::HasSubstr("hunter2")));
    };
    expect_refused("share = 'hunter2'", "`bioeth coprocessor` has no option --share");
    expect_refused("jobs = 1\ndatabase = hunter2", "c.toml:2: this is not TOML");
    expect_refused("[coprocessor]\njobs = 1", "no sections");
    expect_refused("jobs = -1", "--jobs takes a whole number");
    expect_refused("keys = 'public'", "--listen is required");
    expect_refused(std::string(100'001, '\n'), "exceeds the limit");
    expect_failure(run_bioeth({"kms", "--config", scratch.at("none.toml")}), Errc::bad_input, "none.toml");
}

}  // namespace
}  // namespace bioeth::test
