#pragma once

#include "genomics/variants/reference.hpp"
#include "reading/findings.hpp"
#include "reading/table.hpp"

namespace bioeth::genomics {

/// What a cell in HGVS or SPDI comes to.
struct Notated {
    std::optional<Variant> variant;
    /// Why there is no variant, or what else the user is to be told. Completes "3 rows ...", and may be empty.
    std::string_view fate = {};

    /// Counts the fate for the table's current row.
    [[nodiscard]] std::optional<Variant> take(const reading::Table& table, reading::Findings& findings) &&;
};

/// Reads the spellings of a variant that need a build or a genome, which parse_variant() lacks. Each call gives nothing
/// for text in another notation, and is Errc::bad_input for a sequence of another build.
class NotationReader {
public:
    /// `table` and `build` must outlive it. `reference` may be null.
    NotationReader(const reading::Table& table, std::string_view build, Reference* reference)
        : table_{table}, build_{build}, reference_{reference} {}

    /// Genomic HGVS, such as NC_000001.11:g.150A>G or chr1:g.150_152del, or SPDI on a chromosome's accession.
    [[nodiscard]] std::optional<Notated> read(std::string_view text) const;
    /// For text that is known to be SPDI, such as 1:149:A:G, and so counts from zero on any sequence.
    [[nodiscard]] std::optional<Notated> read_spdi(std::string_view text) const;
    /// The chromosome of a name or an accession, which may have a gene or a build in brackets behind it.
    [[nodiscard]] std::optional<std::string> chromosome(std::string_view sequence) const;

private:
    /// `length` bases from the one-based `first` give way to `inserted`.
    struct Change {
        std::uint32_t first;
        std::uint32_t length;
        /// Those bases, their number, or empty.
        std::string_view deleted;
        std::string_view inserted;
        /// They stay, and come again.
        bool is_duplication = false;
    };

    /// From what follows "g.", in upper case.
    [[nodiscard]] static std::optional<Change> parse_hgvs_change(std::string_view text);
    [[nodiscard]] Notated spell_out(const std::string& chrom, const Change& change) const;

    const reading::Table& table_;
    std::string_view build_;
    Reference* reference_;
};

}  // namespace bioeth::genomics
