#pragma once

#include <array>

#include "client/query/answer.hpp"
#include "core/json.hpp"

namespace bioeth::cli {

using Everyone = std::optional<client::Denominator>;

inline constexpr std::array<std::string_view, 5> kGenotypeFields{"homozygous", "hemizygous", "allele_count",
                                                                 "allele_number", "allele_frequency"};

/// Those fields, each null unless it is exact, and for all but allele_number a range. All are null below the floor.
/// With no called alleles, the frequency is the lower bound that `everyone` gives, and a flag says so.
[[nodiscard]] Json genotypes_json(const std::optional<client::Genotypes>& genotypes, const Everyone& everyone);
/// Those fields as "3", "3 to 5", "at least 0.01" or "NA".
[[nodiscard]] std::array<std::string, 5> describe_genotypes(const std::optional<client::Genotypes>& genotypes,
                                                            const Everyone& everyone);

/// `people` and `people_range`, both null if it is not known.
[[nodiscard]] Json everyone_json(const Everyone& everyone);

/// `sigma`, `interval` and `noisy_count`, all null without differential privacy.
[[nodiscard]] Json estimate_json(const client::Answer& answer);

/// `seconds`, by step.
[[nodiscard]] Json times_json(const client::Answer& answer);

/// Which version has answered. `build` may be empty.
[[nodiscard]] std::string describe_source(const client::Dataset& dataset, const std::string& build);

}  // namespace bioeth::cli
