#pragma once

#include "genomics/variants/variant_file.hpp"
#include "reading/column_choice.hpp"

// Where a panel's sources keep their rsIDs. Each is given as its number.

namespace bioeth::genomics {

using Rsids = std::vector<std::uint32_t>;

/// Of a cell that may list several, and other names.
[[nodiscard]] Rsids rsids_in(std::string_view cell);

/// Of the current record: in ID, or else in the INFO field RS, where ClinVar has them.
[[nodiscard]] Rsids rsids_of(VariantFile& file);

/// A table's column of them, if it has one.
class RsidColumn {
public:
    explicit RsidColumn(reading::ColumnChoice& choice);

    [[nodiscard]] Rsids read(const reading::Table& table) const;

private:
    std::optional<std::size_t> column_;
    /// ClinVar leaves out the "rs".
    bool has_bare_numbers_;
};

}  // namespace bioeth::genomics
