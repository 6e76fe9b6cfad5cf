#include "genomics/cohort/counts_table.hpp"

#include <charconv>

#include "core/hash.hpp"
#include "core/text.hpp"
#include "genomics/cohort/marker_check.hpp"
#include "genomics/cohort/marker_finder.hpp"
#include "genomics/cohort/match_evidence.hpp"
#include "genomics/cohort/selection_columns.hpp"
#include "genomics/variants/assembly.hpp"
#include "genomics/variants/stated_build.hpp"
#include "genomics/variants/variant_columns.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::string_view kFormat = "1";
/// In place of a dictionary's digest.
constexpr std::string_view kNoDictionary = "none";
constexpr std::size_t kPieceSize = 1 << 16;
const reading::ColumnNames kCount{"carriers", "carriercount", "ncarriers", "count", "counts"};

/// Writes rows straight into a buffer. A table may have millions, and fmt would take longer than counting them.
class RowWriter {
public:
    explicit RowWriter(const std::function<void(std::string_view)>& write) : write_{write} {}

    RowWriter& operator<<(std::string_view text) {
        if (size_ + text.size() > buffer_.size()) {
            flush();
            buffer_.resize(std::max(kPieceSize, text.size()));
        }
        char* const out = buffer_.data() + size_;
        if (text.size() == 1) {
            *out = text.front();
        } else {
            text.copy(out, text.size());
        }
        size_ += text.size();
        return *this;
    }

    RowWriter& operator<<(std::uint64_t number) {
        std::array<char, 20> digits{};
        return *this << std::string_view{digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr};
    }

    void flush() {
        if (size_ > 0) write_({buffer_.data(), std::exchange(size_, 0)});
    }

private:
    const std::function<void(std::string_view)>& write_;
    std::string buffer_;
    std::size_t size_ = 0;
};

reading::Table open_counts_table(reading::InputFile file) {
    const auto is_header = [](const reading::Header& header) {
        return VariantColumns::are_in(header) && header.has(kCount);
    };
    auto table = reading::Table::open(std::move(file), is_header, reading::limits::kVariantTable);
    if (!table.has_header()) {
        fail(Errc::bad_input,
             "{} is not a VCF or BCF file, a PLINK .bed or .pgen, or a counts table with the columns variant and count",
             table.name());
    }
    return table;
}

class CountsReader {
public:
    CountsReader(reading::Table table, const CountRequest& request, const Dictionary& dictionary,
                 const CellLayout& layout, reading::Findings& findings)
        : table_{std::move(table)},
          dictionary_{dictionary},
          layout_{layout},
          findings_{findings},
          finder_{dictionary, request.reference},
          max_people_{request.max_people},
          has_own_dictionary_{request.has_own_dictionary},
          variants_{table_, dictionary.build(), finder_.reference()},
          count_{variants_.choice().take(kCount)},
          selections_{variants_.choice(), layout},
          cells_{std::uint64_t{dictionary.size()} * layout.cells_per_marker()} {}

    Counts read() && {
        check_origin();
        check_filters();
        if (!variants_.choice().unused().empty()) variants_.choice().report(findings_);
        read_people();
        while (table_.next()) read_row();
        cells_.sort();

        MarkerCheck check{cells_, layout_, table_.name()};
        std::uint64_t markers = 0;
        for (std::size_t first = 0; first < cells_.size(); ++markers) first = check.check_from(first);
        if (layout_.has(Filter::phenotype) && !table_.stated("filters") && !check.met_phenotype()) {
            findings_.doubts.push_back(fmt::format("{} has no row for any phenotype term", table_.name()));
        }
        findings_.notes.push_back(
            fmt::format("{} rows of ready counts{}", rows_, people_ ? fmt::format(" of {} people", *people_) : ""));
        if (!has_own_dictionary_) report_marker_match(markers, dictionary_.size(), rows_matched_, rows_, findings_);
        return {std::move(cells_).without_zeros(), people_};
    }

private:
    void check_origin() const {
        if (const auto format = table_.stated("bioethcounts"); format && *format != kFormat) {
            fail(Errc::bad_input, "{} has counts format {}, and this program reads format {}", table_.name(),
                 printable(*format), kFormat);
        }
        if (const auto build = table_.stated("build"); build && known_build(*build) != dictionary_.build()) {
            fail(Errc::bad_input, "{} is on {}, but the {} is on {}", table_.name(), printable(*build),
                 has_own_dictionary_ ? "dataset" : "dictionary", dictionary_.build());
        }
        check_build_of_preamble(table_, dictionary_.build(), findings_);
        const auto digest = table_.stated("dictionary");
        if (!digest || lower(*digest) == kNoDictionary) return;
        if (has_own_dictionary_) {
            findings_.doubts.push_back(fmt::format(
                "{} was counted with a dictionary, so every other variant would count as 0; count again with --build",
                table_.name()));
        } else if (lower(*digest) != sha256(dictionary_.bytes()).hex()) {
            findings_.doubts.push_back(
                fmt::format("{} was counted with another dictionary, so markers which that one lacks would count as 0",
                            table_.name()));
        }
    }

