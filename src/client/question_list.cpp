#include "client/question_list.hpp"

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

std::vector<Answer> QuestionList::answer_all() {
    check_may_ask(session_, dataset_, questions_.size() - std::min(questions_.size(), book_.size()));
    Progress progress{session_.notify(), "asking"};
    std::vector<Answer> answers;
    try {
        for (std::size_t place = 0; place < questions_.size(); ++place) {
            const Watcher watcher{.on_paid = [&](const Ticket& paid) { book_.record(place, paid); }};
            const auto ticket = book_.find(place);
            const auto redeemed = ticket ? redeem(session_, dataset_, *ticket, watcher) : std::nullopt;
            answers.push_back(redeemed ? *redeemed
                                       : ask_with_ticket(session_, dataset_, panel_, questions_[place], watcher));
            answers.back().release.receipts.clear();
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
