#include "ceremony/points.hpp"

#include <atomic>

#include "core/secret.hpp"
#include "fhe/arithmetic/parallel.hpp"

namespace bioeth::ceremony {
namespace {

/// A point outside the group escapes each with a chance of a half at most.
constexpr unsigned kSubsets = 64;

bool is_accepted(ShimStatus status) {
    if (status != SHIM_REJECTED) fhe::check(status);
    return status == SHIM_OK;
}

}  // namespace

Points Points::multiples(Group group, std::span<const ShimScalar> factors) {
    ShimPoints* made = nullptr;
    fhe::check(shim_points_new(group == Group::second, factors.size(), factors.data(), &made));
    return {made, factors.size()};
}

std::optional<Points> Points::parse(Group group, std::size_t count, ByteView stored) {
    ShimPoints* loaded = nullptr;
    if (shim_points_load(group == Group::second, count, fhe::view_of(stored), &loaded) != SHIM_OK) return std::nullopt;
    Points points{loaded, count};
    if (!points.are_in_group()) return std::nullopt;
    return points;
}

/// Checking each of a long list would take as long as making it, so the sums of random subsets are checked (Bellare,
/// Garay and Rabin, Eurocrypt 1998). The subsets are this founder's own, and a cheat has one try.
bool Points::are_in_group() const {
    if (size_ <= kSubsets) return is_accepted(shim_points_check_group(get()));
    const auto choices = random_weights(size_);
    std::atomic<bool> holds = true;
    fhe::parallel_for(kSubsets, [&](std::size_t subset) {
        auto weights = choices;
        for (auto& weight : weights) weight = weight >> subset & 1;
        if (!is_accepted(shim_points_check_group(weighted_sum(0, weights).get()))) holds = false;
    });
    return holds;
}

Bytes Points::store() const {
    ShimBuffer* stored = nullptr;
    fhe::check(shim_points_store(get(), &stored));
    return fhe::take(stored);
}

Points Points::scaled(std::span<const ShimScalar> factors) const {
    ensure(factors.size() >= size_, "each point has a factor");
    ShimPoints* made = nullptr;
    fhe::check(shim_points_scale(get(), factors.data(), &made));
    return {made, size_};
}

Points Points::weighted_sum(std::size_t first, std::span<const fhe::Wide> weights) const {
    ShimPoints* made = nullptr;
    fhe::check(shim_points_sum(get(), first, weights.size(), weights.data(), &made));
    return {made, 1};
}

Points Points::plus(const Points& other) const {
    ShimPoints* made = nullptr;
    fhe::check(shim_points_add(get(), other.get(), &made));
    return {made, 1};
}

bool pair_alike(const Points& a, const Points& b, const Points& c, const Points& d) {
    return is_accepted(shim_pairings_check_equal(a.get(), b.get(), c.get(), d.get()));
}

std::vector<fhe::Wide> random_weights(std::size_t count) {
    require_sodium();
    std::vector<fhe::Wide> weights(count);
    randombytes_buf(weights.data(), count * sizeof(fhe::Wide));
    return weights;
}

}  // namespace bioeth::ceremony
