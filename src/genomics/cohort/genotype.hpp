#pragma once

#include <span>
#include <vector>

#include "genomics/people/ploidy.hpp"
#include "genomics/variants/calls.hpp"

// Every count is a sum of answers to one question: for one person at one marker, which alleles were read?
//
// The answer comes from the first of these that the person's files have:
//   1. the rows that have the marker's allele (SiteReader);
//   2. the other rows at its position (SiteReader);
//   3. a gVCF's blocks (Coverage);
//   4. silence, which means "no variant" in a list of variants, and "not read" in any other file (Coverage).
// A caller's way of writing is undone first (CallScreen), and the person's ploidy at that place is applied last.

namespace bioeth::genomics {

/// What was read of one person at one marker.
struct Genotype {
    enum Zygosity : std::uint8_t { none, one_copy, hemizygous, homozygous };
    static constexpr std::uint32_t kNoColumn = 0x7fffff;

    std::uint32_t person;
    /// Tells a person's columns apart, in whichever file.
    std::uint32_t column : 23 = 0;
    /// It comes from a row that has the marker's allele.
    std::uint32_t is_direct : 1 = 0;
    std::uint32_t zygosity : 2 = none;
    std::uint32_t alleles_read : 2 = 0;
    /// The places of the call that have the marker's allele.
    std::uint32_t places : 2 = 0;
    std::uint32_t is_phased : 1 = 0;
    /// The call cannot be this person's, and counts as not read.
    std::uint32_t is_impossible : 1 = 0;
};

/// How the alleles of a call must be taken.
struct CallSetting {
    Inheritance inheritance = Inheritance::diploid;
    /// One chromosome may show both alleles: a duplication is written 0/1, and a cell has many mitochondria.
    bool may_be_mixed = false;
};

/// Fills in what `call` says of a person of this `sex`, whose `genotype` has its places set.
inline void apply_ploidy(Genotype& genotype, WrittenCall call, Sex sex, CallSetting setting) {
    const auto count = [](unsigned places) { return places - places / 2; };
    const auto read = count(call.read() | genotype.places);
    const auto copies = count(genotype.places);
    const auto most = most_alleles_of(sex, setting.inheritance);
    if (most == 2) {
        const auto single = call.has(WrittenCall::kHaploid) ? Genotype::hemizygous : Genotype::one_copy;
        genotype.zygosity = copies == 0 ? Genotype::none : copies == 2 ? Genotype::homozygous : single;
        genotype.alleles_read = read;
    } else if (read > 0) {
        const bool is_mixed = copies > 0 ? read > copies : call.has(WrittenCall::kMixed);
        genotype.is_impossible = most == 0 || (is_mixed && !setting.may_be_mixed) ? 1 : 0;
        if (genotype.is_impossible != 0) return;
        genotype.zygosity = copies > 0 ? Genotype::hemizygous : Genotype::none;
        genotype.alleles_read = 1;
    }
}

/// Puts them in the order of the people, and leaves one for each.
void unite(std::vector<Genotype>& genotypes);

}  // namespace bioeth::genomics
