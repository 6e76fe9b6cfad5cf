#pragma once

#include <functional>

#include "fhe/bootstrap/server_key.hpp"
#include "network/network.hpp"
#include "protocol/public_keys.hpp"
#include "support/report.hpp"

// Machines differ, so times are given in bootstraps: wall time over that of one library key switch and bootstrap on one
// core, in the same run. Benchmarks use the tests' keys and network, and throw when a count is wrong.

namespace bioeth::bench {

[[nodiscard]] const protocol::PublicKeys& public_keys();
[[nodiscard]] const fhe::ServerKey& server_key();

[[nodiscard]] double median(std::vector<double> values);
/// The median of `runs` runs, in seconds.
[[nodiscard]] double median_seconds(int runs, const std::function<void()>& work);
/// Measured afresh at each call, which takes half a second.
[[nodiscard]] double bootstrap_seconds();

/// The medians of `runs` runs. A shared machine's speed drifts, so each is set against bootstraps just before and
/// after it. `settle` waits for what a run leaves to be done in the background, and is not timed.
[[nodiscard]] Timing timed(
    int runs, const std::function<void()>& work, const std::function<void()>& settle = [] {});

/// Of a process, in megabytes: "VmRSS" for now, or "VmHWM" for the peak.
[[nodiscard]] double memory_megabytes(pid_t process, const std::string& field = "VmRSS");

/// Of one of the shared network's services, such as "coprocessor-1".
[[nodiscard]] pid_t process_of(const std::string& service);

}  // namespace bioeth::bench
