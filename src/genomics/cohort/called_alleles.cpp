#include "genomics/cohort/called_alleles.hpp"

namespace bioeth::genomics {
namespace {

unsigned alleles_by(Testimony testimony, Sex sex, Inheritance place) {
    if (testimony == Testimony::silence || testimony == Testimony::row) return ploidy_of(sex, place);
    const auto read = static_cast<unsigned>(testimony) - static_cast<unsigned>(Testimony::unread);
    return std::min(read, most_alleles_of(sex, place));
}

}  // namespace

CalledAlleles::CalledAlleles(const Dictionary& dictionary, std::uint32_t cells_per_marker,
                             const std::vector<Profile>& profiles, const std::vector<Sex>& sexes)
    : dictionary_{dictionary}, cells_{cells_per_marker}, profiles_{profiles}, sexes_{sexes}, zones_{dictionary} {
    for (std::uint32_t marker = 0; marker < dictionary.size(); ++marker) {
        const auto site = dictionary.site(marker);
        const auto scale = scale_of(site.ref, site.alt);
        if (scale != Scale::small) (scale == Scale::structural ? structural_ : long_indels_).push_back(marker);
    }
    clear();
}

std::size_t CalledAlleles::rank(Scale scale, std::uint32_t marker) const {
    const auto among = [marker](const std::vector<std::uint32_t>& markers) {
        return static_cast<std::size_t>(std::ranges::lower_bound(markers, marker) - markers.begin());
    };
    if (scale == Scale::small) return marker - among(long_indels_) - among(structural_);
    return among(scale == Scale::structural ? structural_ : long_indels_);
}

void CalledAlleles::clear() {
    for (const auto scale : kScales) {
        auto& [shown, silent] = steps_[static_cast<std::size_t>(scale)];
        shown.assign((rank(scale, dictionary_.size()) + 1) * cells_, 0);
        silent = shown;
    }
}

void CalledAlleles::add(std::span<const std::uint32_t> people, Scale scale, std::span<const MarkerRun> runs) {
    std::map<std::pair<Sex, std::uint32_t>, std::uint32_t> people_by_cell;
    for (const auto person : people) {
        for (const auto offset : profiles_[person]) ++people_by_cell[{sexes_[person], offset}];
    }
    auto& [shown, silent] = steps_[static_cast<std::size_t>(scale)];
    for (const auto [markers, testimony] : runs) {
        auto& steps = testimony == Testimony::silence ? silent : shown;
        for (const auto& zone : zones_.all()) {
            if (zone.markers.last <= markers.first || zone.markers.first >= markers.last) continue;
            const auto first = cells_ * rank(scale, std::max(markers.first, zone.markers.first));
            const auto last = cells_ * rank(scale, std::min(markers.last, zone.markers.last));
            for (const auto& [cell, count] : people_by_cell) {
                const auto alleles = count * alleles_by(testimony, cell.first, zone.inheritance);
                steps[first + cell.second] += alleles;
                // This may wrap round, and the sum wraps back.
                steps[last + cell.second] -= alleles;
            }
        }
    }
}

void CalledAlleles::finish(const Visitor& visit) && {
    for (auto& [shown, silent] : steps_) {
        for (auto cell = cells_; cell < shown.size(); ++cell) {
            shown[cell] += shown[cell - cells_];
            silent[cell] += silent[cell - cells_];
        }
    }
    std::array<std::size_t, kScales.size()> ranks{};
    for (std::uint32_t marker = 0; marker < dictionary_.size(); ++marker) {
        const auto is_next = [&](Scale scale, const std::vector<std::uint32_t>& markers) {
            const auto next = ranks[static_cast<std::size_t>(scale)];
            return next < markers.size() && markers[next] == marker;
        };
        const auto scale = is_next(Scale::structural, structural_)    ? Scale::structural
                           : is_next(Scale::long_indel, long_indels_) ? Scale::long_indel
                                                                      : Scale::small;
        const auto& [shown, silent] = steps_[static_cast<std::size_t>(scale)];
        const auto first = cells_ * ranks[static_cast<std::size_t>(scale)]++;
        visit(marker, scale, std::span{shown}.subspan(first, cells_), std::span{silent}.subspan(first, cells_));
    }
}

}  // namespace bioeth::genomics
