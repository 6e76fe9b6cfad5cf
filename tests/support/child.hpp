#pragma once

#include <csignal>
#include <functional>
#include <thread>

#include "core/process.hpp"
#include "core/progress.hpp"

namespace bioeth::test {

/// Waits for something that must come about. The limit only keeps a broken test from hanging.
inline void wait_until(const std::string& what, const std::function<bool()>& holds) {
    for (const Stopwatch stopwatch; !holds(); std::this_thread::sleep_for(std::chrono::milliseconds{20})) {
        if (stopwatch.seconds() > 300) throw std::runtime_error{"gave up waiting until " + what};
    }
}

/// A process that a test has started, and that ends with this object at the latest.
class Child {
public:
    /// Its two streams are appended to `log` + ".out" and ".err".
    Child(const std::vector<std::string>& arguments, std::string log)
        : log_{std::move(log)}, pid_{spawn({arguments, log_ + ".out", log_ + ".err"})} {}
    Child(Child&& other) noexcept : log_{std::move(other.log_)}, pid_{std::exchange(other.pid_, 0)} {}
    ~Child() {
        if (pid_ != 0) end(SIGTERM);
    }

    /// Zero once it has been waited for.
    [[nodiscard]] pid_t pid() const { return pid_; }
    [[nodiscard]] std::string out() const { return std::string{text_of(read_file(log_ + ".out"))}; }
    [[nodiscard]] std::string err() const { return std::string{text_of(read_file(log_ + ".err"))}; }

    /// Both return the exit status.
    int wait() { return wait_for_exit(std::exchange(pid_, 0)); }
    int end(int signal) {
        ensure(pid_ > 0, "the process is still there");
        kill(pid_, signal);
        kill(pid_, SIGCONT);
        return wait();
    }

private:
    std::string log_;
    pid_t pid_;
};

}  // namespace bioeth::test
