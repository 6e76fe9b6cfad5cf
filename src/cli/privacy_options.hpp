#pragma once

#include "cli/command.hpp"
#include "privacy/terms.hpp"

namespace bioeth::cli {

/// Differential privacy, for `dataset create` and `risk`.
struct PrivacyOptions {
    std::optional<double> epsilon;
    std::optional<double> delta;
    std::optional<std::uint64_t> budget;
    std::optional<std::uint64_t> honest;

    void declare(Command verb);
    /// Nothing if none of them was given.
    [[nodiscard]] std::optional<privacy::Terms> terms(bool has_genotypes) const;
};

}  // namespace bioeth::cli
