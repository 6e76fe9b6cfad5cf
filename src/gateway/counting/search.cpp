#include "gateway/counting/search.hpp"

#include <numeric>

#include "gateway/request/filters.hpp"

namespace bioeth::gateway {

using genomics::Sex;

Search::Search(const Catalog& catalog, Dataset asked, const Subject& subject, const std::vector<FilterTerm>& filters,
               std::uint64_t skip, std::uint64_t page_size)
    : dataset{std::move(asked)}, panel{catalog.panel(dataset)}, kind{subject.kind} {
    const auto groups = Audience::parse(filters, panel->layout).groups(panel->layout);
    subject.allele.require_build(panel->build());
    if (kind == Subject::Kind::gene) {
        wanted_.push_back({panel->locate_gene(subject.gene), groups});
    } else if (kind == Subject::Kind::allele) {
        auto marker = subject.name.empty() ? catalog.locator.find(*panel, subject.allele)
                                           : catalog.locator.locate(*panel, subject.name);
        if (!marker) {
            fail(Errc::not_in_panel,
                 "the dataset's panel does not cover this variant, so nothing was asked and its carriers are unknown. "
                 "start is 0-based, and an indel must be left-aligned");
        }
        wanted_.push_back({std::move(*marker), groups});
    } else {
        const auto positions = subject.markers_in(*panel);
        client::require_narrow_range(positions.size());
        std::vector<std::size_t> indices;
        for (const auto position : positions) {
            indices.push_back(wanted_.size());
            wanted_.push_back({{panel->dictionary->at(position), position}, groups});
        }
        const auto shown = page_of(indices, skip, page_size);
        page_.assign(shown.begin(), shown.end());
    }
    markers_ = wanted_.size();
}

void Search::add_sexes() {
    if (!tier_of(dataset).facts.has_called_alleles() || kind == Subject::Kind::gene || markers_ == 0) return;
    auto probe = wanted_.front().groups.front();
    if (std::exchange(probe.sex, Sex::female) || !panel->layout.offers(probe)) return;
    has_sexes_ = true;
    for (const auto index : page_) {
        for (const auto sex : {Sex::female, Sex::male}) {
            auto of_sex = wanted_[index];
            for (auto& group : of_sex.groups) group.sex = sex;
            wanted_.push_back(std::move(of_sex));
        }
    }
}

void Search::add_everyone(const Counter& counter, const Visit* visit) {
    const auto groups = wanted_.front().groups;
    if (visit == nullptr) {
        auto everyone = counter.everyone_among(dataset, *panel, groups, [&] {
            return counter.can_spare_everyone(dataset, wanted_.size() * groups.size());
        });
        if (everyone) wanted_.push_back(std::move(*everyone));
    } else if (panel->has_everyone) {
        // It is looked up whatever the filters are, or the node would see whether there are any.
        const Wanted all{panel->everyone(), {genomics::Selection{}}};
        const auto known = counter.remembered(dataset, *panel, {all}).front();
        if (known && groups == all.groups) everyone_ = known->as_denominator();
    }
}

void Search::drop_extras() {
    wanted_.resize(markers_);
    has_sexes_ = false;
}

void Search::run(Counter& counter, Visit* visit) {
    tallies_ = counter.count(dataset, *panel, wanted_, visit);
    if (wanted_.back().marker.is_everyone) everyone_ = tallies_.back().as_denominator();
}

std::span<const Tally> Search::by_sex(std::size_t index) const {
    return has_sexes_ ? std::span{tallies_}.subspan(markers_ + 2 * (index - page_.front()), 2)
                      : std::span<const Tally>{};
}

std::uint64_t Search::queries_spent() const {
    return std::transform_reduce(tallies_.begin(), tallies_.end(), std::uint64_t{0}, std::plus{},
                                 std::mem_fn(&Tally::queries_spent));
}

std::uint64_t Search::hits() const {
    const auto certain = std::ranges::count_if(std::span{tallies_}.first(markers_), &Tally::is_hit);
    return kind == Subject::Kind::range || certain == 0 ? static_cast<std::uint64_t>(certain)
                                                        : tallies_.front().count();
}

bool Search::is_exact() const {
    return std::ranges::all_of(std::span{tallies_}.first(markers_), [&](const Tally& each) {
        return each.is_exact() || (kind == Subject::Kind::range && each.is_hit());
    });
}

}  // namespace bioeth::gateway
