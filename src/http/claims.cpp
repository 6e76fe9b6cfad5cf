#include "http/claims.hpp"

#include "core/log.hpp"

namespace bioeth::http {

Claims::Claims(Connection& connection, Site& site)
    : connection_{connection},
      site_{site},
      memory_{site.memory, connection.peer()},
      spool_{site.spools, connection.peer()},
      disk_{site.disk, {}} {}

void Claims::hold_in_memory(std::size_t size) {
    // A request on its own is bounded by its route, and refusing it would be for good.
    if (size > 0 && memory_.others() > 0 && !memory_.fits(size)) {
        throw over_limit(
            fmt::format("too many bytes in flight for this address: the limit is {}", site_.memory.limit()));
    }
    memory_.resize(size);
}

awaitable<void> Claims::open_spool() {
    if (!spool_.fits(1)) {
        throw over_limit(fmt::format("too many files at once from this address: the limit is {}", kSpoolsPerPeer));
    }
    spool_.resize(1);
    const std::function<void()> create = [&] { file_ = std::make_shared<TemporaryFile>(site_.options.spool_folder); };
    co_await use_disk(create);
}

awaitable<void> Claims::spool(std::string& piece) {
    const auto size = file_->size() + piece.size();
    if (!disk_.fits(size)) {
        throw over_limit(
            fmt::format("too many bytes of files are arriving at once: the limit is {}", site_.disk.limit()));
    }
    disk_.resize(size);
    const std::function<void()> append = [&] { file_->append(bytes_of(piece)); };
    co_await use_disk(append);
    piece.clear();
}

awaitable<void> Claims::give_back() {
    const std::function<void()> close = [&] { file_.reset(); };
    if (file_) co_await site_.work_for(connection_, close);
    memory_.resize(0);
    spool_.resize(0);
    disk_.resize(0);
}

awaitable<void> Claims::use_disk(const std::function<void()>& job) {
    const std::function<void()> attempt = [&] {
        try {
            job();
        } catch (const Error& error) {
            // The cause names a folder, which is for the operator to know and not the client.
            log_line(error.what());
            fail(Errc::unreachable, "the server has no room on disk for the request's body");
        }
    };
    co_await site_.work_for(connection_, attempt);
}

}  // namespace bioeth::http
