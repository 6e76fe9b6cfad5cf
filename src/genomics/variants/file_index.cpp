#include "genomics/variants/file_index.hpp"

#include <htslib/tbx.h>

#include "genomics/variants/assembly.hpp"

namespace bioeth::genomics {
namespace {

using Iterator = Owned<hts_itr_t, hts_itr_destroy>;

/// Copying resets a file's time, so an index must also end exactly where its file does.
bool belongs_to(const hts_idx_t* index, const reading::InputFile& file) {
    const Iterator after_last{hts_itr_query(index, HTS_IDX_NOCOOR, 0, 0, nullptr)};
    return after_last && !after_last->finished && reading::InputFile{file.path()}.ends_at(after_last->curr_off);
}

std::vector<reading::Stretch> merged(std::vector<reading::Stretch> stretches) {
    std::ranges::sort(stretches);
    std::vector<reading::Stretch> result;
    for (const auto stretch : stretches) {
        // A seek within one block would unpack it again.
        if (!result.empty() && stretch.start >> 16 <= result.back().end >> 16) {
            result.back().end = std::max(result.back().end, stretch.end);
        } else {
            result.push_back(stretch);
        }
    }
    return result;
}

std::optional<IndexPlan> plan(const hts_idx_t* index, const reading::InputFile& file,
                              const std::vector<std::string>& contigs, const Regions& regions) {
    if (!belongs_to(index, file)) return std::nullopt;
    IndexPlan result;
    for (int id = 0; id < std::min(static_cast<int>(contigs.size()), hts_idx_nseq(index)); ++id) {
        std::uint64_t records = 0;
        std::uint64_t unplaced = 0;
        const bool has_records = hts_idx_get_stat(index, id, &records, &unplaced) == 0 && records > 0;
        const auto chrom = canonical_chromosome(contigs[id]);
        if (!chrom && has_records) return std::nullopt;
        if (!chrom) continue;
        result.records += records;
        if (has_records) result.chromosomes.insert(*chrom);
        // Asking the index for a region takes as long as reading a row.
        const auto wanted = has_records ? regions.on(*chrom) : std::span<const Span>{};
        const std::array everything{Span{1, kMaxPosition}};
        for (const auto [first, last] : wanted.size() > records ? everything : wanted) {
            const auto start = static_cast<hts_pos_t>(std::max<std::uint64_t>(first, 1) - 1);
            const Iterator query{hts_itr_query(index, id, start, static_cast<hts_pos_t>(last + 1), nullptr)};
            if (!query) return std::nullopt;
            for (int i = 0; i < query->n_off; ++i) result.stretches.push_back({query->off[i].u, query->off[i].v});
        }
    }
    result.stretches = merged(std::move(result.stretches));
    std::uint64_t bytes = 0;
    for (const auto [start, end] : result.stretches) bytes += (end >> 16) - (start >> 16);
    return 2 * bytes < file.size() ? std::optional{std::move(result)} : std::nullopt;
}

}  // namespace

std::optional<IndexPlan> plan_with_index(const reading::InputFile& file, const std::vector<std::string>& bcf_contigs,
                                         const Regions& regions) {
    if (!file.can_seek()) return std::nullopt;
    const auto path = reading::local_path(file.path());
    // htslib would take what follows this mark for the address of an index.
    if (path.find(HTS_IDX_DELIM) != std::string::npos) return std::nullopt;
    const auto index_path = reading::is_fresh_index(path + ".csi", path) ? path + ".csi" : path + ".tbi";
    if (!reading::is_fresh_index(index_path, path)) return std::nullopt;

    if (file.format() == reading::InputFile::Format::bcf) {
        const Owned<hts_idx_t, hts_idx_destroy> index{hts_idx_load3(path.c_str(), index_path.c_str(), HTS_FMT_CSI, 0)};
        return index ? plan(index.get(), file, bcf_contigs, regions) : std::nullopt;
    }
    const Owned<tbx_t, tbx_destroy> index{tbx_index_load3(path.c_str(), index_path.c_str(), 0)};
    if (!index) return std::nullopt;
    int count = 0;
    const Allocated<const char*> names{tbx_seqnames(index.get(), &count)};
    return names ? plan(index->idx, file, {names.get(), names.get() + count}, regions) : std::nullopt;
}

}  // namespace bioeth::genomics
