#include "gateway/counting/tally.hpp"

#include <numeric>

namespace bioeth::gateway {
namespace {

template <typename Measure>
std::uint64_t sum(const std::vector<Part>& parts, Measure measure) {
    return std::transform_reduce(parts.begin(), parts.end(), std::uint64_t{0}, std::plus{},
                                 [&](const Part& part) { return std::invoke(measure, part.answer); });
}

}  // namespace

std::optional<client::Estimate> Tally::estimate() const {
    std::optional<client::Estimate> all;
    for (const auto& part : parts) {
        if (part.answer.estimate) all = all.value_or(client::Estimate{}) += *part.answer.estimate;
    }
    return all;
}

bool Tally::is_hit() const {
    const auto noisy = estimate();
    return noisy ? noisy->is_beyond_noise() : least() > 0;
}

std::uint64_t Tally::count() const {
    // Negative parts must offset the others, or the sum would be too high.
    if (const auto all = estimate()) return static_cast<std::uint64_t>(std::max<std::int64_t>(all->noisy, 0));
    return sum(parts, &client::Answer::count);
}

std::uint64_t Tally::least() const {
    return sum(parts, &client::Answer::least);
}

std::uint64_t Tally::most() const {
    const auto all = estimate();
    return all ? all->people : sum(parts, &client::Answer::most);
}

std::uint64_t Tally::queries_spent() const {
    return static_cast<std::uint64_t>(
        std::ranges::count_if(parts, [](const Part& part) { return !part.answer.was_paid_before; }));
}

bool Tally::is_below_floor() const {
    return std::ranges::all_of(parts, &client::Answer::is_below_floor, &Part::answer);
}

std::optional<client::Genotypes> Tally::genotypes() const {
    client::Genotypes all;
    for (const auto& part : parts) {
        if (!part.answer.genotypes) return std::nullopt;
        all += *part.answer.genotypes;
    }
    return all;
}

std::string Tally::text() const {
    if (const auto all = estimate())
        return is_below_floor() ? fmt::format("probably fewer than {}", all->interval().most + 1)
                                : fmt::format("about {}", count());
    if (is_below_floor()) return fmt::format("fewer than {}", most() + 1);
    return is_exact() ? std::to_string(least()) : fmt::format("{} to {}", least(), most());
}

}  // namespace bioeth::gateway
