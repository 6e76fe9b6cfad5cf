#pragma once

#include <array>
#include <set>

#include "genomics/variants/variant_file.hpp"
#include "reading/column_choice.hpp"

namespace bioeth::genomics {

/// Which variants of a source such as ClinVar or gnomAD go into a panel. Each must meet all that are set.
struct PanelCriteria {
    /// Any of significance_names(), with commas between them. Empty for all.
    std::string significance;
    /// ClinVar's review status, from 0 to 4.
    std::uint64_t min_stars = 0;
    /// Both are included.
    double min_frequency = 0;
    double max_frequency = 1;
    /// The INFO key or column of the frequency. Empty for AF.
    std::string frequency_field;
    /// Leaves out the rows that failed a VCF's FILTER, or any filter column of a table.
    bool pass_only = false;
};

[[nodiscard]] std::string significance_names();

/// Holds each row of a panel's files against the criteria. Every failure is Errc::bad_input.
class CriteriaCheck {
public:
    explicit CriteriaCheck(PanelCriteria criteria);

    /// For a file whose format has a FILTER.
    void expect_filters() { has_filters_ = true; }
    /// For a table, before its first row.
    void choose_columns(reading::ColumnChoice& choice);
    // Why the current row, or its ALT `number`, is left out, or nothing if it is not. Completes "3 rows ...".
    [[nodiscard]] std::optional<std::string_view> objection(VariantFile& file, std::uint32_t number);
    [[nodiscard]] std::optional<std::string_view> objection(const reading::Table& table, bool has_several_alts);
    /// Fails if no row of the file had what some criterion needs, since that is the wrong file or the wrong option.
    void end_file(const std::string& name);
    /// Fails if `pass_only` could apply to none of the files.
    void end_inputs() const;

private:
    enum Field { kSignificance, kReview, kFrequency, kFields };
    /// Empty where the row has none, or no criterion asks for it.
    using Values = std::array<std::string, kFields>;

    [[nodiscard]] std::optional<std::string_view> objection(const Values& values,
                                                            const std::function<std::string()>& where);
    [[nodiscard]] bool is_wanted_significance(std::string_view listed) const;

    PanelCriteria criteria_;
    std::set<std::string> significances_;
    std::array<bool, kFields> needed_{};
    std::array<bool, kFields> met_{};
    std::array<std::optional<std::size_t>, kFields> columns_;
    std::vector<std::size_t> filter_columns_;
    bool has_filters_ = false;
};

}  // namespace bioeth::genomics
