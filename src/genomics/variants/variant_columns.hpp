#pragma once

#include "core/text.hpp"
#include "genomics/variants/notation.hpp"
#include "genomics/variants/reference.hpp"
#include "genomics/variants/stated_build.hpp"

namespace bioeth::genomics {

struct Place {
    std::string chrom;
    std::uint32_t pos;
};

/// Reads a chromosome and a position from each row of a table.
class PlaceReader {
public:
    explicit PlaceReader(std::string build) : build_{std::move(build)} {}

    /// The current row's, or nothing if either is left empty. A value that is neither is Errc::bad_input, and so is an
    /// accession of another build.
    [[nodiscard]] std::optional<Place> read(const reading::Table& table, std::optional<std::size_t> chrom_column,
                                            std::optional<std::size_t> pos_column);

private:
    [[nodiscard]] std::string read_chromosome(const reading::Table& table, std::string contig) const;

    std::string build_;
    /// The latest chromosome, as written and as understood. The next row mostly has the same.
    std::optional<std::string> contig_;
    std::string chrom_;
};

/// Where a table keeps its variants: in one column, or as chromosome, position, REF and ALT.
class VariantColumns {
public:
    [[nodiscard]] static bool are_in(const reading::Header& header);
    [[nodiscard]] static bool have_parts_in(const reading::Header& header);
    /// `table` must outlive it. The last two are as in Naming. Columns that are all of another build are
    /// Errc::bad_input.
    VariantColumns(const reading::Table& table, std::string build, Reference* reference,
                   const Dictionary* panel = nullptr);

    /// For the caller to choose further columns by, and to report.
    [[nodiscard]] reading::ColumnChoice& choice() { return choice_; }
    /// The current row's variants, trimmed: several where ALT lists several, and none, with the reason counted in
    /// `findings`, where the row has only an unknown rsID or an array's codes, or is of another build. Anything else is
    /// Errc::bad_input. Valid until the next call.
    [[nodiscard]] std::span<Variant> read(reading::Findings& findings);
    /// Whether the current row leaves the variant out altogether.
    [[nodiscard]] bool is_blank() const {
        return std::ranges::all_of(std::array{whole_, chrom_, pos_},
                                   [&](auto column) { return is_missing(table_.cell(column)); });
    }
    /// Whether the current row's ALT lists several alleles.
    [[nodiscard]] bool lists_several() const { return table_.cell(alt_).find(',') != std::string_view::npos; }
    /// The first other build that some row has named.
    [[nodiscard]] const std::optional<std::string>& other_build() const { return builds_.other_build(); }

private:
    void choose_parts();
    void read_whole(reading::Findings& findings);
    void read_parts(reading::Findings& findings);
    void learn_origin(std::uint32_t start, std::optional<std::uint32_t> end, std::string_view ref,
                      std::string_view alt);

    const reading::Table& table_;
    std::string build_;
    Reference* reference_;
    const Dictionary* panel_;
    reading::ColumnChoice choice_;
    PlaceReader places_;
    BuildColumn builds_;
    std::vector<Variant> variants_;
    std::optional<std::size_t> whole_, chrom_, pos_, end_, ref_, alt_, strand_;
    /// Whether the heading of the position leaves it to the rows to show where counting starts.
    bool is_start_ = false;
    bool is_spdi_ = false;
    std::optional<bool> from_zero_;
};

[[nodiscard]] bool is_rsid(std::string_view text);

/// For a title or comment above positions that are to be read as one-based: Errc::bad_input if it says otherwise.
void require_one_based(std::string_view line, std::string_view file, std::uint64_t number);

/// Writes the insertion or deletion that ANNOVAR and MAF give with '-' for one allele as VCF would. `pos` is one-based:
/// the first base deleted, or the base before the insertion. Nothing if the reference lacks the place.
[[nodiscard]] std::optional<Variant> anchor(Reference& reference, const std::string& chrom, std::uint32_t pos,
                                            std::string_view ref, std::string_view alt);

inline constexpr std::string_view kNoPosition = "skipped: no chromosome or position";
inline constexpr std::string_view kNotBases = "skipped: the alleles are not two different runs of bases";
inline constexpr std::string_view kUnanchored =
    "skipped: an allele is '-', which takes a --reference that has the place";

}  // namespace bioeth::genomics
