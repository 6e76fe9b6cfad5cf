#pragma once

#include <string>
#include <vector>

namespace bioeth::genomics {

/// Whom a count takes in, by name. It must not leave the machine, or be stored as it is.
struct Census {
    /// Each person under all their names: those of their samples, and any that the sheet gives.
    std::vector<std::vector<std::string>> counted = {};
    /// All names of those whom --remove lists, in the cohort or not.
    std::vector<std::string> removed = {};
};

}  // namespace bioeth::genomics
