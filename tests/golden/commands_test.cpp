#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>

#include "golden/support/golden.hpp"
#include "golden/support/transcript.hpp"
#include "support/support.hpp"

namespace bioeth::test {
namespace {

/// The verbs, flags and choices that a help lists, as against those that its sentences and its example mention.
std::vector<std::string> listed_in(const std::string& help) {
    std::vector<std::string> listed;
    std::istringstream lines{help.substr(0, help.find("\nExample:"))};
    for (std::string line; std::getline(lines, line);) {
        if (line.find_first_not_of(' ') != 2) continue;
        auto column = line.substr(0, line.find("  ", 2));
        for (const char separator : {',', '|', '='}) std::ranges::replace(column, separator, ' ');
        std::ranges::copy(words_of(column), std::back_inserter(listed));
    }
    return listed;
}

TEST(GoldenCommands, EachHelpKeepsItsVerbsFlagsAndChoices) {
    for (auto line : golden_lines("help.txt")) {
        // CHANGELOG.md says that it has gone.
        line.resize(std::min(line.size(), line.find(" --row-bits")));
        const auto command = line.substr(0, line.find(':'));
        SCOPED_TRACE(command);
        auto arguments = words_of(command + " --help");
        arguments.front() = bioeth_program();
        const auto help = run(arguments).out;
        // An unknown verb gets the help of its group.
        EXPECT_THAT(help, testing::HasSubstr("Usage: " + command + " ["));
        EXPECT_THAT(listed_in(help), testing::IsSupersetOf(words_of(line.substr(command.size() + 1))));
    }
}

TEST(GoldenCommands, VerbsThatNeedNoNetworkKeepTheirFields) {
    const Scratch home;
    expect_released_fields("offline.transcript", home.path());
}

}  // namespace
}  // namespace bioeth::test
