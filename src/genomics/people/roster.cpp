#include "genomics/people/roster.hpp"

#include <unordered_set>

#include "genomics/people/id_columns.hpp"

namespace bioeth::genomics {
namespace {

void report_objection(const std::vector<const Person*>& entries, reading::Findings& findings) {
    const auto objects = [](const Person* entry) { return entry != nullptr && !entry->objection.empty(); };
    const auto first = std::ranges::find_if(entries, objects);
    if (first == entries.end()) return;
    findings.raise(
        reading::Finding::no_consent,
        fmt::format("{} people were counted who do not take part, first by {}; leave them out with --keep or --remove",
                    std::ranges::count_if(entries, objects), (*first)->objection));
}

}  // namespace

std::uint32_t Roster::add_column(const std::string& family, const std::string& name) {
    return columns_.try_emplace({name, family}, columns_.size()).first->second;
}

std::uint32_t Roster::sample_of(std::uint32_t column) const {
    return person_of(column) == kLeftOut ? kLeftOut : sample_by_column_[column];
}

/// A PLINK sample is the same as another file's that bears its FID_IID, or its IID if no other family has that.
void Roster::name_samples() {
    auto& names = known_.names;
    auto& families = known_.families;
    sample_by_column_.resize(columns_.size());
    std::unordered_map<std::string_view, std::size_t> bearers;
    for (const auto& [key, column] : columns_) {
        const auto& [name, family] = key;
        if (!family.empty()) ++bearers[name];
        if (family.empty()) sample_by_column_[column] = names.try_emplace(name, names.size()).first->second;
    }
    families.resize(names.size());
    for (const auto& [key, column] : columns_) {
        const auto& [name, family] = key;
        if (family.empty()) continue;
        const auto joined = joined_name(family, name);
        const bool is_shared = bearers[name] > 1;
        auto same = columns_.contains({joined, ""}) ? names.find(joined) : names.end();
        if (same == names.end() && !is_shared) same = names.find(name);
        const auto sample = same != names.end() ? same->second : static_cast<std::uint32_t>(families.size());
        if (same == names.end()) families.emplace_back();
        families[sample] = family;
        sample_by_column_[column] = sample;
        names.emplace(joined, sample);
        if (is_shared) {
            known_.shared_names.insert(name);
        } else {
            names.emplace(name, sample);
        }
    }
    known_.entries.resize(families.size());
    is_counted_.assign(families.size(), true);
    is_removed_.assign(families.size(), false);
    person_by_sample_.assign(families.size(), kLeftOut);
}

void Roster::find_in_sheet() {
    for (const auto& [name, sample] : known_.names) {
        if (const auto found = known_.sheet.find(name); found != known_.sheet.end())
            known_.entries[sample] = &found->second;
    }
}

void Roster::keep_only(const fs::path& list, reading::Findings& findings) {
    auto match = match_list(list, ListPurpose::keep, known_, findings);
    if (match.found == 0) {
        fail(Errc::bad_input,
             "none of the {} names in {} is a sample of the cohort; give one name a line, or FID and IID, exactly as "
             "the cohort spells it",
             match.unmatched, list.string());
    }
    is_counted_ = std::move(match.samples);
    if (match.unmatched == 0) return;
    findings.raise_or_warn(match.unmatched > match.found, reading::Finding::poor_match,
                           fmt::format("{} of the {} names in {} are not samples of the cohort", match.unmatched,
                                       match.unmatched + match.found, list.string()));
}

void Roster::remove(const fs::path& list, bool keeps_names, reading::Findings& findings) {
    const auto match = match_list(list, ListPurpose::remove, known_, findings, keeps_names ? &absent_ : nullptr);
    is_removed_ = match.samples;
    std::size_t removed = 0;
    std::set<std::uint64_t> doubted_lines;
    for (std::size_t sample = 0; sample < is_counted_.size(); ++sample) {
        if (!is_counted_[sample]) continue;
        if (match.samples[sample]) {
            is_counted_[sample] = false;
            ++removed;
        } else if (match.mentioned_at[sample] != 0) {
            doubted_lines.insert(match.mentioned_at[sample]);
        }
    }
    findings.notes.push_back(fmt::format("{} samples were left out by {}", removed, list.string()));
    if (!doubted_lines.empty()) {
        findings.raise(reading::Finding::missed_withdrawal,
                       fmt::format("{}:{}: the line seems to name someone who is still counted; give one name a line, "
                                   "with the cohort's FID, case, punctuation and leading zeros",
                                   list.string(), *doubted_lines.begin()));
    }
    if (match.unmatched > 0) {
        findings.raise_or_warn(match.found == 0 && doubted_lines.empty(), reading::Finding::missed_withdrawal,
                               fmt::format("{} of the {} names in {} are not in the cohort, and so removed nobody",
                                           match.unmatched, match.unmatched + match.found, list.string()));
    } else if (match.found == 0) {
        findings.warnings.push_back(fmt::format("{} names nobody to remove", list.string()));
    }
}

std::vector<const Person*> Roster::number_people(reading::Findings& findings) {
    std::vector<const Person*> entries;
    std::unordered_map<std::string_view, std::uint32_t> by_identity;
    std::unordered_set<std::string_view> ids;
    std::size_t counted = 0;
    std::size_t namesakes = 0;
    // In the order of the columns, so that most files need no renumbering.
    for (const auto index : sample_by_column_) {
        const auto* const entry = known_.entries[index];
        auto& person = person_by_sample_[index];
        if (!is_counted_[index] || person != kLeftOut) continue;
        ++counted;
        if (entry != nullptr && !entry->namesake.empty()) {
            fail(Errc::bad_input,
                 "{} and {} describe different people under the name of one sample; give each its own id",
                 entry->source, entry->namesake);
        }
        person = static_cast<std::uint32_t>(entries.size());
        if (entry != nullptr && !entry->identity.empty())
            person = by_identity.try_emplace(entry->identity, person).first->second;
        if (person < entries.size()) continue;
        entries.push_back(entry);
        if (entry != nullptr && !entry->id.empty() && !ids.insert(entry->id).second) ++namesakes;
    }
    if (entries.empty()) fail(Errc::bad_input, "--remove leaves nobody to count");
    if (counted > entries.size()) {
        findings.notes.push_back(fmt::format("{} samples are of {} people, who carry what any of their samples does",
                                             counted, entries.size()));
    }
    if (namesakes > 0) {
        findings.warnings.push_back(fmt::format(
            "{} people bear the id of someone in another Phenopacket or family, and were counted apart from them",
            namesakes));
        findings.raise(reading::Finding::repeated_person,
                       "people who bear one id may be one person, who then counts twice");
    }
    return entries;
}

Census Roster::census() const {
    Census census{std::vector<std::vector<std::string>>(sexes_.size())};
    // An id such as "proband" may be many people's.
    std::map<std::string_view, std::set<std::string_view>> bearers;
    for (const auto* entry : known_.entries) {
        if (entry != nullptr && !entry->id.empty()) bearers[entry->id].insert(entry->identity);
    }
    for (const auto& name : absent_) census.removed.insert(census.removed.end(), {"sample " + name, "person " + name});
    for (const auto& [name, sample] : known_.names) {
        const auto person = person_by_sample_[sample];
        if (person == kLeftOut && !is_removed_[sample]) continue;
        auto& names = person == kLeftOut ? census.removed : census.counted[person];
        names.push_back("sample " + name);
        if (const auto* entry = known_.entries[sample]; entry != nullptr && bearers[entry->id].size() == 1)
            names.push_back("person " + entry->id);
    }
    return census;
}

std::vector<Profile> Roster::settle(const PeopleFiles& files, const CellLayout& layout, reading::Findings& findings) {
    name_samples();
    if (files.sheet) {
        known_.sheet = read_people(*files.sheet, layout, findings, known_.names);
        find_in_sheet();
    }
    if (files.keep) keep_only(*files.keep, findings);
    if (files.remove) remove(*files.remove, files.takes_census, findings);
    const auto entries = number_people(findings);
    report_objection(entries, findings);
    for (const auto* entry : entries) sexes_.push_back(entry != nullptr ? entry->sex : Sex::unknown);
    return profiles_of(entries, layout, files.sheet, files.ontology, findings);
}

}  // namespace bioeth::genomics
