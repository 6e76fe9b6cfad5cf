#include "genomics/cohort/genotype_columns.hpp"

#include "core/text.hpp"

namespace bioeth::genomics {

GenotypeColumns::GenotypeColumns(const reading::Table& table, reading::ColumnChoice& choice)
    : homozygous_{choice.take({"homozygous", "homozygotes", "nhomalt"})},
      hemizygous_{choice.take({"hemizygous", "hemizygotes"})},
      allele_count_{choice.take({"allelecount", "ac"})},
      allele_number_{choice.take({"allelenumber", "an"})} {
    if (homozygous_ && hemizygous_ && allele_number_) return;
    fail(Errc::bad_input, "{} needs the columns homozygous, hemizygous and allele_number; count again with --genotypes",
         table.name());
}

std::array<std::uint64_t, kGenotypeNumbers> GenotypeColumns::read(const reading::Table& table, std::uint64_t carriers,
                                                                  std::uint64_t people) const {
    const auto number_in = [&](std::size_t column) {
        const auto number = parse_whole_number(table.cell(column));
        if (!number || *number > 2 * people) {
            table.fail_here(fmt::format("{} is not a whole number from 0 to twice the people that a hospital may have",
                                        printable(table.title(column))));
        }
        return *number;
    };
    const auto homozygous = number_in(*homozygous_);
    const auto hemizygous = number_in(*hemizygous_);
    const auto called = number_in(*allele_number_);
    if (homozygous + hemizygous > carriers)
        table.fail_here("more people are homozygous or hemizygous than are carriers");
    if (allele_count_ && number_in(*allele_count_) != carriers + homozygous)
        table.fail_here("the allele count is not carriers plus homozygous");
    if (carriers + homozygous > called) table.fail_here("the allele count is larger than the allele number");
    return {carriers, homozygous, hemizygous, called};
}

}  // namespace bioeth::genomics
