#pragma once

#include "genomics/people/people.hpp"
#include "reading/input_file.hpp"

namespace bioeth::genomics {

// A Phenopacket's person goes by the subject's id, its alternate ids, the ids of the biosamples, the packet's own, and
// the names that its files or its Family's give to these. A relative who is only in the pedigree has a sex alone.
// One packet is one person. Two with the same subject id are two, since published ones call many people "patient".

/// Reads a Phenopacket, a Family, a Cohort or a list of them, in JSON or YAML of schema version 2.
[[nodiscard]] People read_phenopacket_file(reading::InputFile file, const SampleIndex& cohort,
                                           reading::Findings& findings);
/// Reads every .json, .yaml and .yml file in the folder and those within it, also with .gz after that.
[[nodiscard]] People read_phenopacket_folder(const fs::path& folder, const SampleIndex& cohort,
                                             reading::Findings& findings);

}  // namespace bioeth::genomics
