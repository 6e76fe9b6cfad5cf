#include "tiers/packed/cells.hpp"

#include "privacy/discrete_gaussian.hpp"

namespace bioeth::tiers {
namespace {

void fill_cells(const genomics::Counts& counts, std::uint64_t first, const fhe::CellFormat& format,
                const client::UploadSeed& seed, std::span<fhe::Word> cells) {
    if (format.share_bits > 0)
        randombytes_buf_deterministic(cells.data(), cells.size_bytes(), seed.draw("shares", first).expose().data());
    for (auto& cell : cells) cell = format.share_bits > 0 ? cell % fhe::bit(format.share_bits) << format.count_bits : 0;
    for (auto count = std::ranges::lower_bound(counts.cells, first, {}, &genomics::CellCount::cell);
         count != counts.cells.end() && count->cell < first + cells.size(); ++count) {
        cells[count->cell - first] += count->carriers;
    }
}

}  // namespace

FillCells dense_cells(const genomics::Counts& counts, const fhe::CellFormat& format, const client::UploadSeed& seed) {
    return [&counts, format, &seed](std::uint64_t first, std::span<fhe::Word> cells) {
        fill_cells(counts, first, format, seed, cells);
    };
}

FillCells with_gaussian_noise(FillCells fill, std::uint64_t deviation_thousandths, const client::UploadSeed& seed) {
    return [exact = std::move(fill), deviation_thousandths, &seed](std::uint64_t first, std::span<fhe::Word> cells) {
        exact(first, cells);
        privacy::DiscreteGaussian noise{deviation_thousandths, seed.draw("gaussian", first)};
        for (auto& cell : cells) cell += static_cast<fhe::Word>(noise.draw());
    };
}

}  // namespace bioeth::tiers
