#include "core/log.hpp"

#include <gmock/gmock.h>

namespace bioeth {
namespace {

TEST(SparseLog, WritesALineOnceAMinuteAndFewInAll) {
    std::vector<std::string> lines;
    SparseLog log{[&](const std::string& line) { lines.push_back(line); }};
    const auto start = SparseLog::Clock::now();
    for (int i = 0; i < 100; ++i) log.note("down", start);
    EXPECT_EQ(lines.size(), 1);
    for (int i = 0; i < 100; ++i) log.note(std::to_string(i), start);
    EXPECT_EQ(lines.size(), 20);
    lines.clear();
    log.note("down", start + std::chrono::minutes{1});
    EXPECT_THAT(lines, testing::ElementsAre("180 further failure(s) were not logged", "down"));
}

}  // namespace
}  // namespace bioeth
