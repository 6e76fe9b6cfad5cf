#include "client/query/book.hpp"

#include <fcntl.h>
#include <sodium.h>

#include <cstring>

#include "chain/abi.hpp"
#include "core/keyed_hash.hpp"
#include "core/reason.hpp"
#include "sql/sqlite.hpp"

namespace bioeth::client {
namespace {

using chain::AbiValue;

constexpr std::uint64_t kBookVersion = 1;
constexpr std::uint64_t kMostInMemory = 100'000;
constexpr std::string_view kBookFile = "answers.sqlite";
/// Payments, and then at most one ticket and one answer.
constexpr std::string_view kEntryType =
    "((uint256,bytes32[],uint256)[],(uint256,uint256,bytes32)[],"
    "(uint256,uint256,uint256,bytes32,uint256,(bytes32,uint256,uint256)[])[])";

Bytes encode_entry(const BookEntry& entry) {
    std::vector<AbiValue> payments;
    for (const auto& [sent, place] : entry.payments)
        payments.push_back(AbiValue::list({sent.nonce, AbiValue::list_of(sent.hashes), place}));
    std::vector<AbiValue> tickets;
    if (const auto& ticket = entry.ticket)
        tickets.push_back(AbiValue::list({ticket->query_id, ticket->block, ticket->block_hash}));
    std::vector<AbiValue> answers;
    if (entry.opened) {
        const auto& [value, release] = *entry.opened;
        std::vector<AbiValue> receipts;
        for (const auto& each : release.receipts)
            receipts.push_back(AbiValue::list({each.transaction, each.block, each.gas}));
        answers.push_back(
            AbiValue::list({static_cast<std::uint64_t>(value >> 64), static_cast<std::uint64_t>(value),
                            release.query_id, release.result.handle, release.result.block, AbiValue::list(receipts)}));
    }
    return chain::abi_encode(kEntryType, {AbiValue::list(payments), AbiValue::list(tickets), AbiValue::list(answers)});
}

BookEntry::Opened decode_opened(const std::vector<AbiValue>& fields) {
    BookEntry::Opened opened{__uint128_t{fields[0].number()} << 64 | fields[1].number(),
                             {fields[2].number(), {fields[3].as<protocol::Handle>(), fields[4].number()}}};
    for (const auto& each : fields[5].items()) {
        auto& receipt = opened.release.receipts.emplace_back();
        receipt.transaction = each.items()[0].as<Digest>();
        receipt.block = each.items()[1].number();
        receipt.gas = each.items()[2].number();
    }
    return opened;
}

BookEntry decode_entry(ByteView body) {
    static const auto type = chain::AbiType::parse(kEntryType);
    const auto lists = chain::abi_decode(type, body);
    BookEntry entry;
    for (const auto& each : lists.items()[0].items()) {
        const auto& fields = each.items();
        entry.payments.push_back({{fields[0].number(), fields[1].as_list<Digest>()}, fields[2].number()});
    }
    for (const auto& each : lists.items()[1].items())
        entry.ticket = {each.items()[0].number(), each.items()[1].number(), each.items()[2].as<Digest>()};
    for (const auto& each : lists.items()[2].items()) entry.opened = decode_opened(each.items());
    return entry;
}

/// False for a file with no tables yet.
bool has_entries_table(sql::Connection& database) {
    const auto version = sql::number_in(database.run("PRAGMA user_version"));
    if (version > kBookVersion) fail(Errc::bad_input, "it is of a newer bioeth");
    return version > 0;
}

[[noreturn]] void fail_for_book(const fs::path& folder, const std::exception& cause) {
    fail(Reason::book_failed, (folder / kBookFile).string(), cause.what());
}

}  // namespace

Book::Book(const fs::path& folder, const Secret& key) : folder_{folder}, key_{to_bytes(key.expose())} {}

Book::Book(InMemory /*tag*/)
    : scratch_{std::in_place},
      memory_{sql::open_sqlite(":memory:")},
      folder_{scratch_->path()},
      key_{Secret::random(crypto_generichash_KEYBYTES)} {}

void Book::clear(const fs::path& folder) {
    fs::remove(folder / kBookFile);
    fs::remove(fs::path{folder / kBookFile} += "-journal");
}

Digest Book::keyed_hash(std::string_view purpose, ByteView first, ByteView second) const {
    const auto input = Sha256{}.add_framed(bytes_of(purpose)).add_framed(first).add_framed(second).finish();
    return Digest::from(bioeth::keyed_hash(key_.expose(), input).expose());
}

Digest Book::name_for(ByteView subject) const {
    return keyed_hash("bioeth-book-v1 name", subject);
}

Digest Book::seal_of(const Digest& name, ByteView body) const {
    return keyed_hash("bioeth-book-v1 seal", name, body);
}

void Book::with_database(const std::function<void(sql::Connection&)>& work) const try {
    const std::lock_guard lock{mutex_};
    if (!memory_ && !fs::exists(folder_ / kBookFile))
        (void)Descriptor::open(folder_ / kBookFile, O_RDWR | O_CREAT, 0600);
    // Opened anew each time, so that it can be cleared under a gateway that runs.
    work(memory_ ? *memory_ : *sql::open_sqlite(folder_ / kBookFile));
} catch (const std::exception& error) {
    fail_for_book(folder_, error);
}

std::vector<BookEntry> Book::read(std::span<const Digest> names) const {
    std::vector<BookEntry> entries(names.size());
    if (!memory_ && !fs::exists(folder_ / kBookFile)) return entries;
    with_database([&](sql::Connection& database) {
        if (!has_entries_table(database)) return;
        for (std::size_t i = 0; i < names.size(); ++i) {
            for (const auto& row : database.run("SELECT body, seal FROM entries WHERE name = $1", {names[i]})) {
                if (!std::ranges::equal(row[1], seal_of(names[i], row[0]).bytes))
                    fail(Errc::bad_input, "an entry is damaged");
                entries[i] = decode_entry(row[0]);
            }
        }
    });
    return entries;
}

void Book::write(std::span<const Digest> names, std::span<const BookEntry> entries) const {
    with_database([&](sql::Connection& database) {
        // A write-ahead log would not work in a home on a network drive. This syncs the journal's removal too.
        database.run("PRAGMA synchronous = EXTRA");
        database.begin();
        if (!has_entries_table(database)) {
            database.run("CREATE TABLE entries (name BLOB PRIMARY KEY, body BLOB NOT NULL, seal BLOB NOT NULL)");
            database.run(fmt::format("PRAGMA user_version = {}", kBookVersion));
        }
        for (std::size_t i = 0; i < names.size(); ++i) {
            const auto body = encode_entry(entries[i]);
            database.run("REPLACE INTO entries VALUES ($1, $2, $3)", {names[i], body, seal_of(names[i], body)});
        }
        // A question is written three times, and gets a new row's number each time.
        if (memory_)
            database.run("DELETE FROM entries WHERE rowid <= (SELECT MAX(rowid) FROM entries) - $1",
                         {3 * kMostInMemory});
        database.run("COMMIT");
    });
}

Book::Hold Book::hold(const Digest& name) const {
    auto file = open_locks();
    ensure(set_lock(file, name, F_OFD_SETLKW, F_WRLCK), "a lock that is waited for is had");
    return file;
}

bool Book::try_hold(const Hold& hold, const Digest& name) const {
    return set_lock(hold, name, F_OFD_SETLK, F_WRLCK);
}

void Book::let_go(const Hold& hold, const Digest& name) const {
    set_lock(hold, name, F_OFD_SETLK, F_UNLCK);
}

Descriptor Book::open_locks() const try {
    make_private_directory(folder_);
    return Descriptor::open(folder_ / "locks", O_RDWR | O_CREAT);
} catch (const std::exception& error) {
    fail_for_book(folder_, error);
}

bool Book::set_lock(const Hold& hold, const Digest& name, int command, short type) const try {
    // One byte of an empty file. Other users can list locks, but under the key its place tells them nothing.
    struct flock range {};
    range.l_type = type;
    range.l_start = static_cast<off_t>(from_big_endian(ByteView{name}.first(7)));
    range.l_len = 1;
    while (fcntl(hold.get(), command, &range) != 0) {
        if (errno == EAGAIN || errno == EACCES) return false;
        if (errno != EINTR) fail(Errc::bad_input, "cannot lock it: {}", std::strerror(errno));
    }
    return true;
} catch (const std::exception& error) {
    fail_for_book(folder_, error);
}

}  // namespace bioeth::client
