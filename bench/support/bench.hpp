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
/// Measured afresh at each call, which takes half a second.
[[nodiscard]] double bootstrap_seconds();

struct Timing {
    double seconds;
    double bootstraps;

    [[nodiscard]] Timing per(std::size_t items) const {
        return {seconds / static_cast<double>(items), bootstraps / static_cast<double>(items)};
    }
};

/// The medians of `runs` runs. A shared machine's speed drifts, so each is set against bootstraps just before and
/// after it.
[[nodiscard]] Timing timed(int runs, const std::function<void()>& work);

/// Of a process, in megabytes: "VmRSS" for now, or "VmHWM" for the peak.
[[nodiscard]] double memory_megabytes(pid_t process, const std::string& field = "VmRSS");

[[nodiscard]] fs::path results_folder();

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
    void add_time(const std::string& figure, const Timing& timing, std::optional<double> most_bootstraps = {});

private:
    std::string name_;
    std::string entries_;
};

}  // namespace bioeth::bench
