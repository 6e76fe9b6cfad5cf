#include "genomics/cohort/counts_table.hpp"

#include "core/text.hpp"
#include "genomics/cohort/gene_carriers.hpp"
#include "genomics/cohort/genotype_columns.hpp"
#include "genomics/cohort/marker_check.hpp"
#include "genomics/cohort/marker_finder.hpp"
#include "genomics/cohort/match_evidence.hpp"
#include "genomics/cohort/selection_columns.hpp"
#include "genomics/variants/stated_build.hpp"
#include "genomics/variants/variant_columns.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

const reading::ColumnNames kCount{"carriers", "carriercount", "ncarriers", "count", "counts"};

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
          gene_{dictionary.genes().empty() ? table_.header().find({"gene"}) : variants_.choice().take({"gene"})},
          cells_(layout.numbers_per_cell(),
                 ListedCells{std::uint64_t{dictionary.size_with_genes()} * layout.cells_per_marker()}) {
        if (layout.has_genotypes) genotypes_.emplace(table_, variants_.choice());
    }

    Counts read() && {
        read_origin(table_, dictionary_, has_own_dictionary_, findings_);
        check_filters();
        if (!variants_.choice().unused().empty()) variants_.choice().report(findings_);
        read_people();
        while (table_.next()) read_row();
        for (auto& listed : cells_) listed.sort();

        const auto& carriers = cells_[kCarriers];
        MarkerCheck check{carriers, layout_, table_.name()};
        std::uint64_t markers = 0;
        for (std::size_t first = 0; first < carriers.size(); first = check.check_from(first))
            markers += carriers[first].cell / layout_.cells_per_marker() < dictionary_.size() ? 1 : 0;
        if (genotypes_) check_genotypes(markers);
        if (layout_.has(Filter::phenotype) && !table_.stated("filters") && !check.met_phenotype()) {
            findings_.raise(reading::Finding::missing_trait,
                            fmt::format("{} has no row for any phenotype term", table_.name()));
        }
        findings_.notes.push_back(
            fmt::format("{} rows of ready counts{}", rows_, people_ ? fmt::format(" of {} people", *people_) : ""));
        if (table_.stated("countedwith")) findings_.notes.push_back("counted with: " + findings_.method);
        if (!shifted_.empty()) {
            findings_.raise(reading::Finding::not_left_aligned,
                            fmt::format("markers such as {} {}", printable(to_string(dictionary_.at(shifted_.front()))),
                                        kShiftedFate));
        }
        if (!has_own_dictionary_) report_marker_match(markers, dictionary_.size(), rows_matched_, rows_, findings_);
        auto cells = std::move(cells_[kCarriers]).without_zeros();
        if (!dictionary_.genes().empty()) check_genes(cells);
        return {genotypes_ ? interleaved(std::move(cells)) : std::move(cells), people_,
                std::move(people_by_selection_)};
    }

