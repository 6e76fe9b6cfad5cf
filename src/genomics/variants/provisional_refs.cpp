// The layout is that of the PGEN specification (Chang, 2022), section 2.2.

#include "genomics/variants/provisional_refs.hpp"

#include <htslib/hts_endian.h>

#include <fstream>

#include "core/error.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::uint8_t kBedMode = 0x01;
constexpr std::uint8_t kFirstModeWithBlocks = 0x10;
constexpr std::uint64_t kRowsInBlock = 1 << 16;
/// The top two bits of the header's last byte.
constexpr unsigned kAllProvisional = 2;
constexpr unsigned kListedByRow = 3;

/// The bits that a block's index spends on each row's type and length.
std::uint64_t index_bits(unsigned format) {
    if (format >= 8) return format == 8 ? 2 : 4;
    return (format < 4 ? 4 : 8) + 8 * (format % 4 + 1);
}

}  // namespace

ProvisionalRefs::ProvisionalRefs(const fs::path& genotypes) {
    std::ifstream file{genotypes, std::ios::binary};
    const auto take = [&](std::size_t size) {
        Bytes bytes(size);
        if (!file.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(size)))
            fail(Errc::bad_input, "{} is damaged: its header is cut short", genotypes.string());
        return bytes;
    };
    const auto mode = take(3).back();
    all_ = mode == kBedMode;
    if (all_) return;
    const std::uint64_t rows = le_to_u32(take(8).data());
    const unsigned formats = take(1).front();
    all_ = formats >> 6 == kAllProvisional;
    if (formats >> 6 != kListedByRow) return;
    const bool has_blocks = mode >= kFirstModeWithBlocks;
    const auto skip = [&file](std::uint64_t size) { file.seekg(static_cast<std::streamoff>(size), std::ios::cur); };
    if (has_blocks) skip(8 * ((rows + kRowsInBlock - 1) / kRowsInBlock));
    for (std::uint64_t first = 0; first < rows; first += kRowsInBlock) {
        const auto in_block = std::min(kRowsInBlock, rows - first);
        if (has_blocks) skip((in_block * index_bits(formats & 15) + 7) / 8 + in_block * (formats >> 4 & 3));
        std::ranges::copy(take((in_block + 7) / 8), std::back_inserter(bits_));
    }
}

ProvisionalRefs ProvisionalRefs::beside_sites(const fs::path& sites) {
    const auto genotypes = fs::path{sites}.replace_extension(".pgen");
    std::error_code ignored;
    return sites.extension() == ".pvar" && fs::is_regular_file(genotypes, ignored) ? ProvisionalRefs{genotypes}
                                                                                   : ProvisionalRefs{};
}

}  // namespace bioeth::genomics
