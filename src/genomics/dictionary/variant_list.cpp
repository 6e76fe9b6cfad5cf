#include "genomics/dictionary/variant_list.hpp"

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/stated_build.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::string_view kSeparators = " \t,;|\"";
constexpr std::string_view kTwoVariants =
    "the row has two variants; give one a line, or head the right column 'variant'";

bool is_chromosome(std::string_view name) {
    const auto chrom = canonical_chromosome(name);
    return chrom && !chromosome_less("MT", *chrom);
}

bool is_allele(std::string_view word) {
    return word == "-" || word.find_first_not_of("ACGT") == std::string_view::npos;
}

/// As in c.68_69del or NC_000001.11:g.100A>G.
bool is_hgvs(std::string_view word) {
    const auto change = word.substr(word.rfind(':') + 1);
    return change.size() > 4 && is_one_of(change.substr(0, 2), {"c.", "g.", "m.", "n.", "p."}) &&
           std::ranges::any_of(change, is_digit);
}

/// Tells a variant with a mistake in it, or in a form that is not read, from a title.
bool looks_like_a_variant(std::string_view line) {
    const auto parts = words(line, ":-_ \t,;|\"");
    if (parts.size() >= 2 && is_chromosome(parts[0]) && is_digit(parts[1].front())) return true;
    if (std::ranges::any_of(words(line, kSeparators), is_hgvs)) return true;
    // A number and then two alleles.
    const auto cells = words(line, " \t,;|\":_/>");
    for (std::size_t i = 0; i + 2 < cells.size(); ++i) {
        if (is_digit(cells[i].back()) && is_allele(cells[i + 1]) && is_allele(cells[i + 2])) return true;
    }
    return trim(line).starts_with("NC_0");
}

bool is_column_word(std::string_view word) {
    const auto key = keyword(word);
    return std::ranges::any_of(std::array{"chr", "contig", "seq", "pos", "start", "begin", "end", "stop", "coord",
                                          "ref", "alt", "allele", "bp", "a1", "a2"},
                               [&key](const char* stem) { return key.starts_with(stem) || key.ends_with(stem); });
}

/// Whether it names just the columns that a list has anyway, as the comment "# chrom pos ref alt" does.
bool names_usual_columns(std::vector<std::string_view> names) {
    std::erase_if(names, [](std::string_view name) { return is_one_of(keyword(name), {"", "id"}); });
    return names.size() >= 4 && is_one_of(keyword(names[1]), {"pos", "position"}) &&
           keyword(names[2]).starts_with("ref") &&
           VariantColumns::have_parts_in(reading::Header{{names.begin(), names.begin() + 4}});
}

/// Of a header that is not understood.
bool looks_like_a_header(std::string_view line) {
    const auto all_words = words(line, kSeparators);
    if (names_usual_columns(all_words)) return false;
    const auto column_words = static_cast<std::size_t>(std::ranges::count_if(all_words, is_column_word));
    const auto cells = words(line, "\t,;|");
    const auto has_letter = [](std::string_view cell) { return std::ranges::any_of(cell, is_letter); };
    const auto is_name = [](std::string_view cell) { return words(cell).size() <= 3; };
    return (cells.size() >= 4 && std::ranges::all_of(cells, has_letter) && std::ranges::all_of(cells, is_name)) ||
           (column_words >= 3 && 3 * column_words >= all_words.size());
}

std::string spaced(std::string text) {
    std::ranges::replace(text, '\t', ' ');
    return text;
}

}  // namespace

void require_only_titles_above(const reading::Table& table) {
    for (const auto& [number, text] : table.preamble()) {
        if (words(text, "\"").empty() || words(text, "\"").front().starts_with('#') || !looks_like_a_variant(text))
            continue;
        fail(Errc::bad_input, "{}:{}: this looks like a variant, but stands above the header; start a comment with '#'",
             table.name(), number);
    }
}

VariantList::VariantList(const reading::Table& table, const Naming& naming, reading::Findings& findings)
    : table_{table}, naming_{naming}, findings_{findings} {
    check_build_of_preamble(table, naming_.build, findings);
    for (const auto& [number, text] : table.preamble()) require_one_based(text, table.name(), number);
    // Comments may be sentences about positions and alleles, so only the last can be the header.
    if (!table.preamble().empty() && looks_like_a_header(table.preamble().back().text))
        header_ = table.preamble().back();
}

std::optional<Variant> VariantList::variant_in_one_cell() const {
    std::optional<Variant> found;
    for (const auto cell : table_.cells()) {
        auto variant = try_parse_variant(cell);
        if (variant && found && variant != found) table_.fail_here(kTwoVariants);
        if (variant) found = std::move(variant);
    }
    if (found || table_.cells().size() > 1) return found;
    // A score file for plink2 may have spaces after its ids.
    const auto parts = words(table_.cells().front());
    const auto is_variant = [](std::string_view part) { return try_parse_variant(part).has_value(); };
    const bool is_id_first = parts.size() == 3 && std::ranges::count_if(parts, is_variant) == 1 && is_allele(parts[1]);
    return is_id_first ? try_parse_variant(parts[0]) : std::nullopt;
}

std::optional<Notated> VariantList::notated_in_one_cell() const {
    const NotationReader notation{naming_, table_.where()};
    std::optional<Notated> found;
    for (const auto cell : table_.cells()) {
        auto notated = notation.read(cell);
        if (!notated) continue;
        const bool has_variant = found && found->variant;
        if (has_variant && notated->variant && notated->variant != found->variant) table_.fail_here(kTwoVariants);
        if (!has_variant) found = std::move(notated);
    }
    return found;
}

