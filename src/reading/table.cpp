#include "reading/table.hpp"

#include "core/text.hpp"
#include "reading/limits.hpp"

namespace bioeth::reading {
namespace {

/// How far down the header may be.
constexpr std::size_t kLinesAhead = 200;
constexpr int kMaxLinesInRow = 100;
constexpr std::size_t kMaxHeaderSize = limits::kMebibyte;

bool is_comment(const std::vector<std::string_view>& cells) {
    return cells[0] == "#" || cells[0].starts_with("# ") || cells[0].starts_with("##");
}

bool is_number(const std::string& cell) {
    return parse_digits(cell).has_value();
}

/// For a table without a header: the separator that most lines have.
char commonest_separator(const SheetLines& lines) {
    const auto is_data = [](const NumberedLine& line) { return !line.text.starts_with('#'); };
    for (const char separator : {'\t', ';', ','}) {
        const auto with = std::ranges::count_if(lines, [&](const NumberedLine& line) {
            return is_data(line) && line.text.find(separator) != std::string::npos;
        });
        if (2 * with > std::ranges::count_if(lines, is_data)) return separator;
    }
    return '\t';
}

/// A row whose quoted cells hold line ends.
struct WrappedRow {
    std::string text;
    /// The index of its last line.
    std::size_t last;
};

/// Joins lines from `first` on, until their quotes pair up.
WrappedRow wrapped_row(const SheetLines& lines, std::size_t first) {
    WrappedRow row{lines[first].text, first};
    auto quotes = std::ranges::count(row.text, '"');
    while (quotes % 2 == 1 && row.last + 1 < lines.size() &&
           row.text.size() + lines[row.last + 1].text.size() <= kMaxHeaderSize) {
        const auto& more = lines[++row.last].text;
        quotes += std::ranges::count(more, '"');
        row.text.append(1, '\n').append(more);
    }
    return row;
}

}  // namespace

Header::Header(const std::vector<std::string>& cells, bool spaced) : spaced_{spaced} {
    for (const auto& cell : cells) keywords_.push_back(keyword(cell));
}

std::optional<std::size_t> Header::find(ColumnNames names) const {
    for (const auto name : names) {
        if (const auto found = std::ranges::find(keywords_, name); found != keywords_.end()) {
            return found - keywords_.begin();
        }
    }
    return std::nullopt;
}

Table Table::open(InputFile file, const HeaderTest& is_header, std::uint64_t largest_file) {
    const auto name = file.name();
    if (file.format() != InputFile::Format::workbook) {
        return {name, {}, LineReader{std::move(file), limits::kTableRow, largest_file}, is_header};
    }
    std::vector<Table> sheets;
    for (auto& lines : read_workbook(file.read_bytes(limits::kWorkbook), name)) {
        sheets.push_back({name, std::move(lines), std::nullopt, is_header});
    }
    if (std::ranges::any_of(sheets, &Table::has_header)) std::erase_if(sheets, std::not_fn(&Table::has_header));
    if (sheets.size() != 1) {
        fail(Errc::bad_input, "{} has {} sheets that could be meant; save the right one alone", name, sheets.size());
    }
    return std::move(sheets.front());
}

Table::Table(std::string name, SheetLines ahead, std::optional<LineReader> rest, const HeaderTest& is_header)
    : name_{std::move(name)}, ahead_{std::move(ahead)}, rest_{std::move(rest)} {
    if (!rest_) {
        for (auto& line : ahead_) may_have_other_bytes_ |= !normalise_text(line.text);
        if (!find_header(is_header, "\t")) copy_top_comments();
        return;
    }
    read_ahead();
    if (!ahead_.empty() && ahead_[0].text.size() == 5 && lower(ahead_[0].text).starts_with("sep=")) ahead_.pop_front();
    // Spaces come last, or a title such as "Sample sex and age" would pass for the header.
    if (find_header(is_header, "\t,;|") || find_header(is_header, " ")) return;
    separator_ = commonest_separator(ahead_);
    copy_top_comments();
}

void Table::copy_top_comments() {
    for (const auto& line : ahead_) {
        if (!line.text.starts_with('#') && !line.text.starts_with("\"#")) break;
        preamble_.push_back(line);
    }
}

void Table::read_ahead() {
    for (std::size_t size = 0; ahead_.size() < kLinesAhead && size < limits::kTableRow;) {
        const auto line = rest_->next();
        if (!line) break;
        if (trim(*line).empty()) continue;
        ahead_.push_back({rest_->number(), std::string{*line}});
        may_have_other_bytes_ |= !normalise_text(ahead_.back().text);
        size += line->size();
    }
}

bool Table::find_header(const HeaderTest& is_header, std::string_view separators) {
    Row row;
    const auto matches_next_line = [&](std::size_t index) {
        Row below;
        return index + 1 == ahead_.size() || (below.split(ahead_[index + 1].text, ' ') == Quoting::sound &&
                                              below.cells().size() == row.cells().size());
    };
    for (std::size_t index = 0; index < std::min(ahead_.size(), kLinesAhead); ++index) {
        if (ahead_[index].text.size() > kMaxHeaderSize) continue;
        const auto wrapped = wrapped_row(ahead_, index);
        auto header_end = index;
        for (const char separator : separators) {
            auto quoting = row.split(ahead_[index].text, separator);
            const auto last = quoting == Quoting::unclosed ? wrapped.last : index;
            if (last != index) quoting = row.split(wrapped.text, separator);
            if (quoting != Quoting::sound) continue;
            const auto cells = row.copied_cells();
            if (cells.size() <= header_cells_.size() || !is_header(Header{cells, separator == ' '})) continue;
            // A row of data, split at its spaces, may hold a word that names a column.
            if (separator == ' ' && (!matches_next_line(last) || std::ranges::any_of(cells, is_number))) continue;
            header_cells_ = cells;
            separator_ = separator;
            header_end = last;
        }
        if (header_cells_.empty()) continue;
        header_ = Header{header_cells_};
        take_preamble(index);
        line_ = ahead_.front().number;
        for (auto line = index; line < header_end; ++line) ahead_.pop_front();
        // Columns without a name, at the header's end, may hold notes.
        const auto& text = ahead_.front().text;
        const auto unnamed = separator_ == ' ' ? 0 : text.size() - 1 - text.find_last_not_of(separator_);
        width_ = header_cells_.size() + unnamed;
        ahead_.pop_front();
        return true;
    }
    return false;
}

void Table::take_preamble(std::size_t lines) {
    for (Row row; lines > 0; --lines, ahead_.pop_front()) {
        preamble_.push_back(ahead_.front());
        // A spreadsheet may have quoted the line, padded it, or split it at its commas.
        if (row.split(ahead_.front().text, separator_) != Quoting::sound) continue;
        const auto text = join(row.copied_cells(), separator_ == ' ' ? " " : ",");
        const auto mark = text.find_first_of("=:");
        if (text.starts_with('#') && mark != std::string::npos) {
            stated_[keyword(text.substr(0, mark))] = trim(std::string_view{text}.substr(mark + 1));
        }
    }
}

std::optional<std::size_t> Table::column(ColumnNames names) const {
    const auto found = header_.find(names);
    if (found && std::ranges::count(header_.keywords(), header_.keywords()[*found]) > 1) {
        fail(Errc::bad_input, "{} has two columns named '{}'; keep one", name_, printable(header_cells_[*found]));
    }
    return found;
}

std::optional<std::string> Table::stated(std::string_view key) const {
    const auto found = stated_.find(key);
    return found == stated_.end() ? std::nullopt : std::optional{found->second};
}

std::optional<std::string_view> Table::take_line() {
    if (!ahead_.empty()) {
        taken_ = std::move(ahead_.front());
        ahead_.pop_front();
        return taken_.text;
    }
    if (held_) {
        const auto held = held_->next();
        if (held) taken_.number = held_->number();
        return held;
    }
    const auto text = rest_ ? rest_->next() : std::nullopt;
    if (!text) return std::nullopt;
    taken_.number = rest_->number();
    if (is_ascii(*text)) return *text;
    may_have_other_bytes_ |= !normalise_text(taken_.text = *text);
    return taken_.text;
}

bool Table::read_row() {
    const auto first = take_line();
    if (!first) return false;
    line_ = taken_.number;
    auto quoting = row_.split(*first, separator_);
    if (quoting == Quoting::sound) return true;
    // A quoted cell may hold line ends.
    std::string text{*first};
    for (int lines = 1; quoting == Quoting::unclosed && lines < kMaxLinesInRow && text.size() <= limits::kTableRow;
         ++lines) {
        const auto more = take_line();
        if (!more) break;
        quoting = row_.split(text.append(1, '\n').append(*more), separator_);
    }
    if (quoting != Quoting::sound) fail_here("a quoted cell is not closed, or has text after its closing quote");
    return true;
}

bool Table::next() {
    while (read_row()) {
        // Joining files repeats the header.
        if (cells().empty() || is_comment(cells()) || std::ranges::equal(cells(), header_cells_)) continue;
        // In text, a cell too many means that some cell was split. A workbook's cells cannot be.
        if (rest_ && has_header() && cells().size() > width_) {
            fail_here(
                fmt::format("the row has {} cells, but the header has {}; quote any cell that holds the separator",
                            cells().size(), width_));
        }
        return true;
    }
    return false;
}

void Table::rewind() {
    if (held_) return held_->rewind();
    HeldLines lines;
    while (const auto text = take_line()) {
        if (!text->empty()) lines.add(taken_.number, *text);
        if (lines.size() > limits::kSheetLines) {
            fail(Errc::bad_input, "{} exceeds the limit of {} lines", name_, limits::kSheetLines);
        }
    }
    held_ = std::move(lines);
}

std::string Table::joined(std::string_view separator) const {
    return join(row_.copied_cells(), separator);
}

void Table::fail_here(std::string_view cause) const {
    fail(Errc::bad_input, "{}: {}", where(), cause);
}

}  // namespace bioeth::reading
