#pragma once

namespace bioeth {

/// Holds SIGTERM and SIGINT back for wait_for_stop_signal(). Call it before any thread starts, since threads inherit
/// it.
void block_stop_signals();
void wait_for_stop_signal();

}  // namespace bioeth
