#pragma once

#include "client/query/order.hpp"

// Release 0.1.0 kept the tickets of an unfinished list in a file of its own, named by the list's hash.

namespace bioeth::client {

/// By their places in the list. Errc::bad_input, naming the file, if it is damaged.
[[nodiscard]] std::map<std::size_t, Ticket> read_list_tickets(const fs::path& path);

/// Moves them into the book, if the home has such a file for these questions.
void adopt_released_list(const Session& session, const Dataset& dataset, const std::vector<Question>& questions,
                         const Order& order);

}  // namespace bioeth::client
