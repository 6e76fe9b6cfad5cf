#pragma once

#include "genomics/variants/notation.hpp"
#include "genomics/variants/variant_columns.hpp"

namespace bioeth::genomics {

/// The variants of a list without a known header: each in one cell, in four, or in a VCF's or ANNOVAR's first five.
class VariantList {
public:
    /// It refers to its arguments, and to the build.
    VariantList(const reading::Table& table, const Naming& naming, reading::Findings& findings);

    /// The current row's, which are several only for an rsID, or none, with the reason counted in the findings. A row
    /// that is neither a variant nor a title is Errc::bad_input, and so are columns under a header that is not
    /// understood.
    [[nodiscard]] std::span<Variant> read();
    /// The current row's, if it has just one.
    [[nodiscard]] std::string_view rsid() const;

private:
    [[nodiscard]] std::optional<Variant> read_spelled();
    [[nodiscard]] std::optional<Variant> variant_in_one_cell() const;
    [[nodiscard]] std::optional<Notated> notated_in_one_cell() const;
    /// Sets `skipped` to the reason, if the row is understood but gives no variant.
    [[nodiscard]] std::optional<Variant> variant_in_columns(std::string_view& skipped) const;
    [[nodiscard]] std::optional<Variant> take(Variant variant);
    void pass_title();

    const reading::Table& table_;
    Naming naming_;
    reading::Findings& findings_;
    std::vector<Variant> variants_;
    bool in_title_ = true;
    /// The last line above the variants that looks like a header.
    std::optional<reading::NumberedLine> header_;
};

/// Errc::bad_input if a line above the table's header looks like a variant, which would be lost as a title.
void require_only_titles_above(const reading::Table& table);

}  // namespace bioeth::genomics
