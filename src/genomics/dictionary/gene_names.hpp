#pragma once

#include <string_view>
#include <vector>

namespace bioeth::genomics {

/// A value among GFF3's key=value or GTF's key "value", with semicolons between them. `key` is in lower case, and
/// matches any. Empty if absent.
[[nodiscard]] std::string_view gene_attribute(std::string_view attributes, std::string_view key);

/// The attribute that gives a gene's symbol, or else empty.
[[nodiscard]] std::string_view gene_symbol_in(std::string_view attributes);

/// Each gene of a label such as "A", "A,B", "ref|A,ens|ENST01" or "gene_symbol=A;pool=1". Not checked for their
/// letters.
[[nodiscard]] std::vector<std::string_view> gene_names_in(std::string_view label);

}  // namespace bioeth::genomics
