#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace bioeth::genomics {

/// Bases of one chromosome, one-based and with both ends included.
struct Stretch {
    std::string chrom;
    std::uint32_t first;
    std::uint32_t last;
    /// The one that its accession names, if any.
    std::optional<std::string> build = {};

    /// Reads 7:117,199,000-117,200,000 and 7:117199644. Nothing for text of another form, and Errc::bad_input for ends
    /// that make no range.
    [[nodiscard]] static std::optional<Stretch> parse(std::string_view text);
};

}  // namespace bioeth::genomics
