#include "genomics/people/list_match.hpp"

#include "genomics/people/id_columns.hpp"

namespace bioeth::genomics {
namespace {

class ListMatcher {
public:
    ListMatcher(std::string list, ListPurpose purpose, const KnownSamples& known, reading::Findings& findings)
        : list_{std::move(list)},
          is_removal_{purpose == ListPurpose::remove},
          known_{known},
          findings_{findings},
          match_{std::vector<bool>(known.entries.size())} {
        for (std::uint32_t sample = 0; sample < known.entries.size(); ++sample) {
            const auto* const entry = known.entries[sample];
            if (entry == nullptr || entry->identity.empty()) continue;
            if (!entry->id.empty()) by_id_.emplace(entry->id, sample);
            by_identity_.emplace(entry->identity, sample);
        }
    }

    void add(const ListedName& listed) {
        const auto& [name, family, line, may_be_heading] = listed;
        const bool has_family = !family.empty() && family != "0";
        if ((!line.empty() && mark(line)) || (!family.empty() && mark(joined_name(family, name)))) {
            ++match_.found;
        } else if (!(has_family && is_of_another_family(name)) && mark(name)) {
            ++match_.found;
            if (has_family && family != name) doubt_if_sample(family);
        } else if (!has_family && known_.shared_names.contains(name)) {
            fail(Errc::bad_input, "a name in {} is an IID of several families; give FID and IID", list_);
        } else if (!may_be_heading) {
            match_.unmatched.push_back(name);
        }
    }

    ListMatch finish() && { return std::move(match_); }

private:
    using Samples = std::unordered_multimap<std::string_view, std::uint32_t>;

    /// For a name whose FID_IID found nobody. A FID that only repeats the IID is no family.
    [[nodiscard]] bool is_of_another_family(const std::string& name) const {
        const auto sample = known_.names.find(name);
        return sample != known_.names.end() && !known_.families[sample->second].empty() &&
               known_.families[sample->second] != name;
    }

    void doubt_if_sample(const std::string& family) {
        if (!is_removal_ || !known_.names.contains(family) || std::exchange(doubted_, true)) return;
        findings_.raise(
            reading::Finding::missed_withdrawal,
            fmt::format("a line of {} has two sample names, and was read as FID and IID, so only the second was "
                        "removed; give one name a line",
                        list_));
    }

    bool mark_all(const Samples& samples, std::string_view key) {
        const auto [first, last] = samples.equal_range(key);
        for (auto each = first; each != last; ++each) match_.samples[each->second] = true;
        return first != last;
    }

    bool mark(const std::string& name) {
        const auto sample = known_.names.find(name);
        if (sample == known_.names.end()) {
            // The list may name a sample of the person that this cohort lacks.
            const auto entry = known_.sheet.find(name);
            return mark_all(by_id_, name) ||
                   (is_removal_ && entry != known_.sheet.end() && mark_all(by_identity_, entry->second.identity));
        }
        match_.samples[sample->second] = true;
        const auto* const entry = known_.entries[sample->second];
        if (is_removal_ && by_id_.contains(name) && (entry == nullptr || entry->id != name)) {
            fail(Errc::bad_input,
                 "a name in {} is both a sample's and another person's, so it is not clear who is meant", list_);
        }
        if (is_removal_ && entry != nullptr) mark_all(by_identity_, entry->identity);
        return true;
    }

    std::string list_;
    bool is_removal_;
    const KnownSamples& known_;
    reading::Findings& findings_;
    Samples by_id_;
    Samples by_identity_;
    ListMatch match_;
    bool doubted_ = false;
};

}  // namespace

ListMatch match_list(const fs::path& list, ListPurpose purpose, const KnownSamples& known,
                     reading::Findings& findings) {
    ListMatcher matcher{list.string(), purpose, known, findings};
    for (const auto& listed : read_sample_list(list, purpose, findings)) matcher.add(listed);
    return std::move(matcher).finish();
}

}  // namespace bioeth::genomics
