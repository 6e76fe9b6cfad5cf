#include "client/query/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "privacy/terms.hpp"

namespace bioeth::client {

double Estimate::sigma() const {
    return std::sqrt(variance);
}

Bounds<std::uint64_t> Estimate::interval() const {
    const auto margin = static_cast<std::int64_t>(privacy::margin_of(sigma()));
    const auto possible = [&](std::int64_t count) {
        return std::min(static_cast<std::uint64_t>(std::max<std::int64_t>(count, 0)), people);
    };
    return {possible(noisy - margin), possible(noisy + static_cast<std::int64_t>(hidden) + margin)};
}

bool Estimate::is_beyond_noise() const {
    return static_cast<double>(noisy) > privacy::kRoomDeviations * sigma();
}

Estimate& Estimate::operator+=(const Estimate& other) {
    noisy += other.noisy;
    hidden += other.hidden;
    variance += other.variance;
    people = std::max(people, other.people);
    return *this;
}

}  // namespace bioeth::client
