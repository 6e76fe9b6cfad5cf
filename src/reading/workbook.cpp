#include "reading/workbook.hpp"

#include <zip.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <map>
#include <pugixml.hpp>

#include "core/error.hpp"
#include "core/owned.hpp"
#include "core/text.hpp"
#include "reading/limits.hpp"

namespace bioeth::reading {
namespace {

constexpr std::size_t kMaxColumns = 16384;

/// Some programs put a namespace prefix on every name.
std::string_view local_name(std::string_view name) {
    return name.substr(name.find(':') + 1);
}

std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name) {
    std::vector<pugi::xml_node> found;
    for (const auto node : parent.children()) {
        if (local_name(node.name()) == name) found.push_back(node);
    }
    return found;
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
    return parent.find_child([name](pugi::xml_node node) { return local_name(node.name()) == name; });
}

/// A string's text, whole or in runs of different fonts.
std::string text_of_string(pugi::xml_node string) {
    std::string text = child(string, "t").text().get();
    for (const auto run : children(string, "r")) text += child(run, "t").text().get();
    // Excel escapes the return of a line break, which would else become letters of a heading.
    constexpr std::string_view kReturn = "_x000D_";
    for (auto at = text.find(kReturn); at != std::string::npos; at = text.find(kReturn, at)) {
        text.replace(at, kReturn.size(), kReturn.size(), ' ');
    }
    return text;
}

/// The zero-based column of a reference such as "AB12".
std::size_t column_of(std::string_view reference) {
    std::size_t column = 0;
    for (const char letter : upper(reference.substr(0, 4))) {
        if (is_letter(letter)) column = column * 26 + static_cast<std::size_t>(letter - 'A' + 1);
    }
    return column - 1;
}

enum class XmlTag { opening, closing };

/// Where the next tag of that name starts, or the size of `xml`.
std::size_t find_tag(std::string_view xml, XmlTag kind, std::string_view name, std::size_t from = 0) {
    for (auto at = xml.find('<', from); at < xml.size(); at = xml.find('<', at)) {
        auto tag = xml.substr(++at);
        if (tag.starts_with("!--") || tag.starts_with("![CDATA[")) {
            at = xml.find(tag[1] == '-' ? "-->" : "]]>", at);
        } else if (tag.starts_with('/') == (kind == XmlTag::closing)) {
            if (kind == XmlTag::closing) tag.remove_prefix(1);
            if (local_name(tag.substr(0, tag.find_first_of(" \t\r\n/<>"))) == name) return at - 1;
        }
    }
    return xml.size();
}

class Workbook {
public:
    Workbook(const std::string& bytes, std::string name) : name_{std::move(name)} {
        auto* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
        if (source != nullptr) archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
        if (!archive_) {
            zip_source_free(source);
            fail_damaged();
        }
    }

    std::vector<SheetLines> read() {
        std::map<std::string, std::string> parts;
        const auto links = load("xl/_rels/workbook.xml.rels");
        for (const auto link : children(links.document_element(), "Relationship")) {
            const std::string target = link.attribute("Target").value();
            const auto part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
            const std::string_view type = link.attribute("Type").value();
            if (type.ends_with("/sharedStrings")) read_strings(part);
            if (type.ends_with("/styles")) read_styles(load(part));
            parts[link.attribute("Id").value()] = part;
        }
        std::vector<SheetLines> sheets;
        const auto book = load("xl/workbook.xml");
        for (const auto sheet : children(child(book.document_element(), "sheets"), "sheet")) {
            if (!is_one_of(sheet.attribute("state").value(), {"", "visible"})) continue;
            const auto id =
                sheet.find_attribute([](pugi::xml_attribute each) { return local_name(each.name()) == "id"; });
            if (auto lines = read_sheet(parts[id.value()]); !lines.empty()) sheets.push_back(std::move(lines));
        }
        return sheets;
    }

private:
    [[noreturn]] void fail_damaged() const {
        fail(Errc::bad_input, "{} is a zip archive, but not a whole .xlsx workbook; save it as .xlsx or CSV", name_);
    }

    /// One limit covers parts and cells, since a short cell can repeat a long shared string.
    void spend(std::uint64_t bytes) {
        if (bytes > budget_) {
            fail(Errc::bad_input, "{} unpacks to more than the limit of {} MiB; save it as CSV", name_,
                 limits::kWorkbook / limits::kMebibyte);
        }
        budget_ -= bytes;
    }

    std::string unpack(const std::string& part) {
        zip_stat_t status;
        if (zip_stat(archive_.get(), part.c_str(), 0, &status) != 0) fail_damaged();
        spend(status.size);
        const Owned<zip_file_t, zip_fclose> file{zip_fopen(archive_.get(), part.c_str(), 0)};
        std::string xml(status.size, '\0');
        char spare = 0;
        // The read past the end makes libzip verify the checksum.
        if (!file || zip_fread(file.get(), xml.data(), xml.size()) != static_cast<zip_int64_t>(xml.size()) ||
            zip_fread(file.get(), &spare, 1) != 0) {
            fail_damaged();
        }
        return xml;
    }

