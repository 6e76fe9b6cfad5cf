#pragma once

#include "genomics/people/cells.hpp"
#include "reading/column_choice.hpp"

namespace bioeth::genomics {

/// Where a counts table keeps the numbers that --genotypes adds. Every failure is Errc::bad_input.
class GenotypeColumns {
public:
    GenotypeColumns(const reading::Table& table, reading::ColumnChoice& choice);

    /// The current row's, by GenotypeNumber. They must agree with one another, and fit so many people.
    [[nodiscard]] std::array<std::uint64_t, kGenotypeNumbers> read(const reading::Table& table, std::uint64_t carriers,
                                                                   std::uint64_t people) const;

private:
    std::optional<std::size_t> homozygous_, hemizygous_, allele_count_, allele_number_;
};

}  // namespace bioeth::genomics
