#pragma once

#include <mutex>

#include "client/dataset/tier.hpp"
#include "sql/connection.hpp"

namespace bioeth::client {

/// A transaction that was signed to pay for a question. Only the chain can say whether it did.
struct Payment {
    chain::Sent sent;
    /// Among the questions that it pays for.
    std::size_t place = 0;
};

/// What is known of one question.
struct BookEntry {
    struct Opened {
        __uint128_t value;
        Release release;
    };

    /// The oldest first.
    std::vector<Payment> payments = {};
    std::optional<Ticket> ticket = {};
    /// Once this is there, the rest is empty.
    std::optional<Opened> opened = {};

    [[nodiscard]] bool empty() const { return payments.empty() && !ticket && !opened; }
};

/// Keeps what has been paid for. Entries are named and sealed under a key, so none can stand in for another, and one
/// that has changed is refused. Safe to share among threads and processes. Every failure is Reason::book_failed, and
/// names the file.
class Book {
public:
    /// The sole right to ask some questions, until it is destroyed or its process dies.
    using Hold = Descriptor;
    struct InMemory {};

    /// In `folder`, which is made at the first write. `key` is the account's.
    Book(const fs::path& folder, const Secret& key);
    /// One that keeps the newest 100,000 entries, and never on disk.
    explicit Book(InMemory /*tag*/);
    /// For all accounts.
    static void clear(const fs::path& folder);

    /// `subject` is all that decides the answer.
    [[nodiscard]] Digest name_for(ByteView subject) const;
    /// An entry for each, empty where it has none.
    [[nodiscard]] std::vector<BookEntry> read(std::span<const Digest> names) const;
    [[nodiscard]] BookEntry read(const Digest& name) const { return read({&name, 1}).front(); }
    /// All or none of them, and on disk when it returns.
    void write(std::span<const Digest> names, std::span<const BookEntry> entries) const;

    /// Waits for any other holder. The caller must hold nothing, or two could wait for each other.
    [[nodiscard]] Hold hold(const Digest& name) const;
    /// One more under the same hold, unless another has it.
    [[nodiscard]] bool try_hold(const Hold& hold, const Digest& name) const;
    void let_go(const Hold& hold, const Digest& name) const;

private:
    [[nodiscard]] Digest keyed_hash(std::string_view purpose, ByteView first, ByteView second = {}) const;
    [[nodiscard]] Digest seal_of(const Digest& name, ByteView body) const;
    [[nodiscard]] Descriptor open_locks() const;
    /// `command` and `type` are those of fcntl(). False if another has the lock.
    bool set_lock(const Hold& hold, const Digest& name, int command, short type) const;
    void with_database(const std::function<void(sql::Connection&)>& work) const;

    /// For a book in memory, where its empty file of locks lies.
    std::optional<TemporaryDirectory> scratch_;
    std::unique_ptr<sql::Connection> memory_;
    fs::path folder_;
    Secret key_;
    mutable std::mutex mutex_;
};

}  // namespace bioeth::client
