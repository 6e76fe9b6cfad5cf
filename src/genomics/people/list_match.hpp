#pragma once

#include "genomics/people/sample_list.hpp"

namespace bioeth::genomics {

struct ListMatch {
    /// By sample: whether the list takes it in.
    std::vector<bool> samples;
    /// By sample: a line that seems to name it, in another spelling or beside another name, or 0.
    std::vector<std::uint64_t> mentioned_at;
    // How many of the list's names led to some sample, and to none.
    std::size_t found = 0;
    std::size_t unmatched = 0;
};

/// Reads a list of samples or people. A name is first a sample's. If it is also another person's, removing it is
/// Errc::bad_input. The names that lead to nobody go into `unmatched`, if that is given.
[[nodiscard]] ListMatch match_list(const fs::path& list, ListPurpose purpose, const KnownSamples& known,
                                   reading::Findings& findings, std::set<std::string>* unmatched = nullptr);

}  // namespace bioeth::genomics
