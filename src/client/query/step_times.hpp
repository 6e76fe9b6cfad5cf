#pragma once

#include <string_view>
#include <vector>

#include "client/dataset/query_observer.hpp"
#include "core/progress.hpp"

namespace bioeth::client {

/// Where a query's time went: its steps in order, each with its seconds.
using StepTimes = std::vector<std::pair<std::string_view, double>>;

/// Times steps that follow one another.
class StepClock {
public:
    explicit StepClock(QueryStep first) : step_{first} {}

    void begin(QueryStep step) {
        ended_ = times();
        step_ = step;
        stopwatch_ = {};
    }
    /// With the present step as far as it has come.
    [[nodiscard]] StepTimes times() const {
        auto all = ended_;
        all.emplace_back(name_of(step_), stopwatch_.seconds());
        return all;
    }

private:
    StepTimes ended_;
    QueryStep step_;
    Stopwatch stopwatch_;
};

}  // namespace bioeth::client
