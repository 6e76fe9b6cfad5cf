#include "gateway/tally.hpp"

#include <numeric>

namespace bioeth::gateway {
namespace {

template <typename Measure>
std::uint64_t sum(const std::vector<Part>& parts, Measure measure) {
    return std::transform_reduce(parts.begin(), parts.end(), std::uint64_t{0}, std::plus{},
                                 [&](const Part& part) { return std::invoke(measure, part.answer); });
}

}  // namespace

std::uint64_t Tally::count() const {
    return sum(parts, &client::Answer::count);
}

std::uint64_t Tally::least() const {
    return sum(parts, &client::Answer::least);
}

std::uint64_t Tally::most() const {
    return sum(parts, &client::Answer::most);
}

std::uint64_t Tally::queries_spent() const {
    return static_cast<std::uint64_t>(std::ranges::count_if(parts, &Part::spent_quota));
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
    if (is_below_floor()) return fmt::format("fewer than {}", most() + 1);
    return is_exact() ? std::to_string(least()) : fmt::format("{} to {}", least(), most());
}

}  // namespace bioeth::gateway
