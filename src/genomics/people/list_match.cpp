#include "genomics/people/list_match.hpp"

namespace bioeth::genomics {

ListMatch match_list(const fs::path& list, ListPurpose purpose, const KnownSamples& known, reading::Findings& findings,
                     std::set<std::string>* unmatched) {
    const NameFinder names{known, purpose};
    ListMatch match{std::vector<bool>(known.entries.size()), std::vector<std::uint64_t>(known.entries.size())};
    std::unordered_set<std::string> found;
    std::unordered_set<std::string> mentioned;
    // These are only counted, and may far outnumber the cohort.
    std::deque<std::size_t> unmatched_hashes;

    const auto mention = [&](const std::string& outline, std::uint64_t line) {
        const auto& alike = names.with_outline(outline);
        if (alike.empty() || !mentioned.insert(outline).second) return;
        for (const auto name : alike) {
            for (const auto sample : names.samples_of(std::string{name})) match.mentioned_at[sample] = line;
        }
    };
    const auto add = [&](const ListedName& listed, std::uint64_t line) {
        for (const auto& word : listed.mentions) mention(outline_of(word), line);
        if (!listed.is_known) {
            if (!listed.may_be_heading) unmatched_hashes.push_back(std::hash<std::string>{}(listed.name));
            if (!listed.may_be_heading && unmatched != nullptr) unmatched->insert(listed.name);
        } else if (found.insert(listed.name).second) {
            names.require_clear(listed.name, list.string());
            for (const auto sample : names.samples_of(listed.name)) match.samples[sample] = true;
        }
    };
    read_sample_list(list, purpose, names, add, findings);

    std::ranges::sort(unmatched_hashes);
    match.unmatched = unmatched_hashes.size() - std::ranges::unique(unmatched_hashes).size();
    match.found = found.size();
    return match;
}

}  // namespace bioeth::genomics
