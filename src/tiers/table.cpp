#include "tiers/table.hpp"

#include "tiers/entry/entry_tier.hpp"
#include "tiers/keyed/keyed_search.hpp"
#include "tiers/keyed/keyed_tier.hpp"
#include "tiers/packed/packed_lookup.hpp"
#include "tiers/packed/packed_tier.hpp"
#include "tiers/slot/slot_tier.hpp"

namespace bioeth::tiers {
namespace {

struct Line {
    const client::Tier& tier;
    /// What coprocessors need, if its tables lie off chain.
    const coprocessor::TableKind* tables = nullptr;
};

const std::vector<Line>& table() {
    static const std::vector<Line> lines{
        {packed_tier(), &kPackedTables},
        {t3_tier()},
        {t4_tier()},
        {t5_tier()},
        {keyed_tier(), &kKeyedTables},
        {genotype_tier(), &kGenotypeTables},
        {keyed_genotype_tier(), &kKeyedGenotypeTables},
    };
    return lines;
}

}  // namespace

client::Tiers all() {
    static const auto tiers = [] {
        std::vector<const client::Tier*> listed;
        for (const auto& line : table()) listed.push_back(&line.tier);
        return listed;
    }();
    return tiers;
}

coprocessor::TableKinds table_kinds() {
    coprocessor::TableKinds kinds;
    for (const auto& line : table()) {
        if (line.tables != nullptr) kinds.push_back(line.tables);
    }
    return kinds;
}

std::vector<std::string> names() {
    std::vector<std::string> listed;
    for (const auto* tier : all()) {
        if (!tier->facts.has_genotypes) listed.emplace_back(tier->facts.name);
    }
    return listed;
}

const client::Tier& named(std::string_view name) {
    for (const auto* tier : all()) {
        if (tier->facts.name == name) return *tier;
    }
    fail(Errc::bad_input, "there is no tier named '{}'", printable(name));
}

const client::Tier& chosen(const std::optional<std::string>& name, bool has_dictionary) {
    if (name) return named(*name);
    return **std::ranges::find(all(), has_dictionary, [](const auto* tier) { return tier->facts.needs_dictionary; });
}

const client::Tier& with_genotypes(const client::Tier& plain) {
    for (const auto* tier : all()) {
        if (tier->facts.name == plain.facts.name && tier->facts.has_genotypes) return *tier;
    }
    fail(Errc::bad_input, "the {} tier counts carriers alone; --genotypes is for the packed and keyed tiers",
         plain.facts.name);
}

}  // namespace bioeth::tiers
