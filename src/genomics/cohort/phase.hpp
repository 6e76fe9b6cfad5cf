#pragma once

#include "genomics/variants/variant_file.hpp"

namespace bioeth::genomics {

/// Which of a person's chromosomes have one allele of a row.
struct Phase {
    static constexpr std::uint32_t kAll = 0xffffffff;

    /// A bit for each chromosome, or kAll if the call has no other allele.
    std::uint32_t chromosomes = 0;
    /// One sample's calls with the same set number their chromosomes alike. Nothing if the phase is not known.
    std::optional<std::string> set;
    /// How many alleles the call has.
    std::size_t ploidy = 0;
};

/// For each of `columns`, which have allele `number` of the current record. Callers give phase in GT with PS or PSL, in
/// PGT with PID, or in HP.
[[nodiscard]] std::vector<Phase> phases_of(VariantFile& file, std::uint32_t number,
                                           std::span<const std::uint32_t> columns);

}  // namespace bioeth::genomics
