#pragma once

#include "genomics/cohort/cohort.hpp"
#include "genomics/cohort/gene_carriers.hpp"
#include "genomics/people/ploidy.hpp"

namespace bioeth::genomics {

/// Adds Sightings up to the four numbers of each cell. Someone whom no row mentions at a marker counts as called
/// there, with their ploidy. It refers to its arguments.
class GenotypeSums final : public CarrierSink {
public:
    /// Errc::bad_input for more cells than any table has.
    GenotypeSums(const Dictionary& dictionary, const CellLayout& layout, const Cohort& cohort);

    void add(std::uint32_t position, std::span<const std::uint32_t> sightings) override;
    void drop(std::span<const std::uint32_t> positions) override;
    void clear() override;

    [[nodiscard]] std::vector<CellCount> finish(reading::Findings& findings) &&;

private:
    [[nodiscard]] Inheritance inheritance_of(std::uint32_t marker) const;
    [[nodiscard]] std::span<std::uint32_t> numbers_of(std::uint32_t position) {
        return std::span{numbers_}.subspan(position * stride_, stride_);
    }
    void report(reading::Findings& findings) const;

    const Dictionary& dictionary_;
    const Cohort& cohort_;
    GeneCarriers genes_;
    std::size_t stride_;
    /// Called alleles are nearly never zero, so these are dense.
    std::vector<std::uint32_t> numbers_;
    /// By marker: how many people some row mentions.
    std::vector<std::uint32_t> mentioned_;
};

}  // namespace bioeth::genomics
