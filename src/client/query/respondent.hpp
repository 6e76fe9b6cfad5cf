#pragma once

#include "client/query/book.hpp"
#include "client/query/requester.hpp"

namespace bioeth::client {

/// What takes one account's payments and gives its answers. Called from many threads at once.
class Respondent {
public:
    virtual ~Respondent() = default;

    /// The account's own.
    [[nodiscard]] virtual const Book& book() const = 0;
    /// All but the question that decides an answer: chain, contract, dataset, its data, and the account.
    [[nodiscard]] virtual Bytes setting_of(const Dataset& dataset) const = 0;
    /// As client::check_may_ask(). With no queries, it checks access alone.
    virtual void check_may_ask(const Dataset& dataset, std::uint64_t queries) const = 0;
    /// As client::lack_of_denominator().
    [[nodiscard]] virtual std::optional<std::string> lack_of_denominator(const Dataset& dataset) const = 0;
    /// As Tier::most_at_once().
    [[nodiscard]] virtual std::size_t most_at_once(const Dataset& dataset) const = 0;
    /// As client::ask_list().
    virtual void ask(const Dataset& dataset, const Panel& panel, std::span<const Question> questions,
                     const QueryObserver& observer, const OnAnswer& on_answer) const = 0;
    /// As client::tickets_from() and client::redeem().
    [[nodiscard]] virtual std::vector<Ticket> tickets_from(const Dataset& dataset, const chain::Sent& sent) const = 0;
    [[nodiscard]] virtual std::optional<Answer> redeem(const Dataset& dataset, const Ticket& ticket,
                                                       const QueryObserver& observer) const = 0;
};

/// The network of a session, which must outlive this.
class NetworkRespondent : public virtual Respondent {
public:
    explicit NetworkRespondent(const Session& session) : session_{session} {}

    [[nodiscard]] const Book& book() const override { return book_; }
    [[nodiscard]] Bytes setting_of(const Dataset& dataset) const override;
    void check_may_ask(const Dataset& dataset, std::uint64_t queries) const override;
    [[nodiscard]] std::optional<std::string> lack_of_denominator(const Dataset& dataset) const override {
        return client::lack_of_denominator(session_, dataset);
    }
    [[nodiscard]] std::size_t most_at_once(const Dataset& dataset) const override;
    void ask(const Dataset& dataset, const Panel& panel, std::span<const Question> questions,
             const QueryObserver& observer, const OnAnswer& on_answer) const override;
    [[nodiscard]] std::vector<Ticket> tickets_from(const Dataset& dataset, const chain::Sent& sent) const override;
    [[nodiscard]] std::optional<Answer> redeem(const Dataset& dataset, const Ticket& ticket,
                                               const QueryObserver& observer) const override;

protected:
    const Session& session_;

private:
    Book book_{session_.home().book_folder(), session_.sender().key().unsafe_secret()};
};

}  // namespace bioeth::client
