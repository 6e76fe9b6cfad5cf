#pragma once

#include "genomics/dictionary/dictionary.hpp"
#include "genomics/variants/change.hpp"

// With no genome at hand, a dictionary's own alleles have the bases that a spelling leaves out. That finds an indel
// only at its leftmost place.

namespace bioeth::genomics {

/// As Dictionary::find(), and also for an indel that keeps the base after it, where VCF keeps the one before.
[[nodiscard]] std::optional<std::uint32_t> find_by_either_anchor(const Dictionary& dictionary, const Variant& variant);

/// The marker that is certainly this change. Errc::bad_input if several fit.
[[nodiscard]] std::optional<std::uint32_t> find_change(const Dictionary& dictionary, const Change& change);

}  // namespace bioeth::genomics
