#pragma once

#include <unordered_set>

#include "genomics/people/people.hpp"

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

enum class ListPurpose { keep, remove };

/// What is left of a name that a spreadsheet or a typist has changed.
[[nodiscard]] std::string outline_of(std::string_view name);

/// Tells which samples a name in a --keep or --remove file stands for.
class NameFinder {
public:
    /// `known` must outlive it.
    NameFinder(const KnownSamples& known, ListPurpose purpose);

    /// A person's id takes in all their samples, and so does any one sample of someone who is to be removed.
    [[nodiscard]] std::vector<std::uint32_t> samples_of(const std::string& name) const;
    /// The name by which samples_of() finds this IID of this FID, or empty. `family` may be empty.
    [[nodiscard]] std::string find(std::string_view family, std::string_view name) const;
    [[nodiscard]] bool knows(std::string_view name) const;
    /// Errc::bad_input if the name could mean two people. `list` is for the message.
    void require_clear(const std::string& name, const std::string& list) const;

    /// The known names of this outline_of().
    [[nodiscard]] const std::vector<std::string_view>& with_outline(const std::string& outline) const;
    /// Whether a known name differs from `text` in its numbers at most, as S12 does from S7.
    [[nodiscard]] bool is_shaped_like_a_name(std::string_view text) const;

private:
    using Samples = std::unordered_multimap<std::string_view, std::uint32_t>;

    void learn(std::string_view name);
    /// For a name that is not in the cohort, since a list may name any sample of someone to remove. May be null.
    [[nodiscard]] const Person* owner_of(const std::string& name) const;

    const KnownSamples& known_;
    bool is_removal_;
    Samples by_id_;
    Samples by_identity_;
    std::unordered_map<std::string, std::vector<std::string_view>> by_outline_;
    std::unordered_set<std::string> shapes_;
};

}  // namespace bioeth::genomics
