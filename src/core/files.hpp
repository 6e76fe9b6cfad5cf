#pragma once

#include <filesystem>

#include "core/bytes.hpp"

namespace bioeth {

namespace fs = std::filesystem;

// Every failure here is Errc::bad_input, and names the path and the system's reason.

/// Owns a file descriptor.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_{number} {}
    /// open(2), with O_CLOEXEC added.
    [[nodiscard]] static Descriptor open(const fs::path& path, int flags, unsigned mode = 0600);
    Descriptor(Descriptor&& other) noexcept : number_{std::exchange(other.number_, -1)} {}
    Descriptor& operator=(Descriptor&& other) noexcept;
    ~Descriptor();

    [[nodiscard]] int get() const { return number_; }
    /// `path` is for messages.
    void write_all(ByteView data, const fs::path& path) const;
    void sync(const fs::path& path) const;

private:
    int number_;
};

/// Fails for one of more than `limit` bytes, before it has read much more.
[[nodiscard]] Bytes read_file(const fs::path& path, std::size_t limit = SIZE_MAX);

enum class Visibility { everyone, owner };

/// A file that appears whole or not at all. Until commit(), whatever was at the path stays as it was.
/// A device or pipe, such as /dev/stdout, is written directly.
class AtomicFile {
public:
    explicit AtomicFile(const fs::path& path, Visibility visibility = Visibility::everyone);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile();

    /// For a library that writes by itself.
    [[nodiscard]] const Descriptor& descriptor() const { return file_; }
    /// Not buffered: pass large pieces.
    void write(ByteView data);
    void commit();
    /// As commit(), but fails if the path exists.
    void commit_new();

private:
    void publish(unsigned rename_flags);

    fs::path path_;
    fs::path temporary_;
    Descriptor file_;
};

void write_file(const fs::path& path, ByteView data, Visibility visibility = Visibility::everyone);
/// Mode 0600, and never over an existing file.
void write_new_secret_file(const fs::path& path, ByteView data);
/// Creates the folder and its parents. A new folder is for its owner alone.
void make_private_directory(const fs::path& path);

/// Holds an exclusive lock among processes and threads, waiting for it if need be.
class FileLock {
public:
    explicit FileLock(const fs::path& path);

private:
    Descriptor file_;
};

/// A private folder under the system's temporary folder, removed with its contents.
class TemporaryDirectory {
public:
    TemporaryDirectory();
    TemporaryDirectory(const TemporaryDirectory&) = delete;
    TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;
    ~TemporaryDirectory();

    [[nodiscard]] const fs::path& path() const { return path_; }

private:
    fs::path path_;
};

}  // namespace bioeth
