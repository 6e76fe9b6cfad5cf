#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "keys.hpp"

namespace bioeth::fhe {
namespace {

/// Whether Linux then finds such pages depends on the machine, so this counts what was asked for.
std::uint64_t megabytes_marked_for_huge_pages() {
    constexpr std::string_view kSize = "Size:";
    std::ifstream mappings{"/proc/self/smaps"};
    std::uint64_t kilobytes = 0;
    std::uint64_t marked = 0;
    for (std::string line; std::getline(mappings, line);) {
        if (line.starts_with(kSize)) kilobytes = std::stoull(line.substr(kSize.size()));
        if (line.starts_with("VmFlags:") && line.find(" hg") != std::string::npos) marked += kilobytes;
    }
    return marked / 1024;
}

TEST(ServerKey, AsksForHugePages) {
    if (!std::filesystem::exists("/sys/kernel/mm/transparent_hugepage")) GTEST_SKIP() << "this Linux has no huge pages";
    (void)Keys::shared();
    EXPECT_GT(megabytes_marked_for_huge_pages(), 1000);
}

}  // namespace
}  // namespace bioeth::fhe
