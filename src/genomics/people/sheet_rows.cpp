#include "genomics/people/sheet_rows.hpp"

#include <unordered_set>

#include "genomics/people/id_columns.hpp"

namespace bioeth::genomics {
namespace {

std::string name_of(const SheetRow& row, SheetKey key) {
    const auto& name = row.names[key.name];
    return key.with_family && !name.empty() ? joined_name(row.family, name) : name;
}

std::size_t samples_found(const std::vector<SheetRow>& rows, SheetKey key, const SampleIndex& cohort) {
    std::unordered_set<std::uint32_t> found;
    for (const auto& row : rows) {
        if (const auto sample = cohort.find(name_of(row, key)); sample != cohort.end()) found.insert(sample->second);
    }
    return found.size();
}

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

class RowJoiner {
public:
    RowJoiner(const std::string& file, reading::Findings& findings) : file_{file}, findings_{findings} {}

    /// A sample may have several rows, as with one phenotype a row. Rows that are not `needed` only tell whose it is.
    void add(const SheetRow& row, const std::string& name, bool needed) {
        line_ = row.line;
        if (!row.fault.empty() && needed) throw Error{Errc::bad_input, row.fault};
        if (!row.fault.empty())
            findings_.count_row("skipped: a value cannot be read, but it is about nobody in the cohort", *this);
        if (name.empty()) fail_here("the sample name is missing");
        auto& person = people_[name];
        if (person.source.empty()) person.source = where();
        const auto& family = families_.try_emplace(name, row.family).first->second;
        if (family != row.family && !family.empty() && !row.family.empty() &&
            std::tie(person.sex, person.age, person.terms) !=
                std::tie(row.traits.sex, row.traits.age, row.traits.terms)) {
            person.namesake = where();
            return;
        }
        if (!row.objection.empty()) {
            person.objection = fmt::format("the column '{}' at {}", printable(row.objection), where());
        }
        if (person.id.empty()) {
            person.id = row.person;
            person.identity = identity_of(row);
        }
        if (!row.person.empty() && row.person != person.id) person.namesake = where();
        const bool agrees = merge(person.sex, row.traits.sex) && merge(person.age, row.traits.age);
        if (!agrees && needed) fail_here(fmt::format("this sample has another sex or age at {}", person.source));
        person.terms.insert(row.traits.terms.begin(), row.traits.terms.end());
        if (needed && !person.id.empty()) add_to_person(row, person);
    }

    /// Gives each sample the traits of all its person's rows.
    People finish() && {
        for (auto& [name, person] : people_) {
            const auto whole = persons_.find(person.identity);
            if (whole == persons_.end()) continue;
            // A sample's first rows may not have named its person.
            std::ignore = merge(person.sex, whole->second.sex);
            person.age = std::max(person.age, whole->second.age);
            person.terms.insert(whole->second.terms.begin(), whole->second.terms.end());
            if (person.objection.empty()) person.objection = whole->second.objection;
        }
        return std::move(people_);
    }

    [[nodiscard]] std::string where() const { return fmt::format("{}:{}", file_, line_); }

private:
    [[noreturn]] void fail_here(std::string_view cause) const { fail(Errc::bad_input, "{}: {}", where(), cause); }

    void add_to_person(const SheetRow& row, const Person& sample) {
        auto& whole = persons_[sample.identity];
        if (!sample.objection.empty()) whole.objection = sample.objection;
        if (whole.source.empty()) whole.source = where();
        if (!merge(whole.sex, row.traits.sex))
            fail_here(fmt::format("this person has another sex at {}", whole.source));
        if (!merge(whole.age, row.traits.age)) {
            findings_.count_row("whose person has samples in several age bands, and counts in the oldest", *this);
            whole.age = std::max(whole.age, row.traits.age);
        }
        whole.terms.insert(row.traits.terms.begin(), row.traits.terms.end());
    }

    const std::string& file_;
    reading::Findings& findings_;
    std::uint64_t line_ = 0;
    People people_;
    /// By identity.
    People persons_;
    std::unordered_map<std::string, std::string> families_;
};

}  // namespace

SheetKey best_key(const std::vector<SheetRow>& rows, const SampleIndex& cohort) {
    SheetKey best;
    std::size_t most = 0;
    for (std::size_t name = 0; !rows.empty() && name < rows.front().names.size(); ++name) {
        // FID_IID goes first, since it tells apart the namesakes of two families.
        for (const SheetKey key : {SheetKey{name, true}, SheetKey{name, false}}) {
            const auto found = samples_found(rows, key, cohort);
            if (found > most) best = key;
            most = std::max(most, found);
        }
    }
    return best;
}

People join_rows(const std::vector<SheetRow>& rows, SheetKey key, const std::string& file, const SampleIndex& cohort,
                 reading::Findings& findings) {
    std::unordered_set<std::string> persons_in_cohort;
    for (const auto& row : rows) {
        if (!row.person.empty() && cohort.contains(name_of(row, key))) persons_in_cohort.insert(row.person);
    }
    RowJoiner joiner{file, findings};
    for (const auto& row : rows) {
        const auto name = name_of(row, key);
        // Someone who has not been sequenced yet has a person's id, and no sample.
        if (name.empty() && !row.person.empty() && !persons_in_cohort.contains(row.person)) continue;
        joiner.add(row, name, cohort.empty() || cohort.contains(name) || persons_in_cohort.contains(row.person));
    }
    return std::move(joiner).finish();
}

}  // namespace bioeth::genomics
