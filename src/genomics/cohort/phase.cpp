#include "genomics/cohort/phase.hpp"

#include "core/text.hpp"

namespace bioeth::genomics {
namespace {

constexpr std::size_t kMostChromosomes = 31;

/// One sample's fields, with "." for those that it lacks.
struct PhaseFields {
    std::string gt, ps, psl, pgt, pid, hp;
};

std::uint32_t places_of(std::uint32_t number, const std::vector<std::string_view>& alleles) {
    std::uint32_t places = 0;
    for (std::size_t i = 0; i < std::min(alleles.size(), kMostChromosomes); ++i)
        places |= parse_digits(alleles[i]) == number ? 1U << i : 0;
    return places;
}

/// The entry for the allele at `place`, in a field that has one for each.
std::string_view entry_at(std::string_view field, std::size_t place) {
    const auto entries = split(field, ',');
    return place < entries.size() && !entries[place].empty() ? entries[place] : ".";
}

Phase phase_of(const PhaseFields& fields, std::uint32_t number) {
    const auto alleles = words(fields.gt, "/|");
    const auto places = places_of(number, alleles);
    const auto ploidy = alleles.size();
    if (std::cmp_equal(std::popcount(places), ploidy)) return {Phase::kAll, std::nullopt, ploidy};
    const auto place = static_cast<std::size_t>(std::countr_zero(places));
    // PSL names the chromosome itself, unless the call gives one name to several.
    if (const auto name = entry_at(fields.psl, place); name != ".")
        return {std::ranges::count(split(fields.psl, ','), name) > 1 ? places : 1, "PSL " + std::string{name}, ploidy};
    // HP is a set, a dash and the chromosome's number.
    if (const auto parts = split(entry_at(fields.hp, place), '-'); parts.size() == 2 && is_one_of(parts[1], {"1", "2"}))
        return {parts[1] == "1" ? 1U : 2U, "HP " + std::string{parts[0]}, ploidy};
    // PGT has 0 and 1 whatever the row's alleles, so it tells only where the other allele is REF.
    const bool is_unphased = fields.gt.find('/') != std::string::npos;
    if (fields.pid != "." && is_one_of(fields.pgt, {"0|1", "1|0"}) && places_of(0, alleles) != 0 &&
        (is_unphased || fields.ps == "."))
        return {fields.pgt == "1|0" ? 1U : 2U, "PID " + fields.pid, ploidy};
    return {places, is_unphased || fields.psl != "." ? std::nullopt : std::optional{"PS " + fields.ps}, ploidy};
}

}  // namespace

std::vector<Phase> phases_of(VariantFile& file, std::uint32_t number, std::span<const std::uint32_t> columns) {
    std::vector<PhaseFields> fields(columns.size());
    for (const auto& [key, member] : {std::pair{"GT", &PhaseFields::gt},
                                      {"PS", &PhaseFields::ps},
                                      {"PSL", &PhaseFields::psl},
                                      {"PGT", &PhaseFields::pgt},
                                      {"PID", &PhaseFields::pid},
                                      {"HP", &PhaseFields::hp}}) {
        const auto values = file.field(key);
        for (std::size_t i = 0; i < columns.size(); ++i) fields[i].*member = values.empty() ? "." : values[columns[i]];
    }
    std::vector<Phase> phases;
    phases.reserve(fields.size());
    for (const auto& each : fields) phases.push_back(phase_of(each, number));
    return phases;
}

}  // namespace bioeth::genomics
