#pragma once

#include "genomics/input_file.hpp"
#include "genomics/people.hpp"

namespace bioeth::genomics {

// A Phenopacket's person goes by the subject's id, its alternate ids, the ids of the biosamples, and the packet's own.

[[nodiscard]] bool is_json(InputFile& file);
/// Reads a Phenopacket, a Family, a Cohort or a list of them, in JSON of schema version 2.
[[nodiscard]] People read_phenopacket_file(InputFile file, Findings& findings);
/// Reads every .json and .json.gz file in the folder and those within it.
[[nodiscard]] People read_phenopacket_folder(const fs::path& folder, Findings& findings);

}  // namespace bioeth::genomics
