#include "genomics/dictionary/rsids.hpp"

#include "genomics/variants/notation.hpp"

namespace bioeth::genomics {
namespace {

/// Merged sites have a handful. Each is stored for each of a row's alleles.
constexpr std::size_t kMostRsidsOfRow = 16;

template <typename Parse>
Rsids numbers_in(std::string_view cell, Parse parse) {
    Rsids numbers;
    if (cell.empty() || cell == ".") return numbers;
    for (const auto word : words(cell, ";,| ")) {
        if (const auto number = parse(word).value_or(0); number > 0 && numbers.size() < kMostRsidsOfRow)
            numbers.push_back(number);
    }
    return numbers;
}

Rsids bare_rsids_in(std::string_view cell) {
    return numbers_in(cell, [](std::string_view word) { return parse_digits<std::uint32_t>(word); });
}

}  // namespace

Rsids rsids_in(std::string_view cell) {
    return numbers_in(cell, parse_rsid);
}

Rsids rsids_of(VariantFile& file) {
    auto numbers = rsids_in(file.ids());
    return numbers.empty() ? bare_rsids_in(file.info("RS").value_or("")) : numbers;
}

RsidColumn::RsidColumn(reading::ColumnChoice& choice)
    : column_{choice.header().find(
          {"rsdbsnp", "rsid", "rsids", "hmrsid", "dbsnp", "dbsnpid", "rs", "snp", "snpid", "id"})},
      has_bare_numbers_{choice.header().has({"rsdbsnp"})} {
    if (column_) choice.use(*column_);
}

Rsids RsidColumn::read(const reading::Table& table) const {
    // A name in another encoding is no rsID, and no fault either.
    const auto cell = column_ && *column_ < table.cells().size() ? table.cells()[*column_] : std::string_view{};
    return has_bare_numbers_ ? bare_rsids_in(cell) : rsids_in(cell);
}

}  // namespace bioeth::genomics
