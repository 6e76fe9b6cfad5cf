#pragma once

#include "client/query/ticket_book.hpp"

namespace bioeth::client {

/// Many questions to one dataset. What is paid for is noted in the home folder, so that after a failure the same list
/// goes on without paying twice. It refers to its arguments, which must outlive it.
class QuestionList {
public:
    QuestionList(const Session& session, const Dataset& dataset, const Panel& panel, std::vector<Question> questions);

    /// One for each question, with no receipts. Sends nothing unless the quota covers all that are not yet paid for.
    [[nodiscard]] std::vector<Answer> answer_all();
    /// Call once the answers are safe. The same list then costs quota again.
    void forget() { book_.discard(); }

private:
    /// Of that question, and of as many after it as can be paid for with it.
    [[nodiscard]] std::vector<Answer> answer_from(std::size_t first);

    const Session& session_;
    const Dataset& dataset_;
    const Panel& panel_;
    std::vector<Question> questions_;
    TicketBook book_;
};

}  // namespace bioeth::client
