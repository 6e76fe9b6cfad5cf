#include "genomics/cohort/genotype_sums.hpp"

namespace bioeth::genomics {
namespace {

std::size_t cells_within_limit(const Dictionary& dictionary, const CellLayout& layout) {
    const auto cells = std::size_t{dictionary.size_with_genes()} * layout.cells_per_marker();
    if (cells > kMostGenotypeCells)
        fail(Errc::bad_input, "--genotypes counts at most {} cells, and these variants and filters make {}",
             kMostGenotypeCells, cells);
    return cells;
}

}  // namespace

GenotypeSums::GenotypeSums(const Dictionary& dictionary, const CellLayout& layout, const std::vector<Profile>& profiles,
                           const std::vector<Sex>& sexes)
    : dictionary_{dictionary},
      profiles_{profiles},
      sexes_{sexes},
      genes_{dictionary, profiles.size()},
      stride_{std::size_t{layout.cells_per_marker()} * kGenotypeNumbers},
      numbers_(cells_within_limit(dictionary, layout) * kGenotypeNumbers),
      called_alleles_{dictionary, layout.cells_per_marker(), profiles, sexes} {}

void GenotypeSums::clear() {
    genes_.clear();
    called_alleles_.clear();
    std::ranges::fill(numbers_, 0);
}

void GenotypeSums::add(std::uint32_t position, std::span<const Genotype> genotypes, Coverage& coverage) {
    const auto numbers = numbers_of(position);
    const auto place = called_alleles_.zones().inheritance_of(position);
    carriers_.clear();
    for (const auto genotype : genotypes) {
        // This wraps round for a missing call, and takes back what the coverage adds.
        const std::uint32_t beyond_ploidy = genotype.alleles_read - ploidy_of(sexes_[genotype.person], place);
        const bool is_carrier = genotype.zygosity != Genotype::none;
        if (!is_carrier && beyond_ploidy == 0) continue;
        if (is_carrier) carriers_.push_back(genotype.person);
        for (const auto offset : profiles_[genotype.person]) {
            const auto cell = numbers.subspan(offset * kGenotypeNumbers);
            cell[kCarriers] += is_carrier ? 1 : 0;
            cell[kHomozygous] += genotype.zygosity == Genotype::homozygous ? 1 : 0;
            cell[kHemizygous] += genotype.zygosity == Genotype::hemizygous ? 1 : 0;
            cell[kCalledAlleles] += beyond_ploidy;
        }
    }
    coverage.add_carriers(position, carriers_);
    add(position, carriers_);
}

void GenotypeSums::drop(std::span<const std::uint32_t> positions) {
    for (const auto position : positions) std::ranges::fill(numbers_of(position), 0);
}

void GenotypeSums::add_coverage(const Coverage& coverage, reading::Findings& findings) {
    std::uint64_t assumed = 0;
    std::uint64_t unread = 0;
    std::move(called_alleles_).finish([&](std::uint32_t marker, Scale scale, auto shown, auto silent) {
        const bool silence_counts = silent.front() > 0 && coverage.silence_counts_at(marker, scale);
        const auto numbers = numbers_of(marker);
        for (std::size_t cell = 0; cell < shown.size(); ++cell)
            numbers[cell * kGenotypeNumbers + kCalledAlleles] += shown[cell] + (silence_counts ? silent[cell] : 0);
        assumed += silence_counts ? 1 : 0;
        unread += numbers[kCalledAlleles] == 0 ? 1 : 0;
    });
    if (assumed > 0) {
        findings.notes.push_back(fmt::format(
            "at {} of {} markers, some people's lists of variants have no row; they count as read, without the allele",
            assumed, dictionary_.size()));
    }
    if (unread > 0)
        findings.notes.push_back(fmt::format("at {} of {} markers, nobody was read", unread, dictionary_.size()));
}

std::vector<CellCount> GenotypeSums::finish() && {
    genes_.for_each([this](std::uint32_t gene, std::span<const std::uint32_t> people) {
        for (const auto person : people) {
            for (const auto offset : profiles_[person]) ++numbers_of(gene)[offset * kGenotypeNumbers + kCarriers];
        }
    });
    std::vector<CellCount> cells;
    cells.reserve(numbers_.size() - static_cast<std::size_t>(std::ranges::count(numbers_, 0)));
    for (std::size_t cell = 0; cell < numbers_.size(); ++cell) {
        if (numbers_[cell] != 0) cells.emplace_back() = {cell, numbers_[cell]};
    }
    return cells;
}

}  // namespace bioeth::genomics
