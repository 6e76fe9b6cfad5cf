#include "core/temporary_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

namespace bioeth {
namespace {

[[noreturn]] void fail_in(std::string_view action, const fs::path& folder) {
    const std::error_code cause{errno, std::generic_category()};
    fail(Errc::unreachable, "cannot {} a temporary file in {}: {}", action, folder.string(), cause.message());
}

fs::path system_folder() {
    std::error_code problem;
    auto folder = fs::temp_directory_path(problem);
    if (problem) fail(Errc::unreachable, "cannot find the system's temporary folder: {}", problem.message());
    return folder;
}

}  // namespace

TemporaryFile::TemporaryFile(const fs::path& folder) : folder_{folder.empty() ? system_folder() : folder} {
    // O_TMPFILE would save a step, but not every file system has it.
    auto name = (folder_ / ".bioeth-XXXXXX").string();
    file_ = Descriptor{mkostemp(name.data(), O_CLOEXEC)};
    if (file_.get() < 0 || unlink(name.c_str()) != 0) fail_in("create", folder_);
}

void TemporaryFile::append(ByteView data) {
    while (!data.empty()) {
        const auto written = write(file_.get(), data.data(), data.size());
        if (written < 0 && errno == EINTR) continue;
        if (written < 0) fail_in("write", folder_);
        size_ += static_cast<std::uint64_t>(written);
        data = data.subspan(static_cast<std::size_t>(written));
    }
}

fs::path TemporaryFile::path() const {
    return fmt::format("/proc/self/fd/{}", file_.get());
}

}  // namespace bioeth
