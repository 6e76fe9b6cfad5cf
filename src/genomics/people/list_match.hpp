#pragma once

#include "genomics/people/people.hpp"
#include "genomics/people/sample_list.hpp"

namespace bioeth::genomics {

/// A cohort's samples, with all the names that lead to them.
struct KnownSamples {
    SampleIndex names;
    /// The IIDs that several families have. They are not among `names`.
    std::set<std::string> shared_names;
    /// By sample: its FID, or empty.
    std::vector<std::string> families;
    People sheet;
    /// By sample: its entry in `sheet`, or null.
    std::vector<const Person*> entries;
};

struct ListMatch {
    /// By sample: whether the list takes it in.
    std::vector<bool> samples;
    /// How many of the list's names led to some sample.
    std::size_t found = 0;
    std::vector<std::string> unmatched;
};

/// Reads a list of samples or people. A person's id takes in all their samples, and so does any one sample of someone
/// who is to be removed. A name is first a sample's. If it is also another person's, removing it is Errc::bad_input.
[[nodiscard]] ListMatch match_list(const fs::path& list, ListPurpose purpose, const KnownSamples& known,
                                   reading::Findings& findings);

}  // namespace bioeth::genomics
