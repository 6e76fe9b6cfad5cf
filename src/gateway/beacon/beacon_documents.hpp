#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "client/dataset/about.hpp"
#include "core/json.hpp"
#include "genomics/people/cells.hpp"

namespace bioeth::gateway {

inline constexpr std::string_view kApiVersion = "v2.1.1";

/// How a gateway introduces itself.
struct Profile {
    /// Empty for one that is made of the account's address.
    std::string id = {};
    std::string organization = "bioETH-Beacon";
    /// prod, test or dev.
    std::string environment = "dev";
    /// It serves those without its token too.
    bool is_public = false;
};

// The payloads of the informational endpoints. `url` is the gateway's own, with any prefix that the request had.

[[nodiscard]] Json info_document(const Profile& profile, const std::string& url);
[[nodiscard]] Json service_info_document(const Profile& profile, const std::string& url);
[[nodiscard]] Json configuration_document(const Profile& profile);
[[nodiscard]] Json entry_types_document();
[[nodiscard]] Json map_document(const std::string& url);
/// Every term that one of the layouts offers.
[[nodiscard]] Json filtering_terms(const std::vector<genomics::CellLayout>& layouts);
/// `returnedSchemas` for "genomicVariant" or "dataset".
[[nodiscard]] Json schemas_of(const std::string& entry_type);

/// The fields of a dataset's record that its coordinator has written.
[[nodiscard]] Json about_document(const client::About& about);
/// For a hit: a link to the dataset's contact, or an empty list.
[[nodiscard]] Json handovers_to(const std::string& dataset, const client::About& about);

}  // namespace bioeth::gateway
