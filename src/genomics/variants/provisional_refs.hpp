#pragma once

#include <vector>

#include "core/files.hpp"

namespace bioeth::genomics {

/// The rows of a PLINK set whose REF may be just the commoner allele. A .pgen keeps that in its own header, and its
/// .pvar need not repeat it.
class ProvisionalRefs {
public:
    /// None.
    ProvisionalRefs() = default;
    /// Of a .bed or .pgen. Errc::bad_input if its header is cut short.
    explicit ProvisionalRefs(const fs::path& genotypes);
    /// None, unless `sites` is a .pvar with its .pgen beside it.
    [[nodiscard]] static ProvisionalRefs beside_sites(const fs::path& sites);

    /// `row` counts from zero.
    [[nodiscard]] bool has(std::uint64_t row) const {
        return all_ || (row / 8 < bits_.size() && (bits_[row / 8] >> row % 8 & 1) != 0);
    }

private:
    bool all_ = false;
    Bytes bits_;
};

}  // namespace bioeth::genomics
