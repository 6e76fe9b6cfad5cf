#pragma once

#include <set>

#include "client/query/respondent.hpp"

namespace bioeth::client {

struct OrderOptions {
    /// Pays again for what has been answered, and for a paid query that gives no answer.
    bool anew = false;
    /// Keeps the answers of a public gateway's clients apart.
    std::string client = {};
};

/// Questions to one dataset, each of which is paid for once: also when it is asked twice at the same time, or again
/// after any failure. A payment is in the book before it leaves. It refers to all its arguments but the last two.
class Order {
public:
    /// Of the questions that have no answer yet.
    struct Need {
        std::size_t unanswered = 0;
        std::vector<Digest> unpaid = {};
    };
    /// Gives the observer for the next `count` questions, when `answered` have their answers.
    using Watch = std::function<QueryObserver(std::size_t answered, std::size_t count)>;

    Order(const Respondent& respondent, const Book& book, const Dataset& dataset, const Panel& panel,
          std::vector<Question> questions, const OrderOptions& options = {});

    [[nodiscard]] std::size_t size() const { return questions_.size(); }
    [[nodiscard]] bool is_anew() const { return anew_; }
    [[nodiscard]] Need need() const;
    [[nodiscard]] std::size_t count_paid() const { return size() - need().unpaid.size(); }
    /// Fails unless the dataset answers this account, and the quota covers all that are not paid for. Answers from the
    /// book must pass this too.
    void check() const;
    /// Gives an answer with its question's place, once all before it have theirs.
    using OnAnswerAt = std::function<void(std::size_t place, const Answer&)>;

    /// Both give one for each question, and come after check(). The first gives only what the book has.
    [[nodiscard]] std::vector<std::optional<Answer>> answers_at_hand() const;
    [[nodiscard]] std::vector<Answer> answer_all(const Watch& watch, OnAnswerAt on_answer = {});
    /// Takes tickets from elsewhere, by their questions' places, where the book knows nothing.
    void adopt(const std::map<std::size_t, Ticket>& tickets) const;

private:
    /// Questions that this order holds, and will pay for together.
    struct Batch {
        Book::Hold hold;
        std::vector<std::size_t> places = {};
        std::vector<Digest> names = {};
        std::vector<BookEntry> entries = {};
    };

    [[nodiscard]] bool is_answered(const BookEntry& entry) const { return entry.opened && !anew_; }
    [[nodiscard]] Answer remembered(const BookEntry& entry) const;
    /// Answers the question at that place, and any others that can be paid for with it.
    void answer_from(std::size_t first, const Watch& watch);
    void add_unasked(Batch& batch) const;
    [[nodiscard]] std::optional<Answer> redeem(const Ticket& ticket, const QueryObserver& observer) const;
    /// The answer that an earlier run has paid for, if one has.
    [[nodiscard]] std::optional<Answer> collect(const BookEntry& entry, const QueryObserver& observer);
    void buy(Batch& batch, const QueryObserver& observer);
    /// For the batch's `index`th question.
    void keep(Batch& batch, std::size_t index, Answer answer);
    void deliver();
    void write(const Batch& batch, Run run) const;
    /// For what the book can do without, since it has the payment already.
    void try_to_write(const Batch& batch, Run run) const;

    const Respondent& respondent_;
    const Book& book_;
    const Dataset& dataset_;
    const Panel& panel_;
    std::vector<Question> questions_;
    std::vector<Digest> names_;
    bool anew_;
    std::vector<std::optional<Answer>> answers_;
    std::size_t answered_ = 0;
    std::size_t delivered_ = 0;
    OnAnswerAt on_answer_;
    /// By their first hashes. Many questions share one, and finding that it had no effect can take 20 s.
    std::set<Digest> void_payments_;
};

}  // namespace bioeth::client
