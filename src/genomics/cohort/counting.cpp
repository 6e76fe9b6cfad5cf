#include "genomics/cohort/counting.hpp"

#include "core/text.hpp"
#include "genomics/cohort/cohort.hpp"
#include "genomics/cohort/counts_table.hpp"

namespace bioeth::genomics {
namespace {

/// Adds each carrier to the cells of their profile.
class CellSums final : public CarrierSink {
public:
    CellSums(const Dictionary& dictionary, const CellLayout& layout, const std::vector<Profile>& profiles)
        : profiles_{profiles}, genes_{dictionary, profiles.size()}, sums_(layout.cells_per_marker()) {}

    void add(std::uint32_t position, std::span<const std::uint32_t> people) override {
        genes_.add(position, people);
        add_to_cells(position, people);
    }

    void add_to_cells(std::uint32_t position, std::span<const std::uint32_t> people) {
        const auto first_cell = std::uint64_t{position} * sums_.size();
        if (sums_.size() == 1) {
            cells_.emplace_back() = {first_cell, people.size()};
        } else {
            for (const auto person : people) {
                for (const auto offset : profiles_[person]) {
                    if (sums_[offset]++ == 0) touched_.push_back(offset);
                }
            }
            for (const auto offset : touched_) cells_.push_back({first_cell + offset, std::exchange(sums_[offset], 0)});
            touched_.clear();
        }
        // A thousand single-sample files would otherwise leave a thousand entries for one cell.
        if (cells_.size() > 2 * merged_size_ + kSlack) merge();
    }

    void drop(std::span<const std::uint32_t> positions) override {
        if (positions.empty()) return;
        std::erase_if(cells_, [&](const CellCount& entry) {
            return std::ranges::binary_search(positions, entry.cell / sums_.size());
        });
    }

    void clear() override {
        cells_.clear();
        genes_.clear();
    }

    std::vector<CellCount> finish() && {
        genes_.for_each(std::bind_front(&CellSums::add_to_cells, this));
        merge();
        return std::move(cells_);
    }

private:
    static constexpr std::size_t kSlack = 1 << 16;

    void merge() {
        if (!std::ranges::is_sorted(cells_, {}, &CellCount::cell)) std::ranges::sort(cells_, {}, &CellCount::cell);
        merged_size_ = 0;
        for (const auto entry : cells_) {
            if (merged_size_ > 0 && cells_[merged_size_ - 1].cell == entry.cell) {
                cells_[merged_size_ - 1].carriers += entry.carriers;
            } else {
                cells_[merged_size_++] = entry;
            }
        }
        cells_.resize(merged_size_);
    }

    const std::vector<Profile>& profiles_;
    GeneCarriers genes_;
    std::vector<std::uint32_t> sums_;
    std::vector<std::uint32_t> touched_;
    std::vector<CellCount> cells_;
    std::size_t merged_size_ = 0;
};

/// Without the files' names, which a counts table should not carry off.
std::string options_of(const CountRequest& request) {
    std::vector<std::string> options;
    if (request.keep_failed) options.emplace_back("--keep-failed");
    if (request.min_gq > 0) options.push_back(fmt::format("--min-gq {}", request.min_gq));
    if (request.min_dp > 0) options.push_back(fmt::format("--min-dp {}", request.min_dp));
    if (request.reference) options.emplace_back("--reference");
    if (request.assume_normalized) options.emplace_back("--assume-normalized");
    if (request.regions) options.emplace_back("--regions");
    if (request.keep) options.emplace_back("--keep");
    if (request.remove) options.emplace_back("--remove");
    if (request.people) options.emplace_back("--people");
    if (request.ontology) options.emplace_back("--ontology");
    return options.empty() ? "defaults" : join(options, " ");
}

}  // namespace

Counts count_carriers(const CountRequest& request, const Dictionary& dictionary, const CellLayout& layout,
                      reading::Findings& findings) {
    if (request.files.empty()) fail(Errc::bad_input, "there is no file to count");
    reading::InputFile first{request.files.front()};
    if (!VariantFile::recognises(first)) {
        if (request.acceptance.is_private && layout.has_genotypes) {
            fail(Errc::bad_input,
                 "differential privacy needs allele numbers in which a missing call counts as called, "
                 "and a table does not show that it does; give the genotypes themselves");
        }
        return read_counts_table(std::move(first), request, dictionary, layout, findings);
    }
    findings.method = options_of(request);
    Cohort cohort{request, std::move(first), dictionary, layout, findings};
    const auto people = cohort.profiles().size();
    if (people > request.max_people) {
        fail(Errc::bad_input, "the cohort has {} people, but the dataset allows each hospital {} (its --max-people)",
             people, request.max_people);
    }
    std::vector<std::uint64_t> by_selection(layout.cells_per_marker());
    for (const auto& profile : cohort.profiles()) {
        for (const auto offset : profile) ++by_selection[offset];
    }
    if (layout.has_genotypes) {
        GenotypeSums sums{dictionary, layout, cohort.profiles(), cohort.sexes()};
        cohort.scan_genotypes(sums, findings);
        return {std::move(sums).finish(), people, std::move(by_selection)};
    }
    CellSums sums{dictionary, layout, cohort.profiles()};
    cohort.scan(sums, findings);
    return {std::move(sums).finish(), people, std::move(by_selection)};
}

std::uint64_t count_entries(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout) {
    const std::uint64_t width = layout.numbers_per_cell();
    const auto end = width * layout.cells_per_marker() * dictionary.size_with_genes();
    return static_cast<std::uint64_t>(std::ranges::count_if(
        counts.cells, [&](const CellCount& count) { return count.cell < end && count.cell % width == kCarriers; }));
}

void add_everyone(Counts& counts, const Dictionary& dictionary, const CellLayout& layout) {
    auto cell = std::uint64_t{dictionary.size_with_genes()} * layout.cells_per_marker();
    for (const auto people : counts.people_by_selection) {
        if (people > 0) counts.cells.push_back({cell * layout.numbers_per_cell(), people});
        ++cell;
    }
}

}  // namespace bioeth::genomics
