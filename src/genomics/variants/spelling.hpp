#pragma once

#include <vector>

#include "genomics/variants/reference.hpp"

// Without a dictionary, hospitals and researchers find one another's variants only by spelling them alike.

namespace bioeth::genomics {

/// Names the spelling of standardise() and the variants of implied_by(). It goes into every key.
inline constexpr std::string_view kStandardSpelling = "OPEN_CANON_V1";

enum class Spelling {
    standard,
    /// An indel that could be written further left, and no reference has its chromosome.
    not_left_aligned,
    /// Its REF is not what the reference has, so it was left as it is.
    unlike_reference
};

/// Left-aligns an indel, and gives a structural variant the REF N, since many callers do. `variant` is trimmed, and
/// `reference` may be null.
[[nodiscard]] Spelling standardise(Variant& variant, Reference* reference);

/// Whether these trimmed alleles are of an indel that is not left-aligned. That takes no genome to see.
[[nodiscard]] bool could_move_left(std::uint32_t pos, std::string_view ref, std::string_view alt);

/// Whether it only adds or only drops bases, beside one that stays.
[[nodiscard]] bool is_plain_indel(const Variant& variant);

/// What every carrier of `variant` carries too: each changed base of a longer substitution, or a structural variant of
/// its type and start with no stated end.
[[nodiscard]] std::vector<Variant> implied_by(const Variant& variant);

/// Whom a count of this variant may miss, since callers write it in several ways. Empty for SNVs and plain indels.
[[nodiscard]] std::string_view caveat_on(const Variant& variant);

}  // namespace bioeth::genomics
