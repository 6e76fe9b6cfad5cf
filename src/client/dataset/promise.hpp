#pragma once

#include "client/dataset/dataset.hpp"

// Differential privacy, in words for coordinators and hospitals.

namespace bioeth::client {

/// Rounded up to three digits, so that it never promises too much.
[[nodiscard]] std::string describe_epsilon(double epsilon);
/// How large the noise will be, in people, under rules that have differential privacy.
[[nodiscard]] std::string describe_noise_to_come(const Rules& rules);

/// What a hospital's people are promised by several datasets together.
struct TotalPromise {
    /// Those with differential privacy, and those without, whose answers no epsilon covers.
    std::vector<std::string> counted = {};
    std::vector<std::string> uncovered = {};
    /// How many of the network's oldest datasets were not looked at.
    std::uint64_t unread = 0;
    double delta;
    double epsilon = 0;
    /// If no other hospital adds its noise.
    double epsilon_alone = 0;

    /// Over `joining`, which has differential privacy, and all others that hold an upload of this account's.
    [[nodiscard]] static TotalPromise of(const Session& session, const Dataset& joining);
};

}  // namespace bioeth::client
