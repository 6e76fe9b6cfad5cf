#pragma once

#include "client/dataset/tier.hpp"
#include "client/query/estimate.hpp"
#include "client/query/step_times.hpp"

namespace bioeth::client {

struct Answer {
    /// As released: with the noise, and 0 if that was below the floor or negative.
    std::uint64_t count;
    std::uint64_t noise_bound;
    std::uint64_t floor;
    Release release;
    /// On a dataset that has them, unless the count is below the floor. Only a variant's mean anything.
    std::optional<Genotypes> genotypes = {};
    /// On a dataset with differential privacy.
    std::optional<Estimate> estimate = {};
    /// Questions that were asked together have the steps before `compute` in common.
    StepTimes times = {};
    /// What the key parties have opened.
    __uint128_t value = 0;
    /// It has cost no quota this time.
    bool was_paid_before = false;

    /// From the value that the key parties have opened.
    [[nodiscard]] static Answer read(const Dataset& dataset, __uint128_t value, Release release);

    [[nodiscard]] bool is_below_floor() const { return count < floor; }
    /// The true count lies from least() to most(), both included. Gaussian noise rules nothing out.
    [[nodiscard]] std::uint64_t least() const {
        return estimate ? 0 : count - std::min(count, noise_bound > 0 ? noise_bound - 1 : 0);
    }
    [[nodiscard]] std::uint64_t most() const {
        return estimate ? estimate->people : is_below_floor() ? floor - 1 : count;
    }
    /// For an answer about everyone.
    [[nodiscard]] Denominator as_denominator() const {
        return {is_below_floor() ? std::nullopt : std::optional{count}, least(), most()};
    }
    /// "32", or "fewer than 5".
    [[nodiscard]] std::string text() const {
        return is_below_floor() ? fmt::format("fewer than {}", floor) : std::to_string(count);
    }
};

}  // namespace bioeth::client
