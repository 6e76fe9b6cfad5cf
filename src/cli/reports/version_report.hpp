#pragma once

#include "client/dataset/dataset.hpp"
#include "core/json.hpp"

namespace bioeth::cli {

/// Such as "finalized", or "finalized, stopped".
[[nodiscard]] std::string describe_state(const client::Dataset& dataset);
/// A line for each version of the dataset's line, or nothing if it is the only one.
[[nodiscard]] std::string describe_versions(const client::Session& session, const client::Dataset& dataset);

/// What each coprocessor has erased of the dataset's line, and what it still has to: a line for each, after a newline.
/// It adds the same to each of `coprocessors`, as holders_json() gave them.
[[nodiscard]] std::string report_erasures(const client::Session& session, const client::Dataset& dataset,
                                          Json& coprocessors);

}  // namespace bioeth::cli