    /// A cell without a row is 0, which is true only if the table's author counted that cell.
    void check_filters() const {
        if (const auto filters = table_.stated("filters")) {
            const auto terms = table_.stated("terms").value_or("");
            const auto listed = words(terms, " ,");
            if (CellLayout::parse(*filters, {listed.begin(), listed.end()}) != layout_) {
                fail(Errc::bad_input, "{} was counted with other filters or terms; count again with --filters '{}'{}",
                     table_.name(), layout_.filters(), layout_.terms().empty() ? "" : " and the dataset's terms");
            }
        }
        if (!selections_.cover_filters()) {
            fail(Errc::bad_input, "{} needs a column for each of the filters {}", table_.name(), layout_.filters());
        }
    }

    void read_people() {
        const auto stated = table_.stated("people");
        if (!stated) return;
        people_ = parse_whole_number(*stated, false);
        if (!people_) fail(Errc::bad_input, "{}: its number of people is not a whole number", table_.name());
        if (*people_ > max_people_) {
            fail(Errc::bad_input, "{} is of {} people, but the dataset allows each hospital {} (its --max-people)",
                 table_.name(), *people_, max_people_);
        }
    }

    [[nodiscard]] std::uint64_t read_count() const {
        const auto count = parse_whole_number(table_.cell(count_));
        if (count && *count <= people_.value_or(max_people_)) return *count;
        const auto text = plain_dashes(table_.cell(count_));
        if (count || (!text.empty() && std::ranges::all_of(text, is_digit))) {
            table_.fail_here(
                people_ ? fmt::format("the count is larger than the table's {} people", *people_)
                        : fmt::format("the count is larger than the {} people that a hospital may have", max_people_));
        }
        if (is_missing(text)) table_.fail_here("the count is missing; write 0 for no carriers");
        if (text.starts_with('-')) table_.fail_here("the count is negative");
        if (parse_whole_number(text, false)) {
            table_.fail_here(
                "the count is ambiguous: its mark may set off thousands or a fraction; write digits alone");
        }
        table_.fail_here("the count is not a whole number");
    }

    void read_row() {
        const auto variants = variants_.read(findings_);
        if (const auto& build = variants_.other_build())
            fail_on_stated_build(table_.where(), *build, dictionary_.build());
        if (variants.empty())
            table_.fail_here("the row needs a chromosome, a position and two alleles, or its count is lost");
        if (variants.size() > 1) table_.fail_here("one count cannot stand for several ALT alleles; give each a row");
        const auto carriers = read_count();
        const auto offset = selections_.read(table_);
        ++rows_;

        positions_.clear();
        finder_.find(variants.front(), positions_);
        // Such a table has a row for a structural variant with its end, and another for it without.
        if (variants.front().is_symbolic() && (has_own_dictionary_ || table_.stated("dictionary") == kNoDictionary)) {
            std::erase_if(positions_,
                          [&](auto marker) { return dictionary_.site(marker).alt != variants.front().alt; });
        }
        if (positions_.empty()) return findings_.count_row("skipped: the variant is not in the dictionary", table_);
        ++rows_matched_;
        if (variants.front().is_symbolic() && dictionary_.site(positions_.front()).alt != variants.front().alt) {
            findings_.count_row("matched by type and start alone, for want of an end", table_);
        }
        for (const std::uint64_t position : positions_) {
            cells_.add({position * layout_.cells_per_marker() + offset, carriers}, table_.line());
        }
    }

