#pragma once

#include "client/dataset/tier.hpp"

namespace bioeth::coprocessor {
struct TableKind;
}

namespace bioeth::tiers {

/// Every tier. The first is the default.
[[nodiscard]] client::Tiers all();
[[nodiscard]] std::vector<std::string> names();
/// Errc::bad_input for a name that no tier has.
[[nodiscard]] const client::Tier& named(std::string_view name);
/// The tier of this name, or else the first that does, or does not, need a dictionary.
[[nodiscard]] const client::Tier& chosen(const std::optional<std::string>& name, bool has_dictionary);
/// Errc::bad_input unless it offers them.
[[nodiscard]] const client::Tier& with_genotypes(const client::Tier& plain);

/// For coprocessors: the tiers whose tables lie off chain.
[[nodiscard]] std::vector<const coprocessor::TableKind*> table_kinds();

}  // namespace bioeth::tiers
