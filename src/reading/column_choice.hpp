#pragma once

#include <set>

#include "reading/findings.hpp"
#include "reading/table.hpp"

namespace bioeth::reading {

/// Picks a table's columns, and keeps track, so that the user can be told what was read and what was not.
class ColumnChoice {
public:
    explicit ColumnChoice(const Table& table) : ColumnChoice{table, table.header()} {}
    /// Looks the columns up in `header`, which is the table's under other names.
    ColumnChoice(const Table& table, Header header) : table_{table}, header_{std::move(header)} {}

    [[nodiscard]] const Header& header() const { return header_; }
    /// The column with the most trusted of `names`. Any other that fits draws a warning, and two of the same name are
    /// Errc::bad_input.
    [[nodiscard]] std::optional<std::size_t> take(ColumnNames names);
    void use(std::size_t column) { used_.insert(column); }
    /// Records that `rival` might have been meant in place of `chosen`.
    void pass_over(std::size_t rival, std::size_t chosen) { rivals_.emplace(rival, chosen); }
    [[nodiscard]] std::vector<std::size_t> unused() const;

    void report(Findings& findings) const;

private:
    const Table& table_;
    Header header_;
    std::set<std::size_t> used_;
    std::map<std::size_t, std::size_t> rivals_;
};

}  // namespace bioeth::reading
