#include "gateway/request/pasted_list.hpp"

#include "core/number.hpp"
#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/notation.hpp"

namespace bioeth::gateway {
namespace {

using Items = std::vector<std::string>;

using genomics::has_variant_form;

/// Quotes part cells too, since no cell that matters has one.
std::vector<std::string_view> pasted_cells(std::string_view line) {
    const auto first = line.find_first_of(",; \t");
    const auto separator = first == std::string_view::npos ? ' ' : line[first];
    return words(line, std::string{separator} + " \t\"");
}

/// CHROM, POS, perhaps an ID, REF and ALT, and any further columns. A number in the ID's place may be BED's end.
Items variants_in_row(std::string_view line) {
    const auto cells = pasted_cells(line);
    if (cells.size() < 4 || parse_digits(cells[2])) return {};
    const bool has_id = upper(cells[2]).find_first_not_of("ACGTN") != std::string::npos;
    const std::size_t ref = has_id ? 3 : 2;
    if (ref + 1 == cells.size()) return {};
    auto alts = words(cells[ref + 1], ",");
    // In a CSV, several are quoted together.
    const auto start = static_cast<std::size_t>(cells[ref + 1].data() - line.data());
    if (line[start - 1] == '"') alts = words(line.substr(start, line.find('"', start) - start), ", ");
    Items items;
    for (const auto alt : alts) items.push_back(fmt::format("{}:{}:{}>{}", cells[0], cells[1], cells[ref], alt));
    return std::ranges::any_of(items, has_variant_form) ? items : Items{};
}

Items variants_in_line(std::string_view line) {
    if (auto row = variants_in_row(line); !row.empty()) return row;
    // A contig's name may hold any separator, so only a chromosome shows that the line is one variant.
    if (const auto whole = genomics::try_parse_variant(line); whole && genomics::is_main_chromosome(whole->chrom))
        return {std::string{line}};
    Items items;
    for (const auto item : words(line, ",;\t\"")) {
        if (!trim(item).empty()) items.emplace_back(trim(item));
    }
    // Otherwise its commas may be a position's, and the last item only its tail.
    return !items.empty() && has_variant_form(items.front()) ? items : Items{std::string{line}};
}

bool is_heading_line(std::string_view line) {
    return std::ranges::any_of(pasted_cells(line), [](std::string_view cell) {
        const auto name = lower(cell);
        return is_one_of(name, {"bp", "a1", "id"}) ||
               std::ranges::any_of(std::array{"chrom", "#chr", "pos", "start", "ref", "alt", "variant", "hgvs", "spdi"},
                                   [&](const char* word) { return name.starts_with(word); });
    });
}

void check_headings(std::string_view line) {
    const auto text = lower(line);
    // PLINK's A1 and A2 do not say which is REF.
    const bool is_swapped = std::ranges::any_of(pasted_cells(text), [](auto cell) { return cell == "a1"; }) ||
                            (text.find("ref") != std::string::npos && text.find("alt") < text.find("ref"));
    if (is_swapped || text.find("start") != std::string::npos)
        fail(Errc::bad_input, "a table needs the columns chromosome, position from 1, REF and ALT, in that order");
}

}  // namespace

std::vector<std::string> split_pasted_list(std::string_view text) {
    auto lines = words(text, "\r\n");
    std::ranges::transform(lines, lines.begin(), trim);
    std::erase_if(lines, [](std::string_view line) { return line.empty() || line.starts_with("##"); });
    if (lines.size() > 1 && is_heading_line(lines[0]) &&
        std::ranges::none_of(variants_in_line(lines[0]), has_variant_form)) {
        check_headings(lines.front());
        lines.erase(lines.begin());
    }
    Items items;
    for (const auto line : lines) {
        if (!line.starts_with('#')) std::ranges::move(variants_in_line(line), std::back_inserter(items));
    }
    return items;
}

}  // namespace bioeth::gateway
