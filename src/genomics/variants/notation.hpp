#pragma once

#include "genomics/variants/change.hpp"

// The one reader of what people call a variant: on the command line, in lists, in the Beacon API and on the page.

namespace bioeth::genomics {

class Dictionary;

/// What a spelling is read against. The last two may be null.
struct Naming {
    std::string_view build;
    Reference* reference = nullptr;
    /// Of the dataset that is asked. It has the rsIDs, and bases that a spelling leaves out.
    const Dictionary* panel = nullptr;
};

/// Whether the text has the form of any spelling. That takes no genome to see.
[[nodiscard]] bool has_variant_form(std::string_view text);

/// Any spelling of parse_variant(), genomic HGVS, SPDI on an accession, or an rsID, which alone can give several.
/// Errc::not_in_panel for an rsID that the panel lacks, and Errc::bad_input with the cause for anything else.
[[nodiscard]] std::vector<Variant> variants_named(std::string_view text, const Naming& naming);

/// The number of "rs123".
[[nodiscard]] std::optional<std::uint32_t> parse_rsid(std::string_view text);
/// Adds the panel's variants of this rsID, and else counts the table's current row as skipped.
void add_by_rsid(std::string_view rsid, const Naming& naming, const reading::Table& table, reading::Findings& findings,
                 std::vector<Variant>& variants);

/// Reads the spellings that need a build or a genome. Each call gives nothing for text in another notation, and is
/// Errc::bad_input for a sequence of another build.
class NotationReader {
public:
    /// `where` is for messages.
    NotationReader(const Naming& naming, std::string where) : naming_{naming}, where_{std::move(where)} {}

    /// Genomic HGVS, such as NC_000001.11:g.150A>G or chr1:g.150_152del, or SPDI on a chromosome's accession.
    [[nodiscard]] std::optional<Notated> read(std::string_view text) const;
    /// For text that is known to be SPDI, such as 1:149:A:G, and so counts from zero on any sequence.
    [[nodiscard]] std::optional<Notated> read_spdi(std::string_view text) const;
    /// The chromosome of a name or an accession, which may have a gene or a build in brackets behind it.
    [[nodiscard]] std::optional<std::string> chromosome(std::string_view sequence) const;

private:
    [[nodiscard]] Notated complete(const Change& change) const;

    Naming naming_;
    std::string where_;
};

}  // namespace bioeth::genomics
