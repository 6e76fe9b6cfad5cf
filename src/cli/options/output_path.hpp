#pragma once

#include <optional>
#include <string>
#include <vector>

namespace bioeth::cli {

/// Fails with Errc::bad_input when `output` is one of the input files, which writing it would destroy.
void require_distinct_output(const std::string& output, const std::vector<std::string>& inputs,
                             const std::vector<std::optional<std::string>>& optional_inputs);

}  // namespace bioeth::cli
