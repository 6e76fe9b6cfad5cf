#pragma once

#include <functional>
#include <map>

#include "reading/held_lines.hpp"
#include "reading/line_reader.hpp"
#include "reading/row.hpp"
#include "reading/workbook.hpp"

namespace bioeth::reading {

/// The names that a column goes by, as keyword() spells them, the most trusted first.
using ColumnNames = std::initializer_list<std::string_view>;

/// A row that may be a table's header.
class Header {
public:
    explicit Header(const std::vector<std::string>& cells = {}, bool spaced = false);

    [[nodiscard]] std::optional<std::size_t> find(ColumnNames names) const;
    [[nodiscard]] bool has(ColumnNames names) const { return find(names).has_value(); }
    [[nodiscard]] const std::vector<std::string>& keywords() const { return keywords_; }
    /// Whether spaces alone part the cells, so that the row may as well be a title.
    [[nodiscard]] bool is_spaced() const { return spaced_; }

private:
    std::vector<std::string> keywords_;
    bool spaced_;
};

/// Rows of cells from CSV, TSV, aligned text or .xlsx, as people save them: with any usual
/// separator, quotes, a title above the header, empty rows and comments. Every failure is Errc::bad_input.
class Table {
public:
    using HeaderTest = std::function<bool(const Header&)>;

    /// The header is the first row near the top that passes `is_header`. Without one, every row is data.
    [[nodiscard]] static Table open(InputFile file, const HeaderTest& is_header, std::uint64_t largest_file);

    [[nodiscard]] bool has_header() const { return !header_.keywords().empty(); }
    [[nodiscard]] const Header& header() const { return header_; }
    /// As Header::find(), but fails when two columns bear the name.
    [[nodiscard]] std::optional<std::size_t> column(ColumnNames names) const;
    /// A column's heading as the file spells it.
    [[nodiscard]] const std::string& title(std::size_t column) const { return header_cells_.at(column); }
    /// The lines above the header. Without a header, the comments at the top, which next() may give again.
    [[nodiscard]] const SheetLines& preamble() const { return preamble_; }
    /// The value of a line "#key=value" or "# key: value" above the header, by the key's keyword().
    [[nodiscard]] std::optional<std::string> stated(std::string_view key) const;

    /// Moves to the next row that has content. False after the last.
    [[nodiscard]] bool next();
    /// Moves to before the first row. The first call must come before next(), and takes the lines into memory, up to
    /// limits::kSheetLines of them.
    void rewind();
    /// As Row::cells(). Valid until the next row.
    [[nodiscard]] const std::vector<std::string_view>& cells() const { return row_.cells(); }
    /// Empty for a column that the table or the row lacks. As used().
    [[nodiscard]] std::string_view cell(std::optional<std::size_t> column) const {
        return column && *column < cells().size() ? used(cells()[*column]) : std::string_view{};
    }
    /// A part of the row whose text matters, and so must be UTF-8. Elsewhere any bytes may stand.
    [[nodiscard]] std::string_view used(std::string_view text) const {
        if (may_have_other_bytes_ && !is_utf8(text)) fail_here(fmt::format("a cell that is used {}", kNotUtf8));
        return text;
    }
    /// The row's cells as one text.
    [[nodiscard]] std::string joined(std::string_view separator) const;

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] std::uint64_t line() const { return line_; }
    /// "file:line" of the current row.
    [[nodiscard]] std::string where() const { return name_ + ':' + std::to_string(line_); }
    [[noreturn]] void fail_here(std::string_view cause) const;

private:
    Table(std::string name, SheetLines ahead, std::optional<LineReader> rest, const HeaderTest& is_header);

    void read_ahead();
    [[nodiscard]] bool find_header(const HeaderTest& is_header, std::string_view separators);
    void take_preamble(std::size_t lines);
    void copy_top_comments();
    /// The next line, normalised. Valid until the next call.
    [[nodiscard]] std::optional<std::string_view> take_line();
    [[nodiscard]] bool read_row();

    std::string name_;
    SheetLines ahead_;
    std::optional<LineReader> rest_;
    std::optional<HeldLines> held_;
    char separator_ = '\t';
    Header header_;
    std::vector<std::string> header_cells_;
    std::size_t width_ = 0;
    SheetLines preamble_;
    std::map<std::string, std::string, std::less<>> stated_;
    /// The line last taken. Its text is here only if `rest_` does not hold it.
    NumberedLine taken_{};
    Row row_;
    /// Spares the check of each cell in a file that is all UTF-8.
    bool may_have_other_bytes_ = false;
    std::uint64_t line_ = 0;
};

}  // namespace bioeth::reading
