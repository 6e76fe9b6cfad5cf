#include "genomics/cohort/coverage.hpp"

#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

/// One person's file with so many rows, all on one chromosome, is that chromosome's file. So is any with MT alone.
constexpr std::uint64_t kRowsOfOneChromosome = 100;

/// Extends the last run where the two meet, as they mostly do in a sorted file.
[[gnu::always_inline]] inline void append_run(std::vector<MarkerRun>& runs, MarkerRun run) {
    if (!runs.empty() && runs.back().testimony == run.testimony) {
        auto& last = runs.back().markers;
        if (run.markers.first >= last.first && run.markers.first <= last.last) {
            last.last = std::max(last.last, run.markers.last);
            return;
        }
    }
    runs.push_back(run);
}

/// Runs that do not overlap, with the testimony that holds at each marker.
std::vector<MarkerRun> overlay(const std::vector<MarkerRun>& runs) {
    struct Edge {
        std::uint32_t marker;
        Testimony testimony;
        bool opens;
    };
    std::vector<Edge> edges;
    for (const auto [markers, testimony] : runs) {
        edges.push_back({markers.first, testimony, true});
        edges.push_back({markers.last, testimony, false});
    }
    // Faster than sort() on a few sorted lists, one after another.
    std::ranges::stable_sort(edges, {}, &Edge::marker);
    std::vector<MarkerRun> result;
    std::array<int, static_cast<std::size_t>(Testimony::row) + 1> open{};
    for (std::uint32_t from = 0; const auto [marker, testimony, opens] : edges) {
        auto holding = open.size();
        while (holding > 0 && open[holding - 1] == 0) --holding;
        if (holding > 0 && from < marker) append_run(result, {{from, marker}, static_cast<Testimony>(holding - 1)});
        open[static_cast<std::size_t>(testimony)] += opens ? 1 : -1;
        from = marker;
    }
    return result;
}

}  // namespace

Coverage::Coverage(const Dictionary& dictionary, const Regions* kit, bool is_private, CalledAlleles& sums)
    : dictionary_{dictionary}, kit_{kit}, is_private_{is_private}, sums_{sums} {}

bool Coverage::is_in_kit(std::uint32_t marker) const {
    if (kit_ == nullptr) return true;
    const auto site = dictionary_.site(marker);
    return kit_->overlap(dictionary_.chromosome_of(marker), span_of(site.pos, site.ref, site.alt));
}

void Coverage::begin_group(const std::vector<CohortFile*>& files) {
    mixes_gvcfs_with_others_ = std::ranges::any_of(files, &CohortFile::shows_only_carriers) &&
                               !std::ranges::all_of(files, &CohortFile::shows_only_carriers);
}

void Coverage::begin_file(const CohortFile& file) {
    files_.push_back({&file});
}

void Coverage::add_row(std::uint32_t marker) {
    append_run(files_.back().rows, {{marker, marker + 1}, Testimony::row});
}

void Coverage::add_block(std::uint32_t person, Dictionary::Range markers, bool has_both) {
    auto& runs = blocks_[person];
    // Rows overrule blocks, so a block may as well reach back over them. That keeps a large joint gVCF's runs few.
    const auto& rows = files_.back().rows;
    if (!rows.empty() && rows.back().markers.last >= markers.first && !runs.empty())
        markers.first = std::min(markers.first, std::max(rows.back().markers.first, runs.back().markers.first));
    append_run(runs, {markers, has_both ? Testimony::two_alleles : Testimony::one_allele});
}

void Coverage::add_carriers(std::uint32_t marker, std::span<const std::uint32_t> people) {
    if (!is_private_ || (!mixes_gvcfs_with_others_ && is_in_kit(marker))) return;
    for (const auto person : people) append_run(blocks_[person], {{marker, marker + 1}, Testimony::row});
}

void Coverage::end_file(const FileKind& kind, const std::set<std::string>& chromosomes, std::uint64_t rows) {
    auto& account = files_.back();
    const auto& file = *account.file;
    // One person may well have no variant on a chromosome, as on MT. Many people's file of it must be missing.
    const bool is_of_one_chromosome =
        chromosomes.size() == 1 && (rows >= kRowsOfOneChromosome || chromosomes.contains("MT"));
    const bool looked_everywhere = file.shows_only_carriers || (file.people.size() == 1 && !is_of_one_chromosome);
    for (const auto scale : kScales) {
        auto& runs = account.silence[static_cast<std::size_t>(scale)];
        const bool lists_variants = file.shows_only_carriers || kind.lists_variants_of(scale);
        const bool has_gaps = !file.shows_only_carriers && kind.lists_every_base() && scale != Scale::structural;
        if (lists_variants && looked_everywhere) runs.push_back({{0, dictionary_.size()}, Testimony::silence});
        if (!has_gaps && (!lists_variants || looked_everywhere)) continue;
        for (const auto& chrom : chromosomes)
            runs.push_back({dictionary_.markers_on(chrom), has_gaps ? Testimony::unread : Testimony::silence});
    }
    chromosomes_.insert(chromosomes.begin(), chromosomes.end());
    if (kind.lists_variants_of(Scale::small) || kind.lists_every_base())
        chromosomes_of_small_.insert(chromosomes.begin(), chromosomes.end());
}

void Coverage::add_people(std::span<const std::uint32_t> people, const std::vector<std::size_t>& files,
                          const Runs& blocks) {
    for (const auto scale : kScales) {
        if (!sums_.has_markers_of(scale)) continue;
        auto runs = blocks;
        // A gVCF's block cannot show a large deletion or a gain.
        if (scale == Scale::structural)
            std::erase_if(runs, [](const MarkerRun& run) { return run.testimony != Testimony::row; });
        for (const auto index : files) {
            std::ranges::copy(files_[index].rows, std::back_inserter(runs));
            std::ranges::copy(files_[index].silence[static_cast<std::size_t>(scale)], std::back_inserter(runs));
        }
        sums_.add(people, scale, overlay(runs));
    }
}

void Coverage::end_group() {
    std::map<std::uint32_t, std::vector<std::size_t>> files_by_person;
    for (std::size_t index = 0; index < files_.size(); ++index) {
        for (const auto person : files_[index].file->people) {
            if (person != Roster::kLeftOut) files_by_person[person].push_back(index);
        }
    }
    // People who are in the same files, and have no blocks, are added at once.
    std::map<std::vector<std::size_t>, std::vector<std::uint32_t>> people_by_files;
    for (const auto& [person, files] : files_by_person) {
        const auto blocks = blocks_.find(person);
        blocks == blocks_.end() ? people_by_files[files].push_back(person)
                                : add_people({&person, 1}, files, blocks->second);
    }
    for (const auto& [files, people] : people_by_files) add_people(people, files, {});
    files_.clear();
    blocks_.clear();
}

bool Coverage::silence_counts_at(std::uint32_t marker, Scale scale) const {
    // Under differential privacy, one person's row on a chromosome must not change what the others add.
    const auto& with_rows = scale == Scale::small ? chromosomes_of_small_ : chromosomes_;
    return (is_private_ || with_rows.contains(dictionary_.chromosome_of(marker))) && is_in_kit(marker);
}

}  // namespace bioeth::genomics
