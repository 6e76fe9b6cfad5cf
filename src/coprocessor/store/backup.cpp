#include "coprocessor/store/backup.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "core/clock.hpp"
#include "core/secret.hpp"
#include "sql/sqlite.hpp"

namespace bioeth::coprocessor {
namespace {

/// A copy of a store beside where it is to go, which is removed unless it gets there.
class StoreCopy {
public:
    explicit StoreCopy(const fs::path& destination)
        : destination_{fs::absolute(destination)},
          path_{fs::path{destination_} += ".partial-" + to_hex(random_bytes(4))},
          file_{Descriptor::open(path_, O_RDWR | O_CREAT | O_EXCL)} {}
    StoreCopy(const StoreCopy&) = delete;
    StoreCopy& operator=(const StoreCopy&) = delete;
    ~StoreCopy() { unlink(path_.c_str()); }

    /// SQLite's own backup starts anew at each commit, but this reads one snapshot.
    void fill_from(const fs::path& source) const try {
        if (!fs::is_regular_file(source)) fail(Errc::bad_input, "there is no such file");
        const auto database = sql::open_sqlite(source);
        database->run("SELECT version FROM bioeth_store");
        database->run("VACUUM INTO CAST($1 AS TEXT)", {bytes_of(path_.native())});
        file_.sync(path_);
    } catch (const Error& error) {
        fail(Errc::bad_input, "cannot copy the store {}: {}", source.string(), error.what());
    }

    void put_in_place() const {
        fs::rename(path_, destination_);
        Descriptor::open(destination_.parent_path(), O_RDONLY).sync(destination_.parent_path());
    }

private:
    fs::path destination_;
    fs::path path_;
    Descriptor file_;
};

/// Every connection to a store keeps a lock on its file, even when idle. This works on a damaged one too.
void require_unused(const fs::path& store) {
    struct flock whole {};
    whole.l_type = F_WRLCK;
    if (fcntl(Descriptor::open(store, O_RDWR).get(), F_OFD_SETLK, &whole) != 0)
        fail(Errc::bad_input, "{} is in use; stop its coprocessor first", store.string());
}

}  // namespace

void back_up_store(const fs::path& store, const fs::path& backup) {
    if (fs::exists(backup)) fail(Errc::bad_input, "{} exists already; name a new file", backup.string());
    const StoreCopy copy{backup};
    copy.fill_from(store);
    copy.put_in_place();
}

std::optional<fs::path> restore_store(const fs::path& backup, const fs::path& store) {
    if (fs::exists(store)) require_unused(store);
    const StoreCopy copy{store};
    copy.fill_from(backup);
    const auto earlier = fs::path{store} += fmt::format(".before-{}", unix_time());
    const bool was_there = fs::exists(store);
    if (was_there) require_unused(store);
    // A log that stayed would be played into the restored store.
    for (const auto* ending : {"", "-wal", "-shm"}) {
        if (const auto file = fs::path{store} += ending; fs::exists(file))
            fs::rename(file, fs::path{earlier} += ending);
    }
    copy.put_in_place();
    return was_there ? std::optional{earlier} : std::nullopt;
}

}  // namespace bioeth::coprocessor
