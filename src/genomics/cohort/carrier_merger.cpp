#include "genomics/cohort/carrier_merger.hpp"

#include <algorithm>
#include <utility>

namespace bioeth::genomics {
namespace {

/// Drops repeated neighbours without a branch, which homozygotes would make unpredictable. False if out of order.
bool drop_repeats(std::vector<std::uint32_t>& people) {
    auto* last = people.data();
    auto previous = *last;
    bool in_order = true;
    for (const auto person : people) {
        in_order &= previous <= person;
        last += previous != person ? 1 : 0;
        *last = previous = person;
    }
    people.resize(static_cast<std::size_t>(last - people.data()) + 1);
    return in_order;
}

void unite(std::vector<std::uint32_t>& carriers, const std::vector<std::uint32_t>& more) {
    carriers.insert(carriers.end(), more.begin(), more.end());
    if (drop_repeats(carriers)) return;
    std::ranges::sort(carriers);
    drop_repeats(carriers);
}

}  // namespace

CarrierMerger::CarrierMerger(std::uint32_t markers, const std::set<std::uint32_t>& held, CarrierSink& sink)
    : sink_{sink}, states_(markers) {
    for (const auto position : held) held_.try_emplace(position);
    reset_states();
}

void CarrierMerger::add(std::uint32_t position, const std::vector<std::uint32_t>& people) {
    auto& state = states_[position];
    if (people.empty() || state == State::ignored) return;
    if (state == State::passed_on) {
        late_.insert(position);
    } else if (state == State::held) {
        unite(held_[position], people);
    } else {
        if (std::exchange(state, State::waiting) == State::unseen) {
            if (next_ - oldest_ == ring_.size()) pass_on_oldest();
            waiting_at(next_++).position = position;
        }
        auto index = next_ - 1;
        while (waiting_at(index).position != position) --index;
        unite(waiting_at(index).people, people);
    }
}

void CarrierMerger::pass_on_oldest() {
    auto& [position, people] = waiting_at(oldest_++);
    states_[position] = State::passed_on;
    sink_.add(position, people);
    people.clear();
}

void CarrierMerger::end_group() {
    while (oldest_ < next_) pass_on_oldest();
    for (auto& [position, people] : held_) {
        if (!people.empty()) sink_.add(position, std::exchange(people, {}));
    }
    reset_states();
}

void CarrierMerger::reset_states() {
    for (auto& state : states_) state = state == State::ignored ? state : State::unseen;
    for (const auto& [position, people] : held_) states_[position] = std::max(states_[position], State::held);
}

}  // namespace bioeth::genomics
