#include "genomics/dictionary/unanchored.hpp"

namespace bioeth::genomics {
namespace {

/// `keeps_before` and `keeps_after` are 1 where the marker has a further base, which stays, on that side.
std::optional<std::uint32_t> find_with_kept(const Dictionary& dictionary, const Change& change,
                                            std::uint32_t keeps_before, std::uint32_t keeps_after) {
    const std::size_t kept = keeps_before + keeps_after;
    std::optional<std::uint32_t> found;
    const auto [first, last] = dictionary.markers_at(dictionary.markers_on(change.chrom), change.first - keeps_before);
    for (auto position = first; position < last; ++position) {
        const auto [pos, ref, alt] = dictionary.site(position);
        const bool fits = ref.size() == change.length + kept && alt.size() == change.inserted.size() + kept &&
                          ref.substr(keeps_before).starts_with(change.deleted) &&
                          alt.substr(keeps_before).starts_with(change.inserted) &&
                          (keeps_before == 0 || ref.front() == alt.front()) &&
                          (keeps_after == 0 || ref.back() == alt.back());
        if (!fits) continue;
        if (found) fail(Errc::bad_input, "several variants of the panel fit; give both alleles in full, as in VCF");
        found = position;
    }
    return found;
}

/// VCF keeps the base before an insertion or deletion or, at a chromosome's start, the one after.
std::optional<std::uint32_t> find_indel(const Dictionary& dictionary, const Change& change) {
    const auto before = find_with_kept(dictionary, change, 1, 0);
    return before ? before : find_with_kept(dictionary, change, 0, 1);
}

}  // namespace

std::optional<std::uint32_t> find_by_either_anchor(const Dictionary& dictionary, const Variant& variant) {
    if (const auto exact = dictionary.find(variant); exact || !variant.is_indel()) return exact;
    const auto& [chrom, pos, ref, alt] = variant;
    if (pos == 0 || ref.back() != alt.back()) return std::nullopt;
    const auto length = static_cast<std::uint32_t>(ref.size() - 1);
    return find_indel(dictionary, {chrom, pos, length, ref.substr(0, length), alt.substr(0, alt.size() - 1)});
}

std::optional<std::uint32_t> find_change(const Dictionary& dictionary, const Change& change) {
    if (const auto variant = change.spelled_out(nullptr).variant) return find_by_either_anchor(dictionary, *variant);
    // Any insertion of the right length could pass for a duplication of bases that are not stated.
    if (change.is_duplication || (change.length == 0 && change.inserted.empty())) return std::nullopt;
    return change.length == 0 || change.inserted.empty() ? find_indel(dictionary, change)
                                                         : find_with_kept(dictionary, change, 0, 0);
}

}  // namespace bioeth::genomics
