#pragma once

#include "reading/column_choice.hpp"

namespace bioeth::genomics {

/// Where a sample sheet keeps phenotype terms, and whatever says that a person does not have them.
class PhenotypeColumns {
public:
    [[nodiscard]] static bool are_in(const reading::Header& header);
    /// Make it after the sheet's other columns are chosen.
    PhenotypeColumns(reading::ColumnChoice& choice, bool in_pedigree);

    /// The terms that the current row's person has. A cell that can be read in two ways is Errc::bad_input.
    [[nodiscard]] std::set<std::string> read(const reading::Table& table, reading::Findings& findings);
    /// Says, after the last row, which columns gave the terms.
    void mark_used(reading::ColumnChoice& choice) const;

private:
    enum class Asks { whether_present, whether_absent, status };
    /// A column that qualifies the terms: all of them, unless such columns are numbered as those of terms are.
    struct Qualifier {
        std::size_t column;
        Asks asks;
        std::string number;
    };
    struct TermColumn {
        std::size_t column;
        std::string number;
    };
    /// Columns that bear one name, but for a number.
    struct TermGroup {
        std::vector<TermColumn> columns;
        std::set<std::string> numbers;
        bool has_held_ids = false;
        bool was_read = false;
    };

    [[nodiscard]] static std::optional<Asks> question_of(std::string_view heading);
    [[nodiscard]] static bool confirms(const Qualifier& qualifier, const reading::Table& table);
    [[nodiscard]] bool lists_nothing(std::string_view cell) const;
    [[nodiscard]] TermGroup& group_to_read(const reading::Table& table);
    [[nodiscard]] bool may_deny_terms(const reading::Table& table, std::size_t column, const TermGroup& source) const;
    void look_for_denials(const reading::Table& table, const TermGroup& source, reading::Findings& findings);

    bool in_pedigree_;
    /// The most trusted first.
    std::vector<TermGroup> groups_;
    std::vector<Qualifier> qualifiers_;
    /// The other columns, until one is found to hold a word of denial.
    std::vector<std::size_t> watched_;
};

}  // namespace bioeth::genomics
