#pragma once

#include "genomics/dictionary/dictionary.hpp"
#include "genomics/people/ploidy.hpp"

namespace bioeth::genomics {

/// A dictionary's markers, in the few runs that are inherited alike.
class Zones {
public:
    struct Zone {
        Dictionary::Range markers;
        Inheritance inheritance;
    };

    explicit Zones(const Dictionary& dictionary) {
        for (const auto& [chrom, markers] : dictionary.chromosomes()) {
            const auto step = chrom == "X" ? 1 : markers.last - markers.first;
            for (auto marker = markers.first; marker < markers.last; marker += step) {
                const auto place = inheritance_at(dictionary.build(), chrom, dictionary.site(marker).pos);
                if (zones_.empty() || zones_.back().inheritance != place) zones_.push_back({{marker}, place});
                zones_.back().markers.last = marker + step;
            }
        }
    }

    [[nodiscard]] const std::vector<Zone>& all() const { return zones_; }
    [[nodiscard]] Inheritance inheritance_of(std::uint32_t marker) const {
        return std::ranges::find_if(zones_, [marker](const Zone& zone) { return marker < zone.markers.last; })
            ->inheritance;
    }

private:
    std::vector<Zone> zones_;
};

}  // namespace bioeth::genomics
