#pragma once

#include "genomics/cohort/cohort_file.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

/// Finds samples that look like one person, in time that grows with the people and not with their square.
///
/// Each person has a sketch: their SNVs on the autosomes are hashed into bins, and each bin keeps the least hash, with
/// its zygosity. Two sketches agree in the share of bins that the two people's genotypes do (Li, Owen and Zhang, "One
/// permutation hashing", NIPS 2012).
class LookAlikes {
public:
    explicit LookAlikes(std::size_t people);

    void begin_file(const CohortFile& file);
    /// Takes the current row.
    void add(VariantFile& file);
    /// It names samples by their file and column.
    void report(const std::vector<CohortFile>& files, reading::Findings& findings) const;

private:
    static constexpr std::size_t kBins = 256;
    static constexpr std::uint16_t kEmpty = 0xffff;
    /// A little longer than the bins, or one bin of every sketch would fall into one set of the processor's cache.
    using Sketch = std::array<std::uint16_t, kBins + 8>;
    using Pair = std::pair<std::uint32_t, std::uint32_t>;

    void add_allele(const Calls& calls, std::uint32_t number, std::size_t bin, std::uint16_t hash);
    /// The share of bins, among those that either has filled, in which they differ.
    [[nodiscard]] double distance(std::uint32_t left, std::uint32_t right) const;
    /// Those who have enough variants to be compared.
    [[nodiscard]] std::vector<std::uint32_t> telling_people() const;
    [[nodiscard]] std::set<Pair> pairs_within(double most, std::vector<std::uint32_t> people) const;
    /// How close people who are not the same come in this cohort. In a short region, many share both haplotypes.
    [[nodiscard]] double usual_nearest(const std::vector<std::uint32_t>& people) const;

    /// By person.
    std::vector<Sketch> sketches_;

    // Of the current file.
    const CohortFile* file_ = nullptr;
    std::string chrom_;
    /// Nothing unless it is an autosome.
    std::optional<std::uint64_t> chromosome_;
    /// By bin: a hash above this changes nobody's sketch, and how many were not above it.
    std::array<std::uint16_t, kBins> ceilings_{};
    std::array<std::uint32_t, kBins> taken_{};
};

}  // namespace bioeth::genomics
