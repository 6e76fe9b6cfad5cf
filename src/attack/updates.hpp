#pragma once

#include "attack/evidence.hpp"
#include "attack/population.hpp"

namespace bioeth::attack {

/// Many updates of one size, each made alone to the same dataset. One small update has too few people to measure by.
class Updates {
public:
    /// Someone attacked, and the update that the attacker looks at.
    struct Target {
        std::uint32_t person;
        std::uint32_t update;
    };

    /// Deals out `outsiders`, who must be enough for two updates. `population` must outlive this.
    Updates(const Population& population, std::span<const std::uint32_t> outsiders, std::uint32_t size);

    /// Up to `most` people in their own updates, and then as many who are in neither version.
    [[nodiscard]] std::vector<Target> targets(std::uint32_t most) const;
    /// The carriers that an update adds to one cell.
    [[nodiscard]] std::uint32_t added(std::uint32_t update, std::uint32_t position, std::uint32_t offset);

private:
    /// The last update is filled up from the first.
    [[nodiscard]] std::uint32_t outsider(std::uint32_t place) const { return outsiders_[place % outsiders_.size()]; }

    const Population& population_;
    std::vector<std::uint32_t> outsiders_;
    std::uint32_t size_;
    /// By position and then by person, for the positions that have been asked.
    std::vector<std::vector<bool>> carries_;
};

/// What one cell's answers in two versions say of the people who are only in the larger.
[[nodiscard]] Evidence change_between(const Evidence& smaller, const Evidence& larger);

}  // namespace bioeth::attack
