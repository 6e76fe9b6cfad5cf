#pragma once

#include "client/query/genotypes.hpp"

namespace bioeth::client {

/// What answers with Gaussian noise say of a count. The noise has no bound, so nothing in it is certain.
struct Estimate {
    /// The sum of the noisy counts that reached the floor. It may be negative.
    std::int64_t noisy = 0;
    /// The most that those below the floor add to it.
    std::uint64_t hidden = 0;
    double variance = 0;
    /// The most people that the dataset can hold.
    std::uint64_t people = 0;

    [[nodiscard]] double sigma() const;
    /// It holds the true count at least 95% of the time.
    [[nodiscard]] Bounds<std::uint64_t> interval() const;
    /// Noise alone gets this far with a chance below 2^-128.
    [[nodiscard]] bool is_beyond_noise() const;
    /// For another group of the same dataset that shares no person.
    Estimate& operator+=(const Estimate& other);
};

}  // namespace bioeth::client
