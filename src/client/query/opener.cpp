#include "client/query/opener.hpp"

namespace bioeth::client {

Answer open_release(const Session& session, const Dataset& dataset, Release release, const QueryObserver& observer,
                    StepClock clock) {
    __uint128_t value = 0;
    session.in_epoch([&](const protocol::Epoch& epoch) {
        observer.on_step(QueryStep::compute);
        auto result = session.coprocessors_of(epoch.committee)
                          .result(release.result, session.sender().key(), observer.on_progress);
        observer.on_step(QueryStep::decrypt);
        clock.begin(QueryStep::decrypt);
        value = session.key_parties_of(epoch).decrypt(session.sender().key(), dataset.beacon, release.result,
                                                      std::move(result));
    });
    auto answer = Answer::read(dataset, value, std::move(release));
    answer.times = clock.times();
    return answer;
}

void Opener::add(Release release, const StepClock& clock) {
    const std::lock_guard lock{mutex_};
    waiting_.emplace_back(Waiting{std::move(release), clock}).clock.begin(QueryStep::compute);
    if (threads_.size() < tier_of(dataset_).most_awaited())
        threads_.emplace_back(std::bind_front(&Opener::open_waiting, this));
    added_.notify_one();
}

void Opener::open_waiting(const std::stop_token& stop) {
    std::unique_lock lock{mutex_};
    // Told to stop, it still empties the queue.
    while (added_.wait(lock, stop, [&] { return !waiting_.empty(); }) && !failure_) {
        auto [release, clock] = std::move(waiting_.front());
        waiting_.pop_front();
        const auto place = begun_++;
        try {
            lock.unlock();
            auto answer = open_release(session_, dataset_, std::move(release), {}, clock);
            lock.lock();
            early_.emplace(place, std::move(answer));
            while (auto next = early_.extract(delivered_)) {
                on_answer_(std::move(next.mapped()));
                ++delivered_;
            }
        } catch (...) {
            if (!lock) lock.lock();
            if (!failure_) failure_ = std::current_exception();
        }
    }
}

void Opener::finish() {
    threads_.clear();
    if (failure_) std::rethrow_exception(failure_);
}

}  // namespace bioeth::client
