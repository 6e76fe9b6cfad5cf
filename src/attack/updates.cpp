#include "attack/updates.hpp"

namespace bioeth::attack {

Updates::Updates(const Population& population, std::span<const std::uint32_t> outsiders, std::uint32_t size)
    : population_{population},
      outsiders_{outsiders.begin(), outsiders.end()},
      size_{size},
      carries_(population.carriers.size()) {}

std::vector<Updates::Target> Updates::targets(std::uint32_t most) const {
    const auto count = std::min(most, static_cast<std::uint32_t>(outsiders_.size()));
    std::vector<Target> targets;
    // An update's strangers are the people of the next.
    for (const auto shift : {0U, size_}) {
        // The control compares the strangers' halves, so both must face the same updates.
        for (const auto first : {0U, 1U}) {
            for (auto place = first; place < count; place += 2)
                targets.push_back({outsider(place + shift), place / size_});
        }
    }
    return targets;
}

std::uint32_t Updates::added(std::uint32_t update, std::uint32_t position, std::uint32_t offset) {
    auto& carries = carries_[position];
    if (carries.empty()) {
        carries.resize(population_.profiles.size());
        for (const auto person : population_.carriers[position]) carries[person] = true;
    }
    std::uint32_t count = 0;
    for (auto place = update * size_; place < (update + 1) * size_; ++place) {
        const auto person = outsider(place);
        if (carries[person] && std::ranges::count(population_.profiles[person], offset) > 0) ++count;
    }
    return count;
}

Evidence change_between(const Evidence& smaller, const Evidence& larger) {
    auto change = difference_of(larger, smaller);
    change.share = larger.share;
    // A count beneath the floor is no likelier to be midway, so only the range holds.
    if (smaller.floored + larger.floored > 0) change.variance = 0;
    return change;
}

}  // namespace bioeth::attack
