#pragma once

#include "http/site.hpp"

namespace bioeth::http {

/// The memory and disk that one request and its reply hold. Whatever would pass a limit throws over_limit().
class Claims {
public:
    Claims(Connection& connection, Site& site);

    /// Declares all that the request now has in memory, or is about to.
    void hold_in_memory(std::size_t size);

    [[nodiscard]] awaitable<void> open_spool();
    /// Appends `piece` to the file, and empties it.
    [[nodiscard]] awaitable<void> spool(std::string& piece);
    /// Null unless the body is spooled.
    [[nodiscard]] std::shared_ptr<const TemporaryFile> file() const { return file_; }

    /// Gives everything back. Freeing a large file waits for the disk, so it is not left to the destructor.
    [[nodiscard]] awaitable<void> give_back();

private:
    [[nodiscard]] awaitable<void> use_disk(const std::function<void()>& job);

    Connection& connection_;
    Site& site_;
    PeerLimit::Claim memory_;
    PeerLimit::Claim spool_;
    PeerLimit::Claim disk_;
    std::shared_ptr<TemporaryFile> file_;
};

}  // namespace bioeth::http
