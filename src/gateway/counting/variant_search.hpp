#pragma once

#include "gateway/request/locator.hpp"

namespace bioeth::gateway {

/// Then there is nothing to suggest but that variant, or an rsID's.
[[nodiscard]] bool names_whole_variant(std::string_view text);

/// The first `most` variants that fit what has been typed so far: nothing, a chromosome, the first digits of a position
/// with or without its chromosome, or a whole variant. Other text fails as in Locator::locate(). With no dictionary,
/// only a whole variant gives one.
[[nodiscard]] std::vector<genomics::Variant> suggest_variants(const Locator& locator, const client::Panel& panel,
                                                              std::string_view text, std::size_t most);

}  // namespace bioeth::gateway