std::optional<Variant> VariantList::variant_in_columns(std::string_view& skipped) const {
    const auto line = table_.joined(" ");
    const auto parts = words(line);
    if (parts.size() < 4) return try_parse_variant(table_.joined(","));
    const auto by_accession =
        parts[0].starts_with("NC_") ? NotationReader{naming_, table_.where()}.chromosome(parts[0]) : std::nullopt;
    const auto contig = by_accession.value_or(std::string{parts[0]});
    const auto parse = [&parts, &contig](std::size_t ref) {
        return try_parse_variant(fmt::format("{}:{}:{}:{}", contig, parts[1], parts[ref], parts[ref + 1]));
    };
    if (auto variant = parse(2); variant || parts.size() < 5) return variant;

    // A gene's name would pass for a contig's, and the chromosome after it for a position.
    if (!is_chromosome(parts[0]) && is_chromosome(parts[1])) return std::nullopt;
    const auto start = parse_digits<std::uint32_t>(parts[1]);
    const auto end = parse_digits(parts[2]);
    if (start && end == *start + parts[3].size() && parts[3] != "-") {
        table_.fail_here(
            "the row seems to count from zero, as BED does; head the columns chrom, chromStart, chromEnd, ref and alt");
    }
    const auto chrom = canonical_chromosome(parts[0]);
    const bool is_annovar =
        start && chrom && (parts[3] == "-" ? end == start : parts[4] == "-" && end == *start + parts[3].size() - 1);
    if (!is_annovar) return parse(3);
    auto variant =
        naming_.reference != nullptr ? anchor(*naming_.reference, *chrom, *start, parts[3], parts[4]) : std::nullopt;
    if (!variant) skipped = kUnanchored;
    return variant;
}

std::optional<Variant> VariantList::take(Variant variant) {
    in_title_ = false;
    const auto names_other_build = [this](std::string_view cell) {
        // "B37" may be anything, such as a well of a plate.
        return cell.size() > 3 && is_letter(cell.front()) &&
               known_build(cell).value_or(std::string{naming_.build}) != naming_.build;
    };
    if (table_.cells().size() == 1 || std::ranges::none_of(table_.cells(), names_other_build)) return variant;
    findings_.count_row(kOtherBuild, table_);
    return std::nullopt;
}

void VariantList::pass_title() {
    const auto line = table_.joined("\t");
    const bool is_in_preamble = !table_.preamble().empty() && table_.line() <= table_.preamble().back().number;
    if (!is_in_preamble) check_build_of_line(line, table_.where(), naming_.build, findings_);
    require_one_based(line, table_.name(), table_.line());
    if (in_title_ && !is_in_preamble && looks_like_a_header(line)) header_ = {table_.line(), line};
    const bool is_header = header_ && header_->number == table_.line();
    findings_.count_row(is_header || (in_title_ && table_.cells().size() > 1)
                            ? "skipped: a title, or a header none of whose columns is used"
                            : "skipped: a title or comment, not a variant",
                        table_);
}

std::string_view VariantList::rsid() const {
    const auto& cells = table_.cells();
    return std::ranges::count_if(cells, is_rsid) == 1 ? *std::ranges::find_if(cells, is_rsid) : std::string_view{};
}

std::span<Variant> VariantList::read() {
    variants_.clear();
    if (auto variant = read_spelled()) variants_.push_back(std::move(*variant));
    return variants_;
}

std::optional<Variant> VariantList::read_spelled() {
    if (auto variant = variant_in_one_cell(); variant) {
        // Four cells with spaces between them are one cell to the table.
        const bool is_spaced = table_.cells().size() == 1 && words(table_.cells().front()).size() >= 4;
        if (!header_ || !is_spaced) return take(std::move(*variant));
    }
    std::string_view skipped;
    auto variant = variant_in_columns(skipped);
    const bool is_comment = table_.cells().front().starts_with('#');
    // Last, since beside a plainer spelling HGVS is a remark, which may be on any build.
    if (auto notated = variant || !skipped.empty() || is_comment ? std::nullopt : notated_in_one_cell()) {
        in_title_ = false;
        variant = std::move(*notated).take(table_, findings_);
        return variant ? take(std::move(*variant)) : std::nullopt;
    }
    const bool is_meant = variant || !skipped.empty() || (!is_comment && looks_like_a_variant(table_.joined(" ")));
    if (is_meant && header_) {
        fail(Errc::bad_input,
             "{}:{}: the header '{}' is not understood; name the columns chrom, pos, ref and alt, or chromStart if "
             "positions count from zero",
             table_.name(), header_->number, printable(spaced(header_->text)));
    }
    if (variant) return take(std::move(*variant));
    if (!skipped.empty()) {
        findings_.count_row(skipped, table_);
    } else if (!is_meant && std::ranges::any_of(table_.cells(), is_rsid)) {
        if (is_comment || naming_.panel == nullptr) {
            findings_.count_row(kNoPosition, table_);
            return std::nullopt;
        }
        in_title_ = false;
        for (const auto cell : table_.cells()) {
            if (is_rsid(cell)) add_by_rsid(cell, naming_, table_, findings_, variants_);
        }
    } else if (const auto cell = std::ranges::find_if(table_.cells(), is_on_transcript);
               is_meant && cell != table_.cells().end()) {
        table_.fail_here(fmt::format("the row is not a variant. {}", advice_on_spelling(*cell)));
    } else if (is_comment || (in_title_ && !is_meant)) {
        pass_title();
    } else {
        table_.fail_here("the row is not a variant such as 22:16050075:A>G; start a comment with '#'");
    }
    return std::nullopt;
}

}  // namespace bioeth::genomics
