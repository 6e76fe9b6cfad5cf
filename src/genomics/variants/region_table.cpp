#include "genomics/variants/region_table.hpp"

#include "core/text.hpp"
#include "genomics/variants/assembly.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

/// As on_build(), and with UCSC's hg38.knownGene.txStart cut to its field.
reading::Header region_headings(const reading::Header& header, std::optional<std::string_view> build) {
    auto headings = on_build(header, build).keywords();
    for (std::size_t column = 0; column < headings.size(); ++column) {
        if (!header.keywords()[column].starts_with("hg")) continue;
        for (const std::string_view field :
             {"chrom", "chromstart", "chromend", "txstart", "txend", "genesymbol", "name2"}) {
            if (headings[column].ends_with(field)) headings[column] = field;
        }
    }
    return reading::Header{headings};
}

/// The end that goes with a heading such as txStart or "Gene start (bp)".
std::optional<std::size_t> end_column_for(const reading::Header& header, const std::string& heading) {
    constexpr std::string_view kWord = "start";
    if (const auto at = heading.find(kWord); at != std::string::npos) {
        const auto with = [&](std::string_view word) { return std::string{heading}.replace(at, kWord.size(), word); };
        if (const auto end = header.find({with("end"), with("stop")})) return end;
    }
    const bool is_plain = is_one_of(heading, {"start", "chromstart", "begin", "start0", "start0based", "start1based"});
    return is_plain ? header.find({"end", "stop", "chromend"}) : std::nullopt;
}

/// The first start that has an end is the region's.
std::optional<RegionTable::Columns> region_columns_in(const reading::Header& header) {
    constexpr std::size_t kColumnsSearched = 200;
    const auto chrom = header.find({"chrom", "chr", "chromosome", "chromosomescaffoldname", "chromosomename", "chrname",
                                    "seqnames", "seqname", "seqid", "contig"});
    for (std::size_t start = 0; start < std::min(header.keywords().size(), kColumnsSearched); ++start) {
        const auto end = end_column_for(header, header.keywords()[start]);
        if (!end) continue;
        const bool is_as_bed = start == 1 && *end == 2;
        if (!chrom && !is_as_bed) break;
        return RegionTable::Columns{chrom.value_or(0), start, *end,
                                    header.find({"genesymbol", "hgncsymbol", "symbol", "genename", "externalgenename",
                                                 "refflatgenename", "gene", "genes", "name2", "name"}),
                                    header.find({"genestableid", "ensemblgeneid", "geneid"})};
    }
    return std::nullopt;
}

bool is_region_header(const reading::Header& header) {
    // The '#' of a comment such as "# chrom start end" would pass for a column.
    if (header.is_spaced() && header.keywords().front().empty()) return false;
    return region_columns_in(region_headings(header, std::nullopt)).has_value();
}

/// UCSC counts from zero, and BioMart and Bioconductor from one.
std::optional<unsigned> origin_by_heading(const reading::Header& header, const std::string& start) {
    if (is_one_of(start, {"chromstart", "txstart", "cdsstart", "start0"}) || start.ends_with("0based")) return 0;
    const bool is_biomart =
        header.has({"chromosomescaffoldname"}) || (header.has({"chromosomename"}) && start != "start") ||
        is_one_of(start, {"genestartbp", "transcriptstartbp", "exonregionstartbp", "exonchrstartbp"});
    const bool is_granges = header.has({"seqnames"}) && header.has({"width"});
    return is_biomart || is_granges || start.ends_with("1based") ? std::optional{1U} : std::nullopt;
}

/// By whole words, since "panel v1, based on RefSeq" says nothing of it.
std::optional<unsigned> origin_by_title(std::string_view line) {
    std::optional<unsigned> origin;
    for (const auto word : words(line, " \t,;:=()")) {
        const auto key = keyword(word);
        if (is_one_of(key, {"0based", "zerobased", "0indexed"})) return 0;
        // The origin that is named may be the old one.
        if (key == "converted") return std::nullopt;
        if (is_one_of(key, {"1based", "onebased", "1indexed"})) origin = 1;
    }
    return origin;
}

/// A line of an interval list's header, such as "@SQ SN:chr1 LN:248956422 AS:GRCh38".
void check_build_of_sequence(const std::vector<std::string_view>& fields, const std::string& where,
                             std::string_view build) {
    const auto value = [&fields](std::string_view tag) {
        const auto found = std::ranges::find_if(fields, [tag](auto field) { return field.starts_with(tag); });
        return found == fields.end() ? std::string_view{} : found->substr(tag.size());
    };
    require_build(where, value("SN:"), parse_digits(value("LN:")).value_or(0), build);
    require_named_build(value("AS:"), where, build);
}

/// UCSC's refFlat.txt and refGene.txt come with no header.
std::optional<RegionTable::Columns> gene_prediction_columns(const std::vector<std::string_view>& cells) {
    constexpr std::size_t kRefFlat = 11;
    constexpr std::size_t kRefGene = 16;
    const bool has_width = cells.size() == kRefFlat || cells.size() == kRefGene;
    if (!has_width || !is_one_of(cells[3], {"+", "-"}) || parse_digits(cells[1]) || !parse_digits(cells[4]))
        return std::nullopt;
    return RegionTable::Columns{2, 4, 5, cells.size() == kRefFlat ? 0U : 12U};
}

}  // namespace

RegionTable::RegionTable(reading::InputFile file, std::string build, reading::Findings& findings)
    : table_{reading::Table::open(std::move(file), is_region_header, reading::limits::kVariantTable)},
      build_{std::move(build)},
      findings_{findings} {
    for (const auto& [number, text] : table_.preamble()) read_title(text, fmt::format("{}:{}", table_.name(), number));
    if (table_.has_header()) choose_columns();
}

