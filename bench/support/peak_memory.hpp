#pragma once

#include <atomic>
#include <thread>

#include "core/process.hpp"
#include "support/bench.hpp"

namespace bioeth::bench {

/// The most that a process has held since this was made, in megabytes.
class PeakMemory {
public:
    explicit PeakMemory(pid_t process)
        : watcher_{[this, process](const std::stop_token& stop) {
              try {
                  for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds{10})) {
                      // Until a child has started its program, it is a copy of this one, server key and all.
                      if (fs::read_symlink(fmt::format("/proc/{}/exe", process)) != own_program())
                          peak_ = std::max(peak_.load(), memory_megabytes(process));
                  }
              } catch (const std::exception&) {
                  // It has ended.
              }
          }} {}

    [[nodiscard]] double megabytes() const { return peak_; }

private:
    std::atomic<double> peak_ = 0;
    std::jthread watcher_;
};

}  // namespace bioeth::bench
