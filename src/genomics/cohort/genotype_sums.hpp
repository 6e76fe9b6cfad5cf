#pragma once

#include "genomics/cohort/carrier_merger.hpp"
#include "genomics/cohort/counts.hpp"
#include "genomics/cohort/coverage.hpp"
#include "genomics/cohort/gene_carriers.hpp"

namespace bioeth::genomics {

/// Adds Genotypes up to the four numbers of each cell. It refers to its arguments.
class GenotypeSums final : public CarrierSink {
public:
    /// The last two are by person. Errc::bad_input for more cells than any table has.
    GenotypeSums(const Dictionary& dictionary, const CellLayout& layout, const std::vector<Profile>& profiles,
                 const std::vector<Sex>& sexes);

    /// For a Coverage to add to.
    [[nodiscard]] CalledAlleles& called_alleles() { return called_alleles_; }
    /// `coverage` must count each of these people with their ploidy there.
    void add(std::uint32_t position, std::span<const Genotype> genotypes, Coverage& coverage);
    void add(std::uint32_t position, std::span<const std::uint32_t> people) override { genes_.add(position, people); }
    void drop(std::span<const std::uint32_t> positions) override;
    void clear() override;
    /// Call it once after the last Genotype, and before drop().
    void add_coverage(const Coverage& coverage, reading::Findings& findings);

    [[nodiscard]] std::vector<CellCount> finish() &&;

private:
    [[nodiscard]] std::span<std::uint32_t> numbers_of(std::uint32_t position) {
        return std::span{numbers_}.subspan(position * stride_, stride_);
    }

    const Dictionary& dictionary_;
    const std::vector<Profile>& profiles_;
    const std::vector<Sex>& sexes_;
    GeneCarriers genes_;
    std::size_t stride_;
    /// Called alleles are nearly never zero, so these are dense.
    std::vector<std::uint32_t> numbers_;
    CalledAlleles called_alleles_;
    std::vector<std::uint32_t> carriers_;
};

}  // namespace bioeth::genomics