    reading::Table table_;
    const Dictionary& dictionary_;
    const CellLayout& layout_;
    reading::Findings& findings_;
    MarkerFinder finder_;
    std::uint64_t max_people_;
    bool has_own_dictionary_;
    VariantColumns variants_;
    std::optional<std::size_t> count_;
    SelectionColumns selections_;
    std::optional<std::uint64_t> people_;
    ListedCells cells_;
    /// The current row's markers.
    std::vector<std::uint32_t> positions_;
    std::uint64_t rows_ = 0;
    std::uint64_t rows_matched_ = 0;
};

}  // namespace

std::array<std::string, 3> describe(const Selection& selection) {
    return {std::string{selection.sex ? to_string(*selection.sex) : "any"},
            std::string{selection.age ? to_string(*selection.age) : "any"}, selection.phenotype.value_or("any")};
}

void write_counts_table(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout,
                        const std::function<void(std::string_view)>& write, Coverage coverage) {
    auto text =
        fmt::format("# bioeth_counts={}\n# build={}\n# dictionary={}\n# filters={}\n", kFormat, dictionary.build(),
                    coverage == Coverage::panel ? sha256(dictionary.bytes()).hex() : std::string{kNoDictionary},
                    layout.cells_per_marker() == 1 ? "none" : layout.filters());
    if (!layout.terms().empty()) text += fmt::format("# terms={}\n", join(layout.terms(), " "));
    if (counts.people) text += fmt::format("# people={}\n", *counts.people);
    text += "chrom\tpos\tref\talt\tsex\tage\tphenotype\tcarriers\n";
    const auto cells = layout.cells_per_marker();
    std::vector<std::string> selections;
    for (std::uint32_t offset = 0; offset < cells; ++offset) {
        const auto [sex, age, phenotype] = describe(layout.selection(offset));
        selections.push_back(fmt::format("\t{}\t{}\t{}\t", sex, age, phenotype));
    }
    RowWriter out{write};
    out << text;
    auto chromosome = dictionary.chromosomes().begin();
    for (const auto [cell, carriers] : counts.cells) {
        const auto position = static_cast<std::uint32_t>(cell / cells);
        const auto [pos, ref, alt] = dictionary.site(position);
        while (chromosome->markers.last <= position) ++chromosome;
        out << chromosome->name << "\t" << pos << "\t" << ref << "\t" << alt << selections[cell % cells] << carriers
            << "\n";
    }
    out.flush();
}

void save_counts_table(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout,
                       const fs::path& path, Coverage coverage) {
    AtomicFile file{path, Visibility::owner};
    write_counts_table(
        counts, dictionary, layout, [&file](std::string_view piece) { file.write(bytes_of(piece)); }, coverage);
    file.commit();
}

void for_each_counted_variant(reading::InputFile file, const std::string& build, Reference* reference,
                              const std::function<void(Variant&, const reading::Table&)>& visit) {
    auto table = open_counts_table(std::move(file));
    VariantColumns columns{table, build, reference};
    reading::Findings told_when_counting;
    while (table.next()) {
        for (auto& variant : columns.read(told_when_counting)) visit(variant, table);
    }
}

Counts read_counts_table(reading::InputFile file, const CountRequest& request, const Dictionary& dictionary,
                         const CellLayout& layout, reading::Findings& findings) {
    auto table = open_counts_table(std::move(file));
    if (request.files.size() > 1) {
        fail(Errc::bad_input,
             "{} is a counts table, and must be the only input: tables cannot tell who is in two of them",
             table.name());
    }
    if (request.keep || request.remove || request.people || request.ontology || request.pass_only ||
        request.min_gq > 0 || request.min_dp > 0) {
        fail(Errc::bad_input,
             "{} is a counts table, to which --keep, --remove, --people, --ontology, --pass-only, --min-gq and "
             "--min-dp cannot apply",
             table.name());
    }
    return CountsReader{std::move(table), request, dictionary, layout, findings}.read();
}

}  // namespace bioeth::genomics
