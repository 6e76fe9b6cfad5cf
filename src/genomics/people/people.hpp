#pragma once

#include <set>
#include <unordered_map>

#include "genomics/people/cells.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

struct Person {
    Sex sex = Sex::unknown;
    AgeBand age = AgeBand::unknown;
    std::set<std::string> terms;
    /// The file, and line if any, for messages.
    std::string source;
    /// Another source that gives this name to someone else, which makes the name ambiguous.
    std::string namesake;
    /// What the file calls the person, as against their samples. May be empty.
    std::string id;
    /// The same for all samples of one person. Empty if the file does not say whose a sample is.
    std::string identity;
    /// Where the file says that the person does not take part, if it does.
    std::string objection;
};

/// By sample name, which matches exactly: "02003" and "2003" are two people.
using People = std::unordered_map<std::string, Person>;

/// The index of the sample that a name stands for. A PLINK sample has two names, IID and FID_IID.
using SampleIndex = std::unordered_map<std::string, std::uint32_t>;

/// Reads a sample sheet (CSV, TSV, .xlsx), a PED, FAM or PSAM file, a Phenopacket or a folder of Phenopackets. Looks
/// only at what `layout` filters by. Given a `cohort`, it keys a sheet by the column that names most of its samples,
/// and gives only the cohort's people, passing over bad values in the rows of others. Fails with Errc::bad_input, never
/// quoting a name or a value.
[[nodiscard]] People read_people(const fs::path& path, const CellLayout& layout, reading::Findings& findings,
                                 const SampleIndex& cohort = {});

/// Errc::bad_input if `file` gives a cohort's people so many `names` that memory would no longer follow the cohort.
void require_few_other_names(std::size_t names, const SampleIndex& cohort, const std::string& file);

}  // namespace bioeth::genomics
