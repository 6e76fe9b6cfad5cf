#include "genomics/cohort/carrier_merger.hpp"

#include <algorithm>
#include <utility>

#include "genomics/people/roster.hpp"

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

void unite_people(std::vector<std::uint32_t>& carriers) {
    if (carriers.empty() || drop_repeats(carriers)) return;
    std::ranges::sort(carriers);
    drop_repeats(carriers);
}

/// `listed` must be the genotypes that came with `rest`.
void list_rest(CarrierMerger::Rest rest, std::span<const Genotype> listed, std::vector<Genotype>& all) {
    std::vector<std::uint32_t> people;
    for (const auto genotype : listed) people.push_back(genotype.person);
    std::ranges::sort(people);
    for (const auto person : rest.file->people) {
        if (person != Roster::kLeftOut && !std::ranges::binary_search(people, person))
            all.push_back({.person = person, .is_direct = rest.is_direct ? 1U : 0U, .alleles_read = 2});
    }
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

void CarrierMerger::Waiting::unite_all() {
    unite_people(people);
    unite(genotypes);
    united = people.size() + genotypes.size();
}

/// Uniting at each row would take the square of their number, and never doing so their sum in memory.
void CarrierMerger::Waiting::unite_if_doubled() {
    const auto size = people.size() + genotypes.size();
    if (united == 0) united = size;
    if (size > 2 * united) unite_all();
}

void CarrierMerger::add(std::uint32_t position, const std::vector<std::uint32_t>& people) {
    auto* const waiting = people.empty() ? nullptr : waiting_for(position);
    if (waiting == nullptr) return;
    waiting->people.insert(waiting->people.end(), people.begin(), people.end());
    waiting->unite_if_doubled();
}

void CarrierMerger::add(std::uint32_t position, std::span<const Genotype> genotypes, std::optional<Rest> rest) {
    if (genotype_sink_) {
        auto* const waiting = genotypes.empty() && !rest ? nullptr : waiting_for(position);
        if (waiting == nullptr) return;
        auto& all = waiting->genotypes;
        if (all.empty() && !waiting->rest) {
            waiting->rest = rest;
        } else {
            if (const auto earlier = std::exchange(waiting->rest, {})) list_rest(*earlier, all, all);
            if (rest) list_rest(*rest, genotypes, all);
        }
        all.insert(all.end(), genotypes.begin(), genotypes.end());
        return waiting->unite_if_doubled();
    }
    carriers_.clear();
    for (const auto genotype : genotypes) {
        if (genotype.zygosity != Genotype::none) carriers_.push_back(genotype.person);
    }
    add(position, carriers_);
}

void CarrierMerger::pass_on(Waiting& waiting) {
    waiting.unite_all();
    genotype_sink_ ? genotype_sink_(waiting.position, waiting.genotypes) : sink_.add(waiting.position, waiting.people);
    waiting.people.clear();
    waiting.genotypes.clear();
    waiting.rest.reset();
    waiting.united = 0;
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
