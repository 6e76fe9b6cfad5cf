#pragma once

#include "genomics/variants/variant.hpp"

namespace bioeth::genomics {

// A structural variant is its type, its start and its end. The end is the last part of the symbolic allele, as in
// <DEL:END=1300>, so that it goes wherever an allele goes: into a dictionary, a counts table or a question.

struct StructuralAllele {
    /// DEL or INS:ME:ALU, without brackets.
    std::string_view type;
    /// The last base that it affects, one-based. Nothing if it is not stated.
    std::optional<std::uint32_t> end;
};

/// `allele` must be symbolic, and the result points into it.
[[nodiscard]] StructuralAllele parse_structural(std::string_view allele);
[[nodiscard]] bool has_end(std::string_view allele);
/// Gives a symbolic variant this end, unless it has one. An end at the start, as insertions have, says nothing.
void set_end(Variant& variant, std::uint32_t end);

/// Whether an insertion or deletion that is spelled out is long enough for some callers to write it as symbolic.
[[nodiscard]] bool is_long_indel(std::string_view ref, std::string_view alt);

/// Whether a marker at the start of the symbolic `variant` stands for it. One without an end stands for any end.
[[nodiscard]] bool is_structural_marker_of(std::string_view ref, std::string_view alt, const Variant& variant);

}  // namespace bioeth::genomics
