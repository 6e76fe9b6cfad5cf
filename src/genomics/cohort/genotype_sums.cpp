#include "genomics/cohort/genotype_sums.hpp"

#include "genomics/cohort/genotype_reader.hpp"

namespace bioeth::genomics {

GenotypeSums::GenotypeSums(const Dictionary& dictionary, const CellLayout& layout, const Cohort& cohort)
    : dictionary_{dictionary},
      cohort_{cohort},
      genes_{dictionary, cohort.profiles().size()},
      stride_{std::size_t{layout.cells_per_marker()} * kGenotypeNumbers} {
    constexpr std::size_t kMostCells = 1 << 24;
    const auto cells = std::size_t{dictionary.size_with_genes()} * layout.cells_per_marker();
    if (cells > kMostCells)
        fail(Errc::bad_input, "--genotypes counts at most {} cells, and these variants and filters make {}", kMostCells,
             cells);
    numbers_.resize(cells * kGenotypeNumbers);
    GenotypeSums::clear();
}

Inheritance GenotypeSums::inheritance_of(std::uint32_t marker) const {
    return inheritance_at(dictionary_.build(), dictionary_.chromosome_of(marker), dictionary_.site(marker).pos);
}

void GenotypeSums::clear() {
    genes_.clear();
    mentioned_.assign(dictionary_.size(), 0);
    std::vector all_called(kInheritances, std::vector<std::uint32_t>(stride_));
    for (std::size_t person = 0; person < cohort_.profiles().size(); ++person) {
        for (std::size_t place = 0; place < kInheritances; ++place) {
            const auto ploidy = ploidy_of(cohort_.sexes()[person], static_cast<Inheritance>(place));
            for (const auto offset : cohort_.profiles()[person])
                all_called[place][offset * kGenotypeNumbers + kCalledAlleles] += ploidy;
        }
    }
    for (std::uint32_t marker = 0; marker < dictionary_.size(); ++marker)
        std::ranges::copy(all_called[static_cast<std::size_t>(inheritance_of(marker))], numbers_of(marker).begin());
}

void GenotypeSums::add(std::uint32_t position, std::span<const std::uint32_t> sightings) {
    const auto numbers = numbers_of(position);
    const auto place = inheritance_of(position);
    std::vector<std::uint32_t> carriers;
    for (std::size_t i = 0; i < sightings.size(); ++i) {
        auto [person, is_of_marker, zygosity, called] = Sighting::unpack(sightings[i]);
        if (i + 1 < sightings.size() && Sighting::unpack(sightings[i + 1]).person == person) continue;
        const auto ploidy = ploidy_of(cohort_.sexes()[person], place);
        if (cohort_.counts_as_called(person)) {
            if (zygosity == Sighting::none) continue;
            // Those without the allele count by their ploidy, so carriers must too, or the frequency would be off.
            if (ploidy > 0) called = ploidy;
            if (ploidy == 1 && zygosity == Sighting::homozygous) zygosity = Sighting::hemizygous;
        } else {
            ++mentioned_[position];
        }
        // This wraps round for a missing call, and takes back what clear() assumed.
        const std::uint32_t beyond_ploidy = called - ploidy;
        if (zygosity == Sighting::none && beyond_ploidy == 0) continue;
        if (zygosity != Sighting::none) carriers.push_back(person);
        for (const auto offset : cohort_.profiles()[person]) {
            const auto cell = numbers.subspan(offset * kGenotypeNumbers);
            cell[kCarriers] += zygosity != Sighting::none ? 1 : 0;
            cell[kHomozygous] += zygosity == Sighting::homozygous ? 1 : 0;
            cell[kHemizygous] += zygosity == Sighting::hemizygous ? 1 : 0;
            cell[kCalledAlleles] += beyond_ploidy;
        }
    }
    genes_.add(position, carriers);
}

void GenotypeSums::drop(std::span<const std::uint32_t> positions) {
    for (const auto position : positions) std::ranges::fill(numbers_of(position), 0);
}

void GenotypeSums::report(reading::Findings& findings) const {
    std::uint64_t assumed = 0;
    bool depends_on_sex = false;
    for (std::uint32_t marker = 0; marker < dictionary_.size(); ++marker) {
        const bool is_assumed = mentioned_[marker] < cohort_.profiles().size();
        assumed += is_assumed ? 1 : 0;
        const auto place = inheritance_of(marker);
        depends_on_sex |=
            (is_assumed || cohort_.has_plink_set()) && (place == Inheritance::x || place == Inheritance::y);
    }
    findings.notes.push_back(fmt::format(
        "at {} of {} markers, no row or gVCF block mentions some people; they count as called, without the allele",
        assumed, dictionary_.size()));
    const auto unknown =
        std::ranges::count_if(cohort_.sexes(), [](Sex sex) { return sex != Sex::male && sex != Sex::female; });
    if (!depends_on_sex || unknown == 0) return;
    findings.warnings.push_back(fmt::format(
        "{} people are not known to be female or male, and count as XX where the files do not show their ploidy; give "
        "their sex with --people",
        unknown));
}

std::vector<CellCount> GenotypeSums::finish(reading::Findings& findings) && {
    report(findings);
    genes_.for_each([this](std::uint32_t gene, std::span<const std::uint32_t> people) {
        for (const auto person : people) {
            for (const auto offset : cohort_.profiles()[person])
                ++numbers_of(gene)[offset * kGenotypeNumbers + kCarriers];
        }
    });
    std::vector<CellCount> cells;
    cells.reserve(numbers_.size() - static_cast<std::size_t>(std::ranges::count(numbers_, 0)));
    for (std::size_t cell = 0; cell < numbers_.size(); ++cell) {
        if (numbers_[cell] != 0) cells.push_back({cell, numbers_[cell]});
    }
    return cells;
}

}  // namespace bioeth::genomics
