#pragma once

#include "core/files.hpp"

namespace bioeth {

/// A file with no name, for data too large for memory. Its space returns when the object or the process ends.
/// Every failure, a full disk too, is Errc::unreachable, and names the folder and the system's reason.
class TemporaryFile {
public:
    /// An empty `folder` means the system's temporary folder.
    explicit TemporaryFile(const fs::path& folder);

    /// Not buffered: pass large pieces.
    void append(ByteView data);
    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// This process can open and map it for as long as the object lives.
    [[nodiscard]] fs::path path() const;

private:
    fs::path folder_;
    Descriptor file_;
    std::uint64_t size_ = 0;
};

}  // namespace bioeth
