#include "core/signals.hpp"

#include <unistd.h>

#include <csignal>

namespace bioeth {
namespace {

sigset_t stop_signals() {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    return signals;
}

}  // namespace

void block_stop_signals() {
    const auto signals = stop_signals();
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

void wait_for_stop_signal(const std::function<void()>& reload) {
    const auto signals = stop_signals();
    const bool had_terminal = isatty(STDERR_FILENO) == 1;
    // As under nohup.
    struct sigaction on_hangup {};
    const bool ignores_hangup = sigaction(SIGHUP, nullptr, &on_hangup) == 0 && on_hangup.sa_handler == SIG_IGN;
    for (int received = 0; sigwait(&signals, &received) == 0 && received == SIGHUP;) {
        const bool lost_terminal = had_terminal && isatty(STDERR_FILENO) != 1;
        if (!ignores_hangup && (!reload || lost_terminal)) return;
        if (reload) reload();
    }
}

}  // namespace bioeth