    [[nodiscard]] pugi::xml_document parse(std::string_view xml) const {
        const auto values = std::ranges::count_if(xml, [](char letter) { return letter == '<' || letter == '='; });
        if (std::cmp_greater(values, limits::kTreeValues)) {
            fail(Errc::bad_input, "a row or part of {} exceeds the limit of {} values; save it as CSV", name_,
                 limits::kTreeValues);
        }
        pugi::xml_document document;
        if (!document.load_buffer(xml.data(), xml.size(), pugi::parse_default | pugi::parse_ws_pcdata_single)) {
            fail_damaged();
        }
        return document;
    }

    pugi::xml_document load(const std::string& part) { return parse(unpack(part)); }

    /// Parses one child at a time, since the tree of a whole sheet takes ten times the room of its text.
    void for_each_child(const std::string& part, std::string_view parent, std::string_view name,
                        const std::function<void(pugi::xml_node)>& visit) {
        const auto xml = unpack(part);
        const auto end = find_tag(xml, XmlTag::closing, parent);
        const auto body = std::string_view{xml}.substr(0, end);
        auto start = end == xml.size() ? end : find_tag(body, XmlTag::opening, name);
        // What surrounds the children shows whether the part is whole.
        std::ignore = parse(xml.substr(0, start) + xml.substr(end));
        while (start < end) {
            const auto next = find_tag(body, XmlTag::opening, name, start + 1);
            visit(parse(body.substr(start, next - start)).document_element());
            start = next;
        }
    }

    void read_strings(const std::string& part) {
        for_each_child(part, "sst", "si", [this](pugi::xml_node string) {
            strings_ += text_of_string(string);
            string_starts_.push_back(static_cast<std::uint32_t>(strings_.size()));
        });
    }

    void read_styles(const pugi::xml_document& document) {
        std::map<std::string, std::size_t> widths;
        for (const auto format : children(child(document.document_element(), "numFmts"), "numFmt")) {
            const std::string_view code = format.attribute("formatCode").value();
            if (code.find_first_not_of('0') == std::string_view::npos) {
                widths[format.attribute("numFmtId").value()] = code.size();
            }
        }
        for (const auto style : children(child(document.document_element(), "cellXfs"), "xf")) {
            zero_filled_widths_.push_back(widths[style.attribute("numFmtId").value()]);
        }
    }

    /// A number as the sheet shows it: the sample 02003 may be stored as 2003 with the format 00000.
    std::string number_in(pugi::xml_node cell, std::string stored) const {
        double number = 0;
        const auto* const last = stored.data() + stored.size();
        if (stored.empty() || std::from_chars(stored.data(), last, number).ptr != last) return stored;
        if (number < 0 || !(number < 1e15) || number != static_cast<double>(static_cast<std::uint64_t>(number))) {
            return stored;
        }
        const auto style = cell.attribute("s").as_uint();
        const auto width = style < zero_filled_widths_.size() ? zero_filled_widths_[style] : 0;
        const auto digits = std::to_string(static_cast<std::uint64_t>(number));
        return std::string(std::max(width, digits.size()) - digits.size(), '0') + digits;
    }

    std::string value_of(pugi::xml_node cell) const {
        const std::string_view type = cell.attribute("t").value();
        if (type == "inlineStr") return text_of_string(child(cell, "is"));
        std::string stored = child(cell, "v").text().get();
        if (stored.empty() && child(cell, "f") && type != "str") {
            fail(Errc::bad_input, "{}: the formula in cell {} has no stored value; open the file and save it again",
                 name_, printable(cell.attribute("r").value()));
        }
        if (type == "b") return stored == "1" ? "TRUE" : "FALSE";
        if (type != "s") return is_one_of(type, {"", "n"}) ? number_in(cell, std::move(stored)) : stored;
        const auto index = parse_digits(stored);
        if (!index || *index >= string_starts_.size() - 1) fail_damaged();
        return strings_.substr(string_starts_[*index], string_starts_[*index + 1] - string_starts_[*index]);
    }

    std::string read_row(pugi::xml_node row) {
        std::string line;
        std::size_t tabs = 0;
        std::size_t next = 0;
        for (const auto cell : children(row, "c")) {
            const auto column = cell.attribute("r").empty() ? next : column_of(cell.attribute("r").value());
            if (column < next || column >= kMaxColumns) fail_damaged();
            next = column + 1;
            const auto value = value_of(cell);
            if (value.empty()) continue;
            spend(column - tabs + value.size());
            line.append(column - std::exchange(tabs, column), '\t') += '"';
            for (const char letter : value) line.append(letter == '"' ? 2 : 1, letter);
            line += '"';
        }
        return line;
    }

    SheetLines read_sheet(const std::string& part) {
        SheetLines lines;
        std::uint64_t number = 0;
        for_each_child(part, "sheetData", "row", [&](pugi::xml_node row) {
            number = row.attribute("r").as_ullong(number + 1);
            if (auto line = read_row(row); !line.empty()) lines.push_back({number, std::move(line)});
        });
        return lines;
    }

    std::string name_;
    Owned<zip_t, zip_discard> archive_;
    std::uint64_t budget_ = limits::kWorkbook;
    /// The shared strings run together, and where each starts, with the end of the last.
    std::string strings_;
    std::deque<std::uint32_t> string_starts_{0};
    /// By style: the number of digits that it pads a number to, or 0.
    std::vector<std::size_t> zero_filled_widths_;
};

}  // namespace

std::vector<SheetLines> read_workbook(const std::string& bytes, const std::string& name) {
    return Workbook{bytes, name}.read();
}

}  // namespace bioeth::reading
