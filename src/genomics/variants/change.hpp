#pragma once

#include "genomics/variants/reference.hpp"
#include "reading/findings.hpp"
#include "reading/table.hpp"

namespace bioeth::genomics {

/// What a variant in another notation than VCF's comes to.
struct Notated {
    std::optional<Variant> variant;
    /// Why there is no variant, or what else the user is to be told. Completes "3 rows ...", and may be empty.
    std::string_view fate = {};

    /// Counts the fate for the table's current row.
    [[nodiscard]] std::optional<Variant> take(const reading::Table& table, reading::Findings& findings) &&;
};

inline constexpr std::string_view kUnspelled =
    "skipped: HGVS or SPDI leaves out bases, which takes a --reference that has the place";

/// A variant as HGVS, SPDI and Beacon write it: `length` bases from the one-based `first` give way to `inserted`.
struct Change {
    std::string chrom;
    std::uint32_t first;
    std::uint32_t length;
    /// Those bases in upper case, or empty if they are not stated.
    std::string deleted;
    std::string inserted;
    /// They stay, and come again.
    bool is_duplication = false;

    [[nodiscard]] bool states_bases() const { return deleted.size() == length; }
    /// As VCF would write it. What that takes of the genome comes from `reference`, which may be null.
    [[nodiscard]] Notated spelled_out(Reference* reference) const;
};

}  // namespace bioeth::genomics
