#include "core/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "core/secret.hpp"

namespace bioeth {
namespace {

[[noreturn]] void fail_on(std::string_view action, const fs::path& path) {
    const std::error_code cause{errno, std::generic_category()};
    fail(Errc::bad_input, "cannot {} {}: {}", action, path.string(), cause.message());
}

fs::path folder_of(const fs::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

}  // namespace

Descriptor Descriptor::open(const fs::path& path, int flags, unsigned mode) {
    Descriptor file{::open(path.c_str(), flags | O_CLOEXEC, mode)};
    if (file.get() < 0) fail_on("open", path);
    return file;
}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
}

Descriptor::~Descriptor() {
    if (number_ >= 0) close(number_);
}

void Descriptor::write_all(ByteView data, const fs::path& path) const {
    while (!data.empty()) {
        const auto written = ::write(number_, data.data(), data.size());
        if (written < 0 && errno == EINTR) continue;
        if (written < 0) fail_on("write", path);
        data = data.subspan(static_cast<std::size_t>(written));
    }
}

void Descriptor::sync(const fs::path& path) const {
    if (fsync(number_) != 0) fail_on("write", path);
}

Bytes read_file(const fs::path& path, std::size_t limit) {
    const auto file = Descriptor::open(path, O_RDONLY);
    struct stat status {};
    if (fstat(file.get(), &status) != 0) fail_on("read", path);
    // One spare byte finds the end without growing the buffer, which would leave a copy of a secret behind.
    Bytes data(std::min(static_cast<std::size_t>(status.st_size), limit) + 1);
    std::size_t size = 0;
    while (true) {
        if (size == data.size()) data.resize(2 * size + 4096);
        const auto got = read(file.get(), data.data() + size, data.size() - size);
        if (got < 0 && errno == EINTR) continue;
        if (got < 0) fail_on("read", path);
        if (got == 0) break;
        size += static_cast<std::size_t>(got);
        if (size > limit) fail(Errc::bad_input, "{} exceeds the limit of {} bytes", path.string(), limit);
    }
    data.resize(size);
    return data;
}

AtomicFile::AtomicFile(const fs::path& path, Visibility visibility) : path_{path} {
    std::error_code ignored;
    const auto status = fs::status(path, ignored);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
        file_ = Descriptor::open(path, O_WRONLY);
        return;
    }
    // Renaming over a link would replace the link and leave its target stale.
    if (fs::exists(status)) path_ = fs::canonical(path);
    const auto temporary = folder_of(path_) / (".bioeth-" + to_hex(random_bytes(8)));
    const unsigned mode = visibility == Visibility::owner ? 0600 : 0666;
    file_ = Descriptor{::open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode)};
    if (file_.get() < 0) fail_on("write", path);
    temporary_ = temporary;
}

AtomicFile::~AtomicFile() {
    if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::write(ByteView data) {
    file_.write_all(data, path_);
}

void AtomicFile::commit() {
    publish(0);
}

void AtomicFile::commit_new() {
    publish(RENAME_NOREPLACE);
}

void AtomicFile::publish(unsigned rename_flags) {
    if (temporary_.empty()) return;
    file_.sync(path_);
    if (renameat2(AT_FDCWD, temporary_.c_str(), AT_FDCWD, path_.c_str(), rename_flags) != 0) fail_on("write", path_);
    temporary_.clear();
    Descriptor::open(folder_of(path_), O_RDONLY | O_DIRECTORY).sync(path_);
}

void write_file(const fs::path& path, ByteView data, Visibility visibility) {
    AtomicFile file{path, visibility};
    file.write(data);
    file.commit();
}

void write_new_secret_file(const fs::path& path, ByteView data) {
    AtomicFile file{path, Visibility::owner};
    file.write(data);
    file.commit_new();
}

void make_private_directory(const fs::path& path) {
    std::error_code problem;
    if (fs::create_directories(path, problem)) fs::permissions(path, fs::perms::owner_all, problem);
    if (problem) fail(Errc::bad_input, "cannot create the folder {}: {}", path.string(), problem.message());
}

FileLock::FileLock(const fs::path& path) : file_{Descriptor::open(path, O_RDWR | O_CREAT)} {
    while (flock(file_.get(), LOCK_EX) != 0) {
        if (errno != EINTR) fail_on("lock", path);
    }
}

TemporaryDirectory::TemporaryDirectory() {
    auto pattern = (fs::temp_directory_path() / "bioeth-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) fail_on("create", pattern);
    path_ = pattern;
}

TemporaryDirectory::~TemporaryDirectory() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
}

}  // namespace bioeth