void RegionTable::choose_columns() {
    reading::ColumnChoice choice{table_, region_headings(table_.header(), build_)};
    const auto& header = choice.header();
    const auto found = region_columns_in(header);
    if (!found) {
        require_no_heading_of_other_build(table_, build_);
        table_.fail_here("the header does not name one chromosome, start and end");
    }
    columns_ = *found;
    const auto& start = header.keywords()[columns_.start];
    if (const auto origin = origin_by_heading(header, start)) origin_ = origin;
    const bool is_bed = columns_.chrom == 0 && columns_.start == 1 && columns_.end == 2 && !header.has({"seqnames"}) &&
                        (is_one_of(start, {"start", "chromstart"}) || table_.title(0).starts_with('#'));
    if (is_bed && !origin_) origin_ = 0;
    if (is_bed && !columns_.name) columns_.name = 3;
    unclear_heading_.emplace(table_.where(), table_.title(columns_.start));

    for (const auto column : {columns_.chrom, columns_.start, columns_.end}) choice.use(column);
    for (const auto column : {columns_.name, columns_.id}) {
        if (column && *column < header.keywords().size()) choice.use(*column);
    }
    builds_.emplace(choice, build_);
    choice.report(findings_);
}

std::string RegionTable::doubt() const {
    if (origin_ || !unclear_heading_) return {};
    return fmt::format(
        "{}: nothing shows whether '{}' counts from zero or from one; head the columns chrom, chromStart and chromEnd, "
        "or chrom, start_1based and end",
        unclear_heading_->first, printable(unclear_heading_->second));
}

std::string_view RegionTable::cell(std::optional<std::size_t> column) const {
    return column && *column < cells_.size() ? cells_[*column] : std::string_view{};
}

std::string_view RegionTable::name() const {
    return cell(is_missing(cell(columns_.name)) ? columns_.id : columns_.name);
}

void RegionTable::split_row() {
    cells_ = table_.cells();
    // BED may have spaces between its cells, and then the table has split it only at the commas of its names.
    const bool may_be_spaced = cells_.size() == 1 || !table_.has_header();
    if (!may_be_spaced || cells_.front().find_first_of(" \t") == std::string_view::npos) return;
    line_ = table_.joined(",");
    cells_ = words(line_);
}

void RegionTable::read_title(std::string_view line, const std::string& where) {
    check_build_of_line(line, where, build_, findings_);
    if (!has_rows_ && !origin_) origin_ = origin_by_title(line);
}

bool RegionTable::pass_title() {
    const auto first = cell(0);
    if (is_one_of(first, {"@HD", "@SQ", "@RG", "@PG", "@CO"})) {
        if (first == "@SQ") check_build_of_sequence(cells_, table_.where(), build_);
        origin_ = 1;
        columns_.name = 4;
        return true;
    }
    if (!first.starts_with('#') && !is_one_of(first, {"track", "browser"})) {
        if (has_rows_) return false;
        if (!table_.has_header()) columns_ = gene_prediction_columns(cells_).value_or(columns_);
        const auto is_whole = [this](std::size_t column) { return parse_whole_number(cell(column), false); };
        const auto contig = canonical_chromosome(cell(columns_.chrom));
        if (is_whole(columns_.start) || is_whole(columns_.end) || is_main_chromosome(contig.value_or(""))) return false;
        // A title with a word above each column is some other program's header.
        if (!table_.has_header() && table_.cells().size() > 2)
            unclear_heading_.emplace(table_.where(), table_.cells()[1]);
    }
    const bool is_in_preamble = !table_.preamble().empty() && table_.line() <= table_.preamble().back().number;
    if (!is_in_preamble) read_title(table_.joined(" "), table_.where());
    return true;
}

bool RegionTable::read_region() {
    if (builds_ && !builds_->admits(table_, findings_)) return false;
    auto contig = canonical_chromosome(cell(columns_.chrom));
    const auto start = parse_whole_number(cell(columns_.start), false);
    const auto end = parse_whole_number(cell(columns_.end), false);
    if (!contig || !start || !end || *start < origin_.value_or(0) || *start > *end || *end > kMaxPosition) {
        table_.fail_here(origin_ == 1U ? "a row needs a chromosome, a one-based start and an end that is no smaller"
                                       : "a BED row is a chromosome, a zero-based start and an end that is no smaller");
    }
    require_build(table_.name(), cell(columns_.chrom), 0, build_);
    const bool from_zero = origin_ ? *origin_ == 0 : !unclear_heading_;
    chrom_ = std::move(*contig);
    span_ = {from_zero || *start == 0 ? *start + 1 : *start, *end};
    if (span_.first > span_.last) {
        findings_.count_row("skipped: it covers no base, since BED counts from zero and leaves out its end", table_);
        return false;
    }
    // An end is often rounded up, but no start is.
    if (span_.first > length_of(build_, chrom_).value_or(kMaxPosition) && !std::exchange(has_left_genome_, true)) {
        findings_.raise(reading::Finding::other_build,
                        fmt::format("{} starts beyond the end of its chromosome in {}", table_.where(), build_));
    }
    if (!std::exchange(has_rows_, true) && origin_)
        findings_.notes.push_back(fmt::format("starts in {} count from {}", table_.name(), from_zero ? "zero" : "one"));
    return true;
}

bool RegionTable::next() {
    while (table_.next()) {
        split_row();
        if (!pass_title() && read_region()) return true;
    }
    if (has_rows_) return false;
    if (builds_ && builds_->other_build()) fail_on_stated_build(table_.name(), *builds_->other_build(), build_);
    fail(Errc::bad_input, "{} has no regions", table_.name());
}

}  // namespace bioeth::genomics
