#pragma once

#include "genomics/people/cells.hpp"
#include "genomics/people/phenotype_columns.hpp"

namespace bioeth::genomics {

struct Traits {
    Sex sex = Sex::unknown;
    AgeBand age = AgeBand::unknown;
    std::set<std::string> terms;
};

/// Where a sample sheet keeps the traits that a layout filters by.
class TraitColumns {
public:
    [[nodiscard]] static bool are_in(const reading::Header& header);
    /// A filter without a column raises Finding::missing_trait.
    TraitColumns(const reading::Table& table, reading::ColumnChoice& choice, const CellLayout& layout,
                 reading::Findings& findings);

    /// Errc::bad_input if the current row shows that the whole sheet's numbers for sex are ambiguous.
    void check_coding(const reading::Table& table);
    /// The same, after the last row.
    void check_coding_of_all(const reading::Table& table) const;
    /// The current row's. A value that cannot be read is Errc::bad_input.
    [[nodiscard]] Traits read(const reading::Table& table, reading::Findings& findings);
    /// Adds the columns that the rows showed to be needed.
    void mark_used(reading::ColumnChoice& choice) const;

private:
    [[nodiscard]] std::string_view sex_cell(const reading::Table& table) const;
    [[nodiscard]] Sex read_sex(const reading::Table& table, reading::Findings& findings) const;
    [[nodiscard]] AgeBand read_age(const reading::Table& table) const;

    bool has_parents_;
    bool is_ped_file_;
    bool in_pedigree_;
    std::optional<std::size_t> sex_, sex_label_, age_, age_unit_;
    /// What the heading of the age gives as its unit.
    std::string_view unit_;
    std::optional<PhenotypeColumns> phenotypes_;
    std::set<std::uint64_t> sex_codes_;
};

/// As a sheet or a pedigree writes it, where 1 is male and 2 female. Nothing for any other text.
[[nodiscard]] std::optional<Sex> sex_in_cell(std::string_view cell);
/// Such as "XXY" or "45,X/46,XX".
[[nodiscard]] bool is_karyotype(std::string_view cell);
/// The fate of a PED file's row with any other code for sex.
inline constexpr std::string_view kOtherPedigreeSex = "of unknown sex: the pedigree's code is neither 1 nor 2";

void report_lack(const reading::Table& table, std::string_view trait, reading::Findings& findings);

}  // namespace bioeth::genomics
