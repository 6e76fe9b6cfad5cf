#pragma once

#include <optional>

#include "core/files.hpp"
#include "core/json.hpp"

namespace bioeth::bench {

struct Timing {
    double seconds;
    double bootstraps;

    [[nodiscard]] Timing per(std::size_t items) const {
        return {seconds / static_cast<double>(items), bootstraps / static_cast<double>(items)};
    }
};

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
    /// For a figure that the caller prints in a table of its own.
    void keep(const std::string& figure, std::uint64_t value, const std::string& unit,
              std::optional<std::uint64_t> in_the_paper);

    /// For main() to return: a failure if any target was missed.
    [[nodiscard]] int exit_status() const { return met_every_target_ ? 0 : 1; }

private:
    void write(const Json& entry);

    std::string name_;
    std::string entries_;
    bool met_every_target_ = true;
};

}  // namespace bioeth::bench
