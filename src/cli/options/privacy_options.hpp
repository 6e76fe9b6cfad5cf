#pragma once

#include "cli/options/command.hpp"
#include "privacy/terms.hpp"

namespace bioeth::cli {

/// Differential privacy, for `dataset create` and `risk`.
struct PrivacyOptions {
    std::optional<double> epsilon;
    std::optional<double> delta;
    std::optional<std::uint64_t> budget;
    std::optional<std::uint64_t> honest;

    void declare(Command verb);
    [[nodiscard]] bool is_given() const { return epsilon || delta || budget || honest; }
    /// What was not given is `inherited`. Nothing if there is neither.
    [[nodiscard]] std::optional<privacy::Terms> terms(bool has_genotypes,
                                                      const std::optional<privacy::Terms>& inherited = {}) const;
};

}  // namespace bioeth::cli
