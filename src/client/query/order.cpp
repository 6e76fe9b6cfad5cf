#include "client/query/order.hpp"

#include "core/reason.hpp"

namespace bioeth::client {

Order::Order(const Respondent& respondent, const Book& book, const Dataset& dataset, const Panel& panel,
             std::vector<Question> questions, const OrderOptions& options)
    : respondent_{respondent},
      book_{book},
      dataset_{dataset},
      panel_{panel},
      questions_{std::move(questions)},
      anew_{options.anew} {
    const auto setting = respondent.setting_of(dataset);
    for (const auto& [cell, variant] : questions_) {
        names_.push_back(book.name_for(
            chain::abi_encode("(bytes,string,uint256,string)", {setting, options.client, cell, variant})));
    }
}

Order::Need Order::need() const {
    Need need;
    for (std::size_t place = 0; const auto& entry : book_.read(names_)) {
        need.unanswered += is_answered(entry) ? 0 : 1;
        if (entry.empty() || (entry.opened && anew_)) need.unpaid.push_back(names_[place]);
        ++place;
    }
    return need;
}

void Order::check() const {
    for (auto unpaid = need().unpaid.size();;) {
        try {
            return respondent_.check_may_ask(dataset_, unpaid);
        } catch (const Error&) {
            // Another program may have just spent the quota on these very questions.
            const auto now = need().unpaid.size();
            if (std::exchange(unpaid, now) <= now) throw;
        }
    }
}

void Order::adopt(const std::map<std::size_t, Ticket>& tickets) const {
    for (const auto& [place, ticket] : tickets) {
        const auto& name = names_.at(place);
        const auto hold = book_.hold(name);
        if (book_.read(name).empty()) book_.write({&name, 1}, std::array{BookEntry{.ticket = ticket}});
    }
}

Answer Order::remembered(const BookEntry& entry) const {
    auto answer = Answer::read(dataset_, entry.opened.value().value, entry.opened.value().release);
    answer.was_paid_before = true;
    return answer;
}

std::vector<std::optional<Answer>> Order::answers_at_hand() const {
    std::vector<std::optional<Answer>> answers;
    for (const auto& entry : book_.read(names_))
        answers.push_back(is_answered(entry) ? std::optional{remembered(entry)} : std::nullopt);
    return answers;
}

std::vector<Answer> Order::answer_all(const Watch& watch, OnAnswerAt on_answer) {
    on_answer_ = std::move(on_answer);
    answers_ = answers_at_hand();
    answered_ = static_cast<std::size_t>(std::ranges::count(answers_, true, &std::optional<Answer>::has_value));
    delivered_ = 0;
    for (deliver(); delivered_ < answers_.size(); deliver()) answer_from(delivered_, watch);
    std::vector<Answer> all;
    for (auto& answer : answers_) all.push_back(std::move(answer.value()));
    return all;
}

void Order::deliver() {
    for (; delivered_ < answers_.size() && answers_[delivered_]; ++delivered_) {
        if (on_answer_) on_answer_(delivered_, answers_[delivered_].value());
    }
}

void Order::answer_from(std::size_t first, const Watch& watch) {
    Batch batch{book_.hold(names_[first]), {first}, {names_[first]}};
    const auto entry = batch.entries.emplace_back(book_.read(names_[first]));
    if (is_answered(entry)) {
        answers_[first] = remembered(entry);
        ++answered_;
    } else if (auto answer = collect(entry, watch(answered_, 1))) {
        answer->was_paid_before = true;
        keep(batch, 0, std::move(*answer));
    } else {
        add_unasked(batch);
        buy(batch, watch(answered_, batch.places.size()));
    }
}

void Order::add_unasked(Batch& batch) const {
    const auto most = respondent_.most_at_once(dataset_);
    const auto is_void = [&](const Payment& payment) { return void_payments_.contains(payment.sent.hashes.front()); };
    for (auto place = batch.places.front() + 1; place < names_.size() && batch.places.size() < most; ++place) {
        const auto& name = names_[place];
        // A repeat gets the first one's answer from the book.
        if (answers_[place] || std::ranges::count(batch.names, name) > 0) continue;
        if (!book_.try_hold(batch.hold, name)) return;
        auto entry = book_.read(name);
        if (is_answered(entry) || entry.ticket || !std::ranges::all_of(entry.payments, is_void))
            return book_.let_go(batch.hold, name);
        batch.places.push_back(place);
        batch.names.push_back(name);
        batch.entries.push_back(std::move(entry));
    }
}

std::optional<Answer> Order::redeem(const Ticket& ticket, const QueryObserver& observer) const try {
    return respondent_.redeem(dataset_, ticket, observer);
} catch (const Error& error) {
    // The coprocessors may have lost its question, as after a restore. Only the user can say that it is given up.
    if (error.code() != Errc::unreachable) throw;
    if (anew_) return std::nullopt;
    throw error.reworded(
        fmt::format("{}\nThat query is paid for. If it stays lost, `bioeth query --anew` pays again.", error.what()));
}

std::optional<Answer> Order::collect(const BookEntry& entry, const QueryObserver& observer) {
    if (entry.ticket) {
        if (auto answer = redeem(*entry.ticket, observer)) return answer;
    }
    // After a reorganisation the ticket is void, but its transaction may be in another block.
    for (auto payment = entry.payments.rbegin(); payment != entry.payments.rend(); ++payment) {
        if (void_payments_.contains(payment->sent.hashes.front())) continue;
        observer.on_step(QueryStep::chain);
        const auto tickets = respondent_.tickets_from(dataset_, payment->sent);
        if (tickets.empty()) {
            void_payments_.insert(payment->sent.hashes.front());
        } else if (auto answer = redeem(tickets.at(payment->place), observer)) {
            return answer;
        }
    }
    return std::nullopt;
}

void Order::buy(Batch& batch, const QueryObserver& observer) {
    const auto before = batch.entries;
    // An earlier payment stays, since it may yet be mined in this one's place.
    for (auto& entry : batch.entries) entry = {entry.payments};
    // By their last questions.
    std::map<std::size_t, Run> signed_runs;
    std::size_t paid = 0;
    auto noting = observer;
    noting.on_signed = [&](Run run, const chain::Sent& sent) {
        const auto is_same = [&](const Payment& each) { return each.sent.hashes.front() == sent.hashes.front(); };
        for (std::size_t place = 0; place < run.count; ++place) {
            auto& payments = batch.entries.at(run.first + place).payments;
            std::erase_if(payments, is_same);
            payments.push_back({sent, place});
        }
        write(batch, run);
        signed_runs[run.first + run.count - 1] = run;
    };
    noting.on_refused = [&](Run run) {
        if (signed_runs.erase(run.first + run.count - 1) == 0) return;
        std::copy_n(&before[run.first], run.count, &batch.entries[run.first]);
        try_to_write(batch, run);
    };
    noting.on_paid = [&](const Ticket& ticket) {
        batch.entries.at(paid).ticket = ticket;
        if (const auto run = signed_runs.find(paid++); run != signed_runs.end()) try_to_write(batch, run->second);
        observer.on_paid(ticket);
    };

    std::vector<Question> questions;
    for (const auto place : batch.places) questions.push_back(questions_[place]);
    std::size_t opened = 0;
    respondent_.ask(dataset_, panel_, questions, noting,
                    [&](Answer answer) { keep(batch, opened++, std::move(answer)); });
}

void Order::keep(Batch& batch, std::size_t index, Answer answer) {
    // A scan's logs run to megabytes, and the chain has them.
    for (auto& receipt : answer.release.receipts) receipt.logs = std::vector<chain::Log>{};
    batch.entries.at(index) = {.opened = BookEntry::Opened{answer.value, answer.release}};
    try_to_write(batch, {index, 1});
    book_.let_go(batch.hold, batch.names[index]);
    answers_[batch.places[index]] = std::move(answer);
    ++answered_;
    deliver();
}

void Order::write(const Batch& batch, Run run) const {
    book_.write(std::span{batch.names}.subspan(run.first, run.count),
                std::span{batch.entries}.subspan(run.first, run.count));
}

void Order::try_to_write(const Batch& batch, Run run) const try { write(batch, run); } catch (const Error& error) {
    if (error.reason() != Reason::book_failed) throw;
}

}  // namespace bioeth::client
