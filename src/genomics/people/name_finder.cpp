#include "genomics/people/name_finder.hpp"

#include "core/text.hpp"
#include "genomics/people/id_columns.hpp"

namespace bioeth::genomics {
namespace {

/// With "0" for each run of digits.
std::string shape_of_name(std::string_view name) {
    std::string shape;
    for (const char letter : name) {
        if (!is_digit(letter) || !shape.ends_with('0')) shape += is_digit(letter) ? '0' : letter;
    }
    return shape;
}

}  // namespace

std::string outline_of(std::string_view name) {
    const auto letters = keyword(name);
    const auto start = letters.find_first_not_of('0');
    return start == std::string::npos ? std::string{name} : letters.substr(start);
}

NameFinder::NameFinder(const KnownSamples& known, ListPurpose purpose)
    : known_{known}, is_removal_{purpose == ListPurpose::remove} {
    for (std::uint32_t sample = 0; sample < known.entries.size(); ++sample) {
        const auto* const entry = known.entries[sample];
        if (entry == nullptr || entry->identity.empty()) continue;
        if (!entry->id.empty() && !by_id_.contains(entry->id)) learn(entry->id);
        if (!entry->id.empty()) by_id_.emplace(entry->id, sample);
        by_identity_.emplace(entry->identity, sample);
    }
    for (const auto& [name, sample] : known.names) learn(name);
    for (const auto& name : known.shared_names) learn(name);
    for (const auto& [name, entry] : known.sheet) {
        if (!known.names.contains(name) && owner_of(name) != nullptr) learn(name);
    }
}

void NameFinder::learn(std::string_view name) {
    by_outline_[outline_of(name)].push_back(name);
    shapes_.insert(shape_of_name(name));
}

const Person* NameFinder::owner_of(const std::string& name) const {
    const auto entry = known_.sheet.find(name);
    const bool is_owned = is_removal_ && entry != known_.sheet.end() && by_identity_.contains(entry->second.identity);
    return is_owned ? &entry->second : nullptr;
}

std::vector<std::uint32_t> NameFinder::samples_of(const std::string& name) const {
    std::vector<std::uint32_t> samples;
    const auto add_all = [&samples](const Samples& index, std::string_view key) {
        const auto [first, last] = index.equal_range(key);
        for (auto each = first; each != last; ++each) samples.push_back(each->second);
    };
    if (const auto sample = known_.names.find(name); sample != known_.names.end()) {
        samples.push_back(sample->second);
        const auto* const entry = known_.entries[sample->second];
        if (is_removal_ && entry != nullptr) add_all(by_identity_, entry->identity);
    } else if (by_id_.contains(name)) {
        add_all(by_id_, name);
    } else if (const auto* const owner = owner_of(name)) {
        add_all(by_identity_, owner->identity);
    }
    return samples;
}

bool NameFinder::knows(std::string_view name) const {
    const std::string key{name};
    return known_.names.contains(key) || known_.shared_names.contains(key) || by_id_.contains(name) ||
           owner_of(key) != nullptr;
}

std::string NameFinder::find(std::string_view family, std::string_view name) const {
    if (auto joined = joined_name(family, name); !family.empty() && knows(joined)) return joined;
    if (!knows(name)) return "";
    std::string key{name};
    if (family.empty() || family == "0") return key;
    // A FID that only repeats the IID is no family.
    const auto sample = known_.names.find(key);
    const bool is_of_another_family = sample == known_.names.end()
                                          ? known_.shared_names.contains(key) && !by_id_.contains(name)
                                          : !is_one_of(known_.families[sample->second], {"", name});
    return is_of_another_family ? "" : key;
}

void NameFinder::require_clear(const std::string& name, const std::string& list) const {
    if (const auto sample = known_.names.find(name); sample != known_.names.end()) {
        const auto* const entry = known_.entries[sample->second];
        if (is_removal_ && by_id_.contains(name) && (entry == nullptr || entry->id != name)) {
            fail(Errc::bad_input,
                 "a name in {} is both a sample's and another person's, so it is not clear who is meant", list);
        }
    } else if (!by_id_.contains(name)) {
        const auto* const owner = owner_of(name);
        if (owner == nullptr)
            fail(Errc::bad_input, "a name in {} is an IID of several families; give FID and IID", list);
        if (!owner->namesake.empty()) {
            fail(Errc::bad_input, "{} and {} give a name in {} to different people, so it is not clear who is meant",
                 owner->source, owner->namesake, list);
        }
    }
}

const std::vector<std::string_view>& NameFinder::with_outline(const std::string& outline) const {
    static const std::vector<std::string_view> kNone;
    const auto found = by_outline_.find(outline);
    return found == by_outline_.end() ? kNone : found->second;
}

bool NameFinder::is_shaped_like_a_name(std::string_view text) const {
    return shapes_.contains(shape_of_name(text));
}

}  // namespace bioeth::genomics
