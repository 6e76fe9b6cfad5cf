#include "genomics/cohort/genotype.hpp"

#include <algorithm>

namespace bioeth::genomics {
namespace {

/// Of two accounts of one person. Someone carries what any of their rows shows.
Genotype better_of(Genotype left, Genotype right) {
    const auto rank = [](Genotype each) { return each.is_direct << 4 | each.zygosity << 2 | each.alleles_read; };
    auto best = rank(left) < rank(right) ? right : left;
    // 1/0 on one row and 0/1 on another is what splitting makes of two alleles that both hold the marker.
    if (left.column == right.column && left.is_phased == right.is_phased && left.zygosity == Genotype::one_copy &&
        right.zygosity == Genotype::one_copy && (left.places | right.places) == WrittenCall::kBoth) {
        best.zygosity = Genotype::homozygous;
        best.alleles_read = 2;
    }
    return best;
}

}  // namespace

void unite(std::vector<Genotype>& genotypes) {
    if (std::ranges::adjacent_find(genotypes, std::greater_equal{}, &Genotype::person) == genotypes.end()) return;
    std::ranges::stable_sort(genotypes, {}, &Genotype::person);
    std::size_t last = 0;
    for (const auto genotype : std::span{genotypes}.subspan(1)) {
        const bool is_same = genotype.person == genotypes[last].person;
        last += is_same ? 0 : 1;
        genotypes[last] = is_same ? better_of(genotypes[last], genotype) : genotype;
    }
    genotypes.resize(last + 1);
}

}  // namespace bioeth::genomics
