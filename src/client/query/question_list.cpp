#include "client/query/question_list.hpp"

namespace bioeth::client {
namespace {

/// One for each account, dataset and list of questions.
fs::path book_path(const Session& session, const Dataset& dataset, const std::vector<Question>& questions) {
    Sha256 hash;
    hash.add(session.address()).add(dataset.id);
    for (const auto& question : questions) {
        hash.add(big_endian(question.cell, 8));
        if (!question.variant.empty()) hash.add_framed(bytes_of(question.variant));
    }
    return session.home().folder("lists") / to_hex(hash.finish());
}

}  // namespace

QuestionList::QuestionList(const Session& session, const Dataset& dataset, const Panel& panel,
                           std::vector<Question> questions)
    : session_{session},
      dataset_{dataset},
      panel_{panel},
      questions_{std::move(questions)},
      book_{book_path(session, dataset, questions_)} {}

std::vector<Answer> QuestionList::answer_from(std::size_t first) {
    if (const auto ticket = book_.find(first)) {
        if (auto redeemed = redeem(session_, dataset_, *ticket, {})) return {std::move(*redeemed)};
    }
    const auto most = std::min(tier_of(dataset_).most_at_once(session_, dataset_), questions_.size() - first);
    std::size_t count = 1;
    while (count < most && !book_.find(first + count)) ++count;
    std::vector<Ticket> tickets;
    const auto keep = [&](const Ticket& paid) {
        tickets.push_back(paid);
        if (tickets.size() == count) book_.record(first, tickets);
    };
    return ask_list(session_, dataset_, panel_, std::span{questions_}.subspan(first, count), std::nullopt,
                    {.on_paid = keep});
}

std::vector<Answer> QuestionList::answer_all() {
    check_may_ask(session_, dataset_, questions_.size() - std::min(questions_.size(), book_.size()));
    Progress progress{session_.notify(), "asking"};
    std::vector<Answer> answers;
    try {
        while (answers.size() < questions_.size()) {
            for (auto& answer : answer_from(answers.size())) {
                answer.release.receipts.clear();
                answers.push_back(std::move(answer));
            }
            progress.update(answers.size(), questions_.size());
        }
    } catch (const Error& error) {
        if (book_.size() == 0) throw;
        throw error.reworded(
            fmt::format("{}\n{} of the {} queries are paid for. The same command goes on without paying again.",
                        error.what(), book_.size(), questions_.size()));
    }
    return answers;
}

}  // namespace bioeth::client
