#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <thread>

#include "client/query/answer.hpp"

namespace bioeth::client {

/// Takes each answer of a list, in order.
using OnAnswer = std::function<void(Answer)>;

/// Fetches a released result and has it decrypted. `clock` has begun the step of computing.
[[nodiscard]] Answer open_release(const Session& session, const Dataset& dataset, Release release,
                                  const QueryObserver& observer, StepClock clock);

/// Opens a list's results as they are released, and several at a time.
/// It refers to the session and the dataset.
class Opener {
public:
    /// `on_answer` is called from other threads, one at a time.
    Opener(const Session& session, const Dataset& dataset, OnAnswer on_answer)
        : session_{session}, dataset_{dataset}, on_answer_{std::move(on_answer)} {}

    void add(Release release, const StepClock& clock);
    /// Waits for all that were added, as destroying it does. After a failure no more are begun, and this throws it.
    void finish();

private:
    struct Waiting {
        Release release;
        StepClock clock;
    };

    void open_waiting(const std::stop_token& stop);

    const Session& session_;
    const Dataset& dataset_;
    OnAnswer on_answer_;
    std::mutex mutex_;
    std::condition_variable_any added_;
    std::deque<Waiting> waiting_;
    std::size_t begun_ = 0;
    /// Those that came before their turn, by their place in the list.
    std::map<std::size_t, Answer> early_;
    std::size_t delivered_ = 0;
    std::exception_ptr failure_;
    std::vector<std::jthread> threads_;
};

}  // namespace bioeth::client
