#pragma once

#include <functional>

namespace bioeth {

/// Holds SIGTERM, SIGINT and SIGHUP back for wait_for_stop_signal(). Call it before any thread starts, since threads
/// inherit it.
void block_stop_signals();
/// With `reload`, SIGHUP calls that and the wait goes on, unless the program's terminal has closed.
void wait_for_stop_signal(const std::function<void()>& reload = {});

}  // namespace bioeth
