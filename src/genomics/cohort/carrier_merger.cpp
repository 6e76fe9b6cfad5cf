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

void unite_people(std::vector<std::uint32_t>& carriers, const std::vector<std::uint32_t>& more) {
    carriers.insert(carriers.end(), more.begin(), more.end());
    if (drop_repeats(carriers)) return;
    std::ranges::sort(carriers);
    drop_repeats(carriers);
}

}  // namespace

CarrierMerger::CarrierMerger(std::uint32_t markers, const std::set<std::uint32_t>& held, CarrierSink& sink,
                             GenotypeSink genotype_sink)
    : sink_{sink}, genotype_sink_{std::move(genotype_sink)}, states_(markers) {
    for (const auto position : held) states_[position] = State::held;
}

CarrierMerger::Waiting* CarrierMerger::waiting_for(std::uint32_t position) {
    auto& state = states_[position];
    if (state == State::passed_on) late_.insert(position);
    if (state == State::passed_on || state == State::ignored) return nullptr;
    if (state == State::held) return &held_.try_emplace(position, Waiting{position}).first->second;
    if (std::exchange(state, State::waiting) == State::unseen) {
        if (next_ - oldest_ == ring_.size()) pass_on_oldest();
        waiting_at(next_++).position = position;
    }
    auto index = next_ - 1;
    while (waiting_at(index).position != position) --index;
    return &waiting_at(index);
}

void CarrierMerger::add(std::uint32_t position, const std::vector<std::uint32_t>& people) {
    if (auto* const waiting = people.empty() ? nullptr : waiting_for(position)) unite_people(waiting->people, people);
}

void CarrierMerger::add(std::uint32_t position, std::span<const Genotype> genotypes) {
    if (genotype_sink_) {
        if (auto* const waiting = genotypes.empty() ? nullptr : waiting_for(position))
            unite(waiting->genotypes, genotypes);
        return;
    }
    carriers_.clear();
    for (const auto genotype : genotypes) {
        if (genotype.zygosity != Genotype::none) carriers_.push_back(genotype.person);
    }
    add(position, carriers_);
}

void CarrierMerger::pass_on(Waiting& waiting) {
    genotype_sink_ ? genotype_sink_(waiting.position, waiting.genotypes) : sink_.add(waiting.position, waiting.people);
    waiting.people.clear();
    waiting.genotypes.clear();
}

void CarrierMerger::pass_on_oldest() {
    auto& oldest = waiting_at(oldest_++);
    states_[oldest.position] = State::passed_on;
    passed_on_.push_back(oldest.position);
    pass_on(oldest);
}

void CarrierMerger::end_group() {
    while (oldest_ < next_) pass_on_oldest();
    for (auto& [position, waiting] : held_) pass_on(waiting);
    held_.clear();
    for (const auto position : passed_on_) states_[position] = State::unseen;
    passed_on_.clear();
}

}  // namespace bioeth::genomics
