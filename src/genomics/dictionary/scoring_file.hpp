#pragma once

#include "genomics/dictionary/rsids.hpp"
#include "genomics/variants/reference.hpp"
#include "genomics/variants/variant_columns.hpp"

namespace bioeth::genomics {

/// The variants of a PGS Catalog scoring file, format 1 or 2, or of one for plink2 --score. Such a file names an
/// effect allele and another, and does not say which is REF.
class ScoringFile {
public:
    [[nodiscard]] static bool recognises(const reading::Header& header);
    /// Picks the columns of positions that are on `build`, or fails with Errc::bad_input. `reference` may be null.
    ScoringFile(const reading::Table& table, std::string build, Reference* reference, reading::Findings& findings);

    /// The current row as REF>ALT, or nothing, with the reason counted in the findings. A pair that fits the reference
    /// in no order and on neither strand is given as it stands, for the caller's check of REF to catch.
    [[nodiscard]] std::optional<Variant> read(const reading::Table& table);
    [[nodiscard]] Rsids rsids(const reading::Table& table) const { return rsids_.value().read(table); }
    /// How many rows were moved to the other strand.
    [[nodiscard]] std::uint64_t flipped() const { return flipped_; }

private:
    void choose_positions(const reading::Table& table, reading::ColumnChoice& choice);
    /// The current row's id, if that is a whole variant such as 1:100:A:G and the row has no place or no other allele.
    [[nodiscard]] std::optional<Variant> variant_in_id(const reading::Table& table) const;
    [[nodiscard]] std::optional<Variant> orient(const reading::Table& table, Variant written);

    std::string build_;
    Reference* reference_;
    reading::Findings& findings_;
    PlaceReader places_;
    std::optional<BuildColumn> builds_;
    std::optional<RsidColumn> rsids_;
    std::optional<std::size_t> id_, chrom_, pos_, effect_, other_, inferred_other_;
    std::uint64_t flipped_ = 0;
    bool order_guessed_ = false;
};

}  // namespace bioeth::genomics
