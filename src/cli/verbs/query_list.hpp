#pragma once

#include <variant>

#include "cli/options/question_options.hpp"

namespace bioeth::cli {

/// A file of variants, or a range of the panel.
using ListSource = std::variant<fs::path, genomics::Stretch>;

/// `bioeth query` of many variants. It sends nothing unless the quota covers them all. After a failure, the same
/// command goes on without paying for a variant twice.
void query_list(const Context& context, const std::string& name, const ListSource& source,
                const QuestionOptions& options, bool anew);

}  // namespace bioeth::cli
