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
    /// Takes the current row, before its calls are asked for in full.
    void add(VariantFile& file);
    /// It names samples by their file and column.
    void report(const std::vector<CohortFile>& files, reading::Findings& findings) const;

private:
    static constexpr std::size_t kBins = 256;
    static constexpr std::uint32_t kEmpty = 0xffffffff;
    using Pair = std::pair<std::uint32_t, std::uint32_t>;

    [[nodiscard]] std::uint32_t at(std::size_t bin, std::uint32_t person) const {
        return least_[bin * people_ + person];
    }
    void add_allele(const Calls& calls, std::uint32_t number, std::size_t bin, std::uint32_t hash);
    /// The share of bins, among those that either has filled, in which they differ. It gives 1 beyond `most`.
    [[nodiscard]] double distance(std::uint32_t left, std::uint32_t right, double most) const;
    /// Those who have enough variants to be compared.
    [[nodiscard]] std::vector<std::uint32_t> telling_people() const;
    [[nodiscard]] std::set<Pair> pairs_within(double most, std::vector<std::uint32_t> people) const;
    /// How close people who are not the same come in this cohort. In a short region, many share both haplotypes.
    [[nodiscard]] double usual_nearest(const std::vector<std::uint32_t>& people) const;

    std::size_t people_;
    /// By bin and person.
    std::vector<std::uint32_t> least_;

    // Of the current file.
    const CohortFile* file_ = nullptr;
    std::string chrom_;
    /// Nothing unless it is an autosome.
    std::optional<std::uint64_t> chromosome_;
    /// By bin: a hash above this changes nobody's sketch, and how many were not above it.
    std::array<std::uint32_t, kBins> ceilings_{};
    std::array<std::uint32_t, kBins> taken_{};
};

}  // namespace bioeth::genomics
