#pragma once

#include <string>
#include <vector>

#include "core/files.hpp"

namespace bioeth::genomics {

/// The files that go with a .bed or .pgen: they lie beside it and share its name.
struct PlinkCompanions {
    /// .bim or .pvar, perhaps with .zst after it.
    std::vector<fs::path> sites;
    /// .fam or .psam.
    std::vector<fs::path> samples;
};

/// The places to look at, the likeliest first.
[[nodiscard]] PlinkCompanions plink_companions(const fs::path& genotypes);

/// In the order of the genotypes.
struct PlinkSamples {
    /// IID.
    std::vector<std::string> names;
    /// FID, or empty where there is none.
    std::vector<std::string> families;
    /// A letter each: M, F or ?.
    std::string sexes;
};

/// Reads a .fam or .psam. Fails with Errc::bad_input, never quoting a name.
[[nodiscard]] PlinkSamples read_plink_samples(const fs::path& path);

}  // namespace bioeth::genomics
