#pragma once

#include <stop_token>

#include "core/hash.hpp"
#include "genomics/cohort/counting.hpp"

namespace bioeth::client {

/// One input of a count.
struct CohortFile {
    /// "cohort", or the option that names it, such as "keep".
    std::string role;
    std::string path;
    /// Nothing for a pipe, which can be read only once. Of a folder, it covers the files in it.
    std::optional<Digest> sha256;
};

/// The options that name a file, by their roles.
inline constexpr std::array<std::pair<std::string_view, std::optional<fs::path> genomics::CountRequest::*>, 6>
    kFileRoles{{{"keep", &genomics::CountRequest::keep},
                {"remove", &genomics::CountRequest::remove},
                {"people", &genomics::CountRequest::people},
                {"ontology", &genomics::CountRequest::ontology},
                {"reference", &genomics::CountRequest::reference},
                {"regions", &genomics::CountRequest::regions}}};

/// Reads them all, with those that go with a PLINK set. It fails if it is stopped.
[[nodiscard]] std::vector<CohortFile> hash_files(const genomics::CountRequest& request,
                                                 const std::stop_token& stop = {});
/// Of those with this role, or with none of all, whatever their names and order. Nothing if one is a pipe.
[[nodiscard]] std::optional<Digest> joint_digest(const std::vector<CohortFile>& files, std::string_view role = {});

}  // namespace bioeth::client
