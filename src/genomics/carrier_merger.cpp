#include "genomics/carrier_merger.hpp"

#include <algorithm>

namespace bioeth::genomics {
namespace {

// In a sorted file, the spellings of one variant lie within a few rows of each other.
constexpr std::size_t kFewestWaiting = 64;
constexpr std::size_t kMostWaiting = 1024;
constexpr std::size_t kMostWaitingPeople = 1 << 18;

}  // namespace

CarrierMerger::CarrierMerger(std::uint32_t markers, std::set<std::uint32_t> held, CarrierSink& sink)
    : sink_{sink}, held_{std::move(held)}, passed_on_(markers) {}

void CarrierMerger::add(std::uint32_t position, const std::vector<std::uint32_t>& people) {
    if (people.empty()) return;
    if (passed_on_[position]) {
        late_.insert(position);
        return;
    }
    auto& carriers = waiting_[position];
    const auto before = carriers.size();
    carriers.insert(carriers.end(), people.begin(), people.end());
    if (!std::ranges::is_sorted(carriers)) std::ranges::sort(carriers);
    carriers.erase(std::ranges::unique(carriers).begin(), carriers.end());
    if (held_.contains(position)) return;

    if (before == 0) queue_.push_back(position);
    queued_people_ += carriers.size() - before;
    while (queue_.size() > kMostWaiting || (queue_.size() > kFewestWaiting && queued_people_ > kMostWaitingPeople)) {
        pass_on_oldest();
    }
}

void CarrierMerger::pass_on_oldest() {
    const auto oldest = waiting_.extract(queue_.front());
    queue_.pop_front();
    queued_people_ -= oldest.mapped().size();
    passed_on_[oldest.key()] = true;
    sink_.add(oldest.key(), oldest.mapped());
}

void CarrierMerger::end_batch() {
    while (!queue_.empty()) pass_on_oldest();
    for (const auto& [position, people] : waiting_) sink_.add(position, people);
    waiting_.clear();
    passed_on_.assign(passed_on_.size(), false);
}

}  // namespace bioeth::genomics