private:
    void check_genotypes(std::uint64_t markers) {
        for (const auto& listed : std::span{cells_}.subspan(1)) {
            MarkerCheck check{listed, layout_, table_.name()};
            for (std::size_t first = 0; first < listed.size();) first = check.check_from(first);
        }
        // A table of all that a hospital has says nothing of the alleles that were called elsewhere.
        const bool is_of_panel = table_.stated("bioethcounts") && table_.stated("dictionary") != kNoDictionary;
        if (markers == dictionary_.size() || is_of_panel || has_own_dictionary_) return;
        findings_.raise(
            reading::Finding::missing_rows,
            fmt::format(
                "{} has no row for {} markers, so it adds no called alleles there, and frequencies would be too high",
                table_.name(), dictionary_.size() - markers));
    }

    /// A table without the genes' rows would answer for them with a false 0.
    void check_genes(const std::vector<CellCount>& cells) const {
        const auto stride = layout_.cells_per_marker();
        GeneIndex index{dictionary_};
        for (const auto [cell, carriers] : cells) {
            for (const std::uint64_t gene : index.genes_of(static_cast<std::uint32_t>(cell / stride))) {
                const auto wanted = gene * stride + cell % stride;
                const auto found = std::ranges::lower_bound(cells, wanted, {}, &CellCount::cell);
                if (found != cells.end() && found->cell == wanted && found->carriers >= carriers) continue;
                fail(Errc::bad_input,
                     "{} counts fewer people for the gene {} than for one of its variants; only genotypes tell who "
                     "carries any of them, so count with this dictionary",
                     table_.name(), dictionary_.genes()[gene - dictionary_.size()].name);
            }
        }
    }

    [[nodiscard]] std::vector<CellCount> interleaved(std::vector<CellCount> all) {
        for (auto& count : all) count.cell *= kGenotypeNumbers;
        for (std::size_t number = 1; number < cells_.size(); ++number) {
            for (const auto [cell, value] : std::move(cells_[number]).without_zeros())
                all.push_back({cell * kGenotypeNumbers + number, value});
        }
        std::ranges::sort(all, {}, &CellCount::cell);
        return all;
    }

    void read_gene_row() {
        const auto position = dictionary_.find_gene(table_.cell(gene_));
        if (!position) return findings_.count_row("skipped: the gene is not in the dictionary", table_);
        cells_[kCarriers].add(
            {std::uint64_t{*position} * layout_.cells_per_marker() + selections_.read(table_), read_count()},
            table_.line());
    }

    /// A cell without a row is 0, which is true only if the table's author counted that cell.
    void check_filters() const {
        if (const auto filters = table_.stated("filters")) {
            const auto terms = table_.stated("terms").value_or("");
            const auto listed = words(terms, " ,");
            auto stated = CellLayout::parse(*filters, {listed.begin(), listed.end()});
            stated.has_genotypes = layout_.has_genotypes;
            if (stated != layout_) {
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
        if (layout_.cells_per_marker() == 1) people_by_selection_ = {*people_};
        // The line of filters says which selection each number is of.
        if (const auto listed = table_.stated("peoplebyfilter"); listed && table_.stated("filters"))
            read_people_by_selection(*listed, *people_);
    }

    void read_people_by_selection(std::string_view listed, std::uint64_t people) {
        people_by_selection_.clear();
        for (const auto word : words(listed, " ,"))
            people_by_selection_.push_back(parse_digits(word).value_or(UINT64_MAX));
        if (people_by_selection_.size() != layout_.cells_per_marker() || people_by_selection_.front() != people ||
            std::ranges::max(people_by_selection_) > people) {
            fail(Errc::bad_input, "{}: its line people_by_filter does not fit its people and filters; count again",
                 table_.name());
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
        if (!is_missing(table_.cell(gene_)) && variants_.is_blank()) return read_gene_row();
        const auto variants = variants_.read(findings_);
        if (const auto& build = variants_.other_build())
            fail_on_stated_build(table_.where(), *build, dictionary_.build());
        if (variants.empty())
            table_.fail_here("the row needs a chromosome, a position and two alleles, or its count is lost");
        if (variants.size() > 1) table_.fail_here("one count cannot stand for several ALT alleles; give each a row");
        const auto carriers = read_count();
        const auto offset = selections_.read(table_);
        if (!people_by_selection_.empty() && carriers > people_by_selection_[offset])
            table_.fail_here("the count is larger than the table's people of that sex, age and phenotype");
        ++rows_;

        positions_.clear();
        finder_.find(variants.front(), positions_);
        if (!has_own_dictionary_ && shifted_.empty()) finder_.find_shifted(variants.front(), shifted_);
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
        const auto numbers = genotypes_ ? genotypes_->read(table_, carriers, people_.value_or(max_people_))
                                        : std::array<std::uint64_t, kGenotypeNumbers>{carriers};
        for (const std::uint64_t position : positions_) {
            for (std::size_t number = 0; number < cells_.size(); ++number)
                cells_[number].add({position * layout_.cells_per_marker() + offset, numbers[number]}, table_.line());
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
    std::vector<std::uint64_t> people_by_selection_;
    std::optional<std::size_t> gene_;
    std::optional<GenotypeColumns> genotypes_;
    /// By GenotypeNumber.
    std::vector<ListedCells> cells_;
    /// The current row's markers.
    std::vector<std::uint32_t> positions_;
    /// Those that the first such row seems to have elsewhere in their repeat.
    std::vector<std::uint32_t> shifted_;
    std::uint64_t rows_ = 0;
    std::uint64_t rows_matched_ = 0;
};

}  // namespace

void for_each_counted_variant(reading::InputFile file, const std::string& build, Reference* reference,
                              const std::function<void(Variant&, const reading::Table&)>& visit) {
    auto table = open_counts_table(std::move(file));
    VariantColumns columns{table, build, reference};
    reading::Findings told_when_counting;
    while (table.next()) {
        if (columns.is_blank()) continue;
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
    if (request.keep || request.remove || request.people || request.ontology || request.regions || request.pass_only ||
        request.min_gq > 0 || request.min_dp > 0) {
        fail(Errc::bad_input,
             "{} is a counts table, to which --keep, --remove, --people, --ontology, --regions, --pass-only, --min-gq "
             "and "
             "--min-dp cannot apply",
             table.name());
    }
    return CountsReader{std::move(table), request, dictionary, layout, findings}.read();
}

}  // namespace bioeth::genomics
