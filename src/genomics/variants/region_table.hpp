#pragma once

#include "genomics/variants/regions.hpp"
#include "genomics/variants/stated_build.hpp"

namespace bioeth::genomics {

/// The stretches of the genome in a BED file, a Picard interval list, or a table such as BioMart's or UCSC's. Every
/// failure is Errc::bad_input, as when the file has no region or says that it is on another build than `build`.
class RegionTable {
public:
    RegionTable(reading::InputFile file, std::string build, reading::Findings& findings);

    /// Moves to the next row that covers a base. False after the last.
    [[nodiscard]] bool next();
    [[nodiscard]] const std::string& chrom() const { return chrom_; }
    [[nodiscard]] Span span() const { return span_; }
    /// May be empty, and in any encoding.
    [[nodiscard]] std::string_view name() const;
    [[nodiscard]] const reading::Table& table() const { return table_; }

    /// From the first row on: a message if nothing shows whether starts count from zero or from one, and else empty.
    /// Each span then begins with the base that is in doubt.
    [[nodiscard]] std::string doubt() const;

    /// BED's, unless the file shows others.
    struct Columns {
        std::size_t chrom = 0;
        std::size_t start = 1;
        std::size_t end = 2;
        std::optional<std::size_t> name = 3;
        /// Stands in for a missing name.
        std::optional<std::size_t> id = std::nullopt;
    };

private:
    void choose_columns();
    void split_row();
    [[nodiscard]] std::string_view cell(std::optional<std::size_t> column) const;
    /// Reads the row if it is no region.
    [[nodiscard]] bool pass_title();
    void read_title(std::string_view line, const std::string& where);
    [[nodiscard]] bool read_region();

    reading::Table table_;
    std::string build_;
    reading::Findings& findings_;
    Columns columns_;
    std::optional<BuildColumn> builds_;
    /// Where starts count from, if the file shows it.
    std::optional<unsigned> origin_;
    /// The place and text of a heading that leaves the origin open.
    std::optional<std::pair<std::string, std::string>> unclear_heading_;
    std::string line_;
    std::vector<std::string_view> cells_;
    std::string chrom_;
    Span span_{};
    bool has_rows_ = false;
    bool has_left_genome_ = false;
};

}  // namespace bioeth::genomics
