#pragma once

#include "client/tier.hpp"
#include "genomics/cohort/counting.hpp"

namespace bioeth::client {

/// The dataset as of the confirmed block, where no reorganisation can swap its rules or its storage under an upload.
/// Fails as the chain or the coprocessors would, before the long work of counting.
[[nodiscard]] Dataset dataset_to_join(const Session& session, const std::string& name);

/// Errc::bad_input on any doubt that the files belong together, unless the request allows a poor match.
void require_plausible_match(const genomics::CountRequest& request, const reading::Findings& findings);

/// Counts the cohorts, or reads a ready counts table, hands what it noticed to `show`, and uploads. Nothing is sent on
/// an implausibly poor match, or with more people or entries than the dataset allows.
Receipts contribute(const Session& session, const Dataset& dataset, Panel panel, genomics::CountRequest request,
                    const UploadOptions& options, const std::function<void(const reading::Findings&)>& show);

}  // namespace bioeth::client
