#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>

#include "genomics/people/cells.hpp"
#include "reading/column_choice.hpp"

namespace bioeth::genomics {

/// Where a counts table keeps the sex, age band and phenotype that each count is for.
class SelectionColumns {
public:
    SelectionColumns(reading::ColumnChoice& choice, const CellLayout& layout);
    SelectionColumns(const SelectionColumns&) = delete;
    SelectionColumns& operator=(const SelectionColumns&) = delete;

    /// Whether each of the layout's filters has a column.
    [[nodiscard]] bool cover_filters() const;
    /// The offset of the current row's selection. One that the layout does not offer is Errc::bad_input.
    [[nodiscard]] std::uint32_t read(const reading::Table& table);

private:
    using Spelling = std::array<std::string_view, 3>;
    // The usual hash and == call a library for each text, which costs more than its few letters do.
    struct Hash {
        [[nodiscard]] std::size_t operator()(const Spelling& spelling) const;
    };
    struct Same {
        [[nodiscard]] bool operator()(const Spelling& left, const Spelling& right) const;
    };

    [[nodiscard]] std::uint32_t parse(const reading::Table& table, Spelling spelling);
    void remember(Spelling spelling, std::uint32_t offset);

    const CellLayout& layout_;
    std::optional<std::size_t> sex_, age_, phenotype_;
    /// A table repeats the same few spellings for every marker, so each is parsed once.
    boost::unordered_flat_map<Spelling, std::uint32_t, Hash, Same> offsets_;
    /// The entry of `offsets_` that was found last. Without filters, every row has it.
    std::optional<std::pair<Spelling, std::uint32_t>> latest_;
    /// What the keys of `offsets_` point into.
    std::deque<std::string> texts_;
};

}  // namespace bioeth::genomics
