#pragma once

#include "client/query/requester.hpp"

namespace bioeth::client {

/// The tickets of a list of questions, by their place in it, in a file that outlasts an interruption. It holds no
/// variant and no count.
class TicketBook {
public:
    /// Reads the file if it is there. A damaged one, or one of another format, is Errc::bad_input.
    explicit TicketBook(fs::path path);

    [[nodiscard]] std::size_t size() const { return tickets_.size(); }
    [[nodiscard]] std::optional<Ticket> find(std::uint64_t place) const;
    /// For the places from `first` on, all in one write.
    void record(std::uint64_t first, const std::vector<Ticket>& tickets);
    /// Removes the file.
    void discard();

private:
    fs::path path_;
    std::map<std::uint64_t, Ticket> tickets_;
};

}  // namespace bioeth::client
