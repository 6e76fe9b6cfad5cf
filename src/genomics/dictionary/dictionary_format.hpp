#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

#include "core/bytes.hpp"

/// What the dictionary's reader and writer share. docs/files.md gives the layout.
namespace bioeth::genomics::dictionary_format {

inline constexpr std::string_view kMagic = "BIOETHDICT\r\n";
/// A dictionary's format is 1, plus these for the parts that it has at its end. So older programs read what they can
/// use.
inline constexpr std::uint32_t kVersion = 1;
inline constexpr std::uint32_t kWithGenes = 1;
inline constexpr std::uint32_t kWithRsids = 2;
inline constexpr std::uint32_t kNewestVersion = kVersion + kWithGenes + kWithRsids;
inline constexpr std::size_t kMostGenes = 200'000;
/// Of unbroken runs of markers, over all genes.
inline constexpr std::size_t kMostGeneRuns = 4'000'000;
/// Records, remaps and rsIDs are all pairs of 32-bit words.
inline constexpr std::size_t kPairSize = 8;

/// Word 0 or 1 of pair `index`.
[[nodiscard]] inline std::uint32_t word_of(ByteView pairs, std::size_t index, std::size_t word) {
    std::uint32_t value = 0;
    std::memcpy(&value, pairs.subspan(index * kPairSize + 4 * word, 4).data(), 4);
    return value;
}

/// Versions and rules are shown to people, so they hold letters, digits and ". _ - +" alone.
[[nodiscard]] bool is_label(std::string_view text);
/// A label that may also hold the signs of some gene symbols: "@ / ( )".
[[nodiscard]] bool is_gene_name(std::string_view text);

}  // namespace bioeth::genomics::dictionary_format
