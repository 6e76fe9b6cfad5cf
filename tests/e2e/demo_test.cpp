#include <nlohmann/json.hpp>

#include "expectations.hpp"

namespace bioeth::test {
namespace {

TEST(Demo, MakesItsOwnKeysTellsTheWholeStoryAndLeavesNothingBehind) {
    const Scratch scratch;
    const auto [status, out, err] =
        run({"/usr/bin/env", "TMPDIR=" + scratch.path().string(), bioeth_program(), "demo", "--json"});
    ASSERT_EQ(status, 0) << err;
    const auto story = Json::parse(out);
    EXPECT_EQ(story["counts"],
              (Json{{"chr7:117199644:C>T", 43}, {"chrX:153296891:A>G", 26}, {"chr22:19952036:C>T", 14}}));
    EXPECT_EQ(story["unlisted"], (Json{{"chr7:117559590:ATCT>A", 3}}));
    EXPECT_THAT(story["outsider"].get<std::string>(), testing::HasSubstr("has no grant"));
    EXPECT_THAT(err, testing::HasSubstr("An observer of the chain sees"));

    EXPECT_TRUE(fs::is_empty(scratch.path()));
    for (const auto& process : fs::directory_iterator{"/proc"}) {
        std::error_code not_a_process;
        EXPECT_THAT(fs::read_symlink(process.path() / "cwd", not_a_process).string(),
                    testing::Not(testing::StartsWith(scratch.path().string())));
    }
}

}  // namespace
}  // namespace bioeth::test
