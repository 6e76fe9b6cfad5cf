#include "genomics/variants/change.hpp"

#include "genomics/variants/variant_columns.hpp"

namespace bioeth::genomics {

std::optional<Variant> Notated::take(const reading::Table& table, reading::Findings& findings) && {
    if (!fate.empty()) findings.count_row(fate, table);
    return std::move(variant);
}

Notated Change::spelled_out(Reference* reference) const {
    constexpr std::uint32_t kLongestLookedUp = 10'000;
    if (!states_bases() && length > kLongestLookedUp)
        return {std::nullopt, "skipped: HGVS or SPDI leaves out over 10,000 bases"};
    auto gone = deleted;
    while (gone.size() < length) {
        gone += reference != nullptr ? reference->base(chrom, first + gone.size()) : '\0';
        if (gone.back() == '\0') return {std::nullopt, kUnspelled};
    }
    const auto come = is_duplication ? gone + gone : inserted;
    if (gone == come || kind_of_allele(gone + come) != AlleleKind::bases) return {std::nullopt, kNotBases};
    if (!gone.empty() && !come.empty()) {
        auto variant = make_variant(chrom, first, gone, come);
        return variant ? Notated{std::move(variant)} : Notated{std::nullopt, kNotBases};
    }
    const auto pos = gone.empty() ? first - 1 : first;
    auto variant = reference != nullptr ? anchor(*reference, chrom, pos, gone, come) : std::nullopt;
    return variant ? Notated{std::move(variant)} : Notated{std::nullopt, kUnspelled};
}

}  // namespace bioeth::genomics
