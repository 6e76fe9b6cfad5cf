#pragma once

#include <unordered_set>

#include "genomics/people/people.hpp"
#include "genomics/people/trait_columns.hpp"

namespace bioeth::genomics {

/// One row of a sample sheet or pedigree.
struct SheetRow {
    std::string name;
    std::string family;
    /// Empty if the sheet does not say whose the sample is.
    std::string person;
    Traits traits;
    /// Why its traits could not be read, with file and line.
    std::string fault;
    /// The heading of a column by which the person does not take part.
    std::string objection;
};

/// Joins the rows of each sample, and then those of each person. It keeps only what concerns the people of `cohort`,
/// or everything if that is empty.
class RowJoiner {
public:
    RowJoiner(const reading::Table& table, const SampleIndex& cohort, reading::Findings& findings)
        : table_{table}, cohort_{cohort}, findings_{findings} {}

    /// Learns who is in the cohort. A sheet that names people must show it every row before the first add().
    void note_person(const SheetRow& row);
    /// Takes the table's current row. Rows that disagree are Errc::bad_input, and so is a row's fault, unless it is
    /// about nobody in the cohort.
    void add(const SheetRow& row);
    /// Gives each sample the traits of all its person's rows.
    [[nodiscard]] People finish() &&;

private:
    void add_to_sample(const SheetRow& row);
    void add_to_person(const SheetRow& row, const std::string& identity, const std::string& objection);
    [[nodiscard]] std::string objection_in(const SheetRow& row) const;

    const reading::Table& table_;
    const SampleIndex& cohort_;
    reading::Findings& findings_;
    /// The id and the identity of each person with a sample in the cohort.
    std::unordered_set<std::string> in_cohort_;
    People samples_;
    /// By identity.
    People persons_;
    /// By sample, where it has one.
    std::unordered_map<std::string, std::string> families_;
};

}  // namespace bioeth::genomics
