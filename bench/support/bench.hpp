#pragma once

#include <functional>
#include <optional>

#include "fhe/server_key.hpp"
#include "network/network.hpp"
#include "protocol/public_keys.hpp"

// Machines differ, so times are given in bootstraps: wall time over that of one library key switch and bootstrap on one
// core, in the same run. Benchmarks use the tests' keys and network, and throw when a count is wrong.

namespace bioeth::bench {

[[nodiscard]] const protocol::PublicKeys& public_keys();
[[nodiscard]] const fhe::ServerKey& server_key();

/// The median of `runs` runs, in seconds.
[[nodiscard]] double median_seconds(int runs, const std::function<void()>& work);
/// Measured afresh at each call, which takes a second, since a shared machine's speed drifts.
[[nodiscard]] double bootstrap_seconds();

/// Of a process, in megabytes: "VmRSS" for now, or "VmHWM" for the peak.
[[nodiscard]] double memory_megabytes(pid_t process, const std::string& field = "VmRSS");

/// Prints figures as they come, and keeps them in build/bench-results/NAME.json.
class Report {
public:
    explicit Report(std::string name);

    struct Target {
        std::optional<double> at_most = {};
        std::optional<double> at_least = {};
    };
    void add(const std::string& figure, double value, const std::string& unit, const Target& target);
    void add(const std::string& figure, double value, const std::string& unit) { add(figure, value, unit, {}); }
    /// In seconds and in bootstraps.
    void add_time(const std::string& figure, double seconds, std::optional<double> most_bootstraps = {});

private:
    std::string name_;
    std::string entries_;
};

}  // namespace bioeth::bench
