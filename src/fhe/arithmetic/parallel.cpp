#include "fhe/arithmetic/parallel.hpp"

#include <sys/resource.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <cstdlib>
#include <future>
#include <string>

#include "core/error.hpp"

#ifdef BIOETH_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#include <tbb/task_group.h>
#endif

namespace bioeth::fhe {
namespace {

/// Tells ThreadSanitizer of an order that TBB keeps, in code that it cannot see.
struct HandOver {
#ifdef BIOETH_THREAD_SANITIZER
    void give() { __tsan_release(this); }
    void take() { __tsan_acquire(this); }
#else
    void give() {}
    void take() {}
#endif
};

std::size_t cores() {
    return std::min(static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
                    tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

}  // namespace

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
    HandOver start;
    HandOver finish;
    start.give();
    const auto item = [&](std::size_t i) {
        start.take();
        work(i);
        finish.give();
    };
    // Each item takes milliseconds, so handing them out singly balances best.
    tbb::parallel_for(std::size_t{0}, count, item, tbb::simple_partitioner{});
    // Another item of an outer loop has failed, and this loop may have ended with its work undone.
    ensure(!tbb::is_current_task_group_canceling(), "a loop runs to its end");
    finish.take();
}

void parallel_batches(std::size_t count, std::size_t most,
                      const std::function<void(std::size_t first, std::size_t size)>& work) {
    const auto batches = std::min(count, (count + most * cores() - 1) / (most * cores()) * cores());
    const auto start_of = [&](std::size_t batch) { return batch * count / batches; };
    parallel_for(batches, [&](std::size_t batch) { work(start_of(batch), start_of(batch + 1) - start_of(batch)); });
}

void run_in_background(const std::function<void()>& work) {
    constexpr int kLowestPriority = 19;
    // A thread cannot get its priority back, so this takes a new one.
    std::async(std::launch::async, [&] {
        ensure(setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), kLowestPriority) == 0, "a thread can step back");
        tbb::task_arena{1}.execute(work);
    }).get();
}

void limit_threads(std::size_t threads) {
    static const tbb::global_control ours{tbb::global_control::max_allowed_parallelism, threads};
    setenv("RAYON_NUM_THREADS", std::to_string(threads).c_str(), 1);
}

}  // namespace bioeth::fhe
