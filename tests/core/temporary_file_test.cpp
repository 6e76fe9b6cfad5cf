#include "core/temporary_file.hpp"

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <csignal>

#include "support/support.hpp"

namespace bioeth {
namespace {

TEST(TemporaryFile, CanBeReadThoughItHasNoName) {
    const test::Scratch scratch;
    for (const auto& folder : {scratch.path(), fs::path{}}) {
        TemporaryFile file{folder};
        file.append(bytes_of("ab"));
        EXPECT_EQ(text_of(read_file(file.path())), "ab");
        file.append(bytes_of("c"));
        EXPECT_EQ(text_of(read_file(file.path())), "abc");
        EXPECT_EQ(file.size(), 3);
        EXPECT_TRUE(fs::is_empty(scratch.path()));
    }
}

TEST(TemporaryFile, NamesTheFolderThatHasNoRoom) {
    const test::Scratch scratch;
    TemporaryFile file{scratch.path()};
    // A limit on the size of files stands in for a full disk.
    rlimit usual{};
    ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
    const rlimit little{10, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &little), 0);
    const auto error = test::error_of([&] { file.append(Bytes(11)); });
    ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &usual), 0);
    (void)std::signal(SIGXFSZ, handler);
    EXPECT_EQ(error.code(), Errc::unreachable);
    EXPECT_EQ(error.what(), "cannot write a temporary file in " + scratch.path().string() + ": File too large");
}

}  // namespace
}  // namespace bioeth
