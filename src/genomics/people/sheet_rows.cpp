#include "genomics/people/sheet_rows.hpp"

#include "genomics/people/sheet_key.hpp"

namespace bioeth::genomics {
namespace {

/// A sheet may number the people of each family anew, or call them "proband" and "mother".
std::string identity_of(const SheetRow& row) {
    return row.person.empty() ? "" : row.family + '\t' + row.person;
}

/// False if both are known, and differ.
template <typename Trait>
bool merge(Trait& known, Trait given) {
    if (known == Trait::unknown) known = given;
    return given == Trait::unknown || given == known;
}

}  // namespace

void RowJoiner::note_person(const SheetRow& row) {
    if (row.person.empty() || !cohort_.contains(row.name)) return;
    in_cohort_.insert({row.person, identity_of(row)});
    require_few_other_names(in_cohort_.size() / 2, cohort_, table_.name());
}

void RowJoiner::add(const SheetRow& row) {
    const bool is_of_cohort = in_cohort_.contains(row.person);
    // Someone who has not been sequenced yet has a person's id, and no sample.
    if (row.name.empty() && !row.person.empty() && !is_of_cohort) return;
    const bool is_needed = is_of_cohort || cohort_.empty() || cohort_.contains(row.name);
    if (!row.fault.empty()) {
        if (is_needed) throw Error{Errc::bad_input, row.fault};
        findings_.count_row("skipped: a value cannot be read, but it is about nobody in the cohort", table_);
    }
    // A further visit or term may have a row that names the person alone.
    if (is_of_cohort && names_no_sample(row.name, cohort_) && in_cohort_.contains(identity_of(row))) {
        return add_to_person(row, identity_of(row), objection_in(row));
    }
    if (row.name.empty()) table_.fail_here("the sample name is missing");
    if (is_needed) add_to_sample(row);
}

std::string RowJoiner::objection_in(const SheetRow& row) const {
    return row.objection.empty() ? "" : fmt::format("the column '{}' at {}", printable(row.objection), table_.where());
}

/// A sample may have several rows, as with one phenotype a row.
void RowJoiner::add_to_sample(const SheetRow& row) {
    auto& sample = samples_[row.name];
    require_few_other_names(samples_.size(), cohort_, table_.name());
    if (sample.source.empty()) sample.source = table_.where();
    if (!row.family.empty() && families_.try_emplace(row.name, row.family).first->second != row.family &&
        std::tie(sample.sex, sample.age, sample.terms) != std::tie(row.traits.sex, row.traits.age, row.traits.terms)) {
        sample.namesake = table_.where();
        return;
    }
    if (!row.objection.empty()) sample.objection = objection_in(row);
    if (sample.id.empty()) {
        sample.id = row.person;
        sample.identity = identity_of(row);
    }
    if (!row.person.empty() && row.person != sample.id) sample.namesake = table_.where();
    if (!merge(sample.sex, row.traits.sex) || !merge(sample.age, row.traits.age)) {
        table_.fail_here(fmt::format("this sample has another sex or age at {}", sample.source));
    }
    sample.terms.insert(row.traits.terms.begin(), row.traits.terms.end());
    if (!sample.id.empty()) add_to_person(row, sample.identity, sample.objection);
}

void RowJoiner::add_to_person(const SheetRow& row, const std::string& identity, const std::string& objection) {
    auto& whole = persons_[identity];
    if (!objection.empty()) whole.objection = objection;
    if (whole.source.empty()) whole.source = table_.where();
    if (!merge(whole.sex, row.traits.sex)) {
        table_.fail_here(fmt::format("this person has another sex at {}", whole.source));
    }
    if (!merge(whole.age, row.traits.age)) {
        findings_.count_row("whose person has samples in several age bands, and counts in the oldest", table_);
        whole.age = std::max(whole.age, row.traits.age);
    }
    whole.terms.insert(row.traits.terms.begin(), row.traits.terms.end());
}

People RowJoiner::finish() && {
    for (auto& [name, sample] : samples_) {
        const auto whole = persons_.find(sample.identity);
        if (whole == persons_.end() || (!cohort_.empty() && !cohort_.contains(name))) continue;
        // A sample's first rows may not have named its person.
        std::ignore = merge(sample.sex, whole->second.sex);
        sample.age = std::max(sample.age, whole->second.age);
        sample.terms.insert(whole->second.terms.begin(), whole->second.terms.end());
        if (sample.objection.empty()) sample.objection = whole->second.objection;
    }
    return std::move(samples_);
}

}  // namespace bioeth::genomics
