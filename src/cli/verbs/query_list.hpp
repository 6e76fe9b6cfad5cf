#pragma once

#include "cli/options/context.hpp"
#include "client/dataset/genomes.hpp"

namespace bioeth::cli {

/// `bioeth query NAME --file LIST`. Sends nothing unless the quota covers the list, and prints nothing unless all of it
/// is answered. After a failure, the same command goes on without paying for a variant twice.
void query_list(const Context& context, const std::string& name, const fs::path& list, client::Genomes& genomes,
                const genomics::Selection& selection, bool anew);

}  // namespace bioeth::cli
