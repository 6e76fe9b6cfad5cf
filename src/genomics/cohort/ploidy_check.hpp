#pragma once

#include "genomics/cohort/genotype.hpp"
#include "reading/findings.hpp"

namespace bioeth::genomics {

/// Applies each person's ploidy to their calls, and tells the user where the two disagree or the sex is not known.
class PloidyCheck {
public:
    /// `sexes` is by person. It refers to them. If it `is_private`, nobody's calls bear on another's.
    PloidyCheck(const std::vector<Sex>& sexes, bool is_private);

    /// Without any, no call is impossible but a heterozygous one on Y.
    [[nodiscard]] bool knows_a_sex() const { return unknown_ < sexes_.size(); }

    /// Whether the caller of these calls on X was given the sexes: nearly all of many men are haploid. A diploid one is
    /// then no habit of the caller's but the sheet's mistake, and he counts as written. Both lists are by column.
    [[nodiscard]] bool overrules_sheet(std::span<const WrittenCall> calls, std::span<const std::uint32_t> people);
    /// As apply_ploidy().
    void apply(Genotype& genotype, WrittenCall call, CallSetting setting) {
        apply_ploidy(genotype, call, sexes_[genotype.person], setting);
        if (setting.inheritance != Inheritance::diploid) note(genotype, setting.inheritance);
    }
    /// Makes a carrier count with the alleles that they would have if no row were there.
    void assume_all_read(Genotype& genotype, Inheritance place) const;

    /// `needs_sexes` if alleles are counted on X or Y.
    void report(bool needs_sexes, reading::Findings& findings) const;

private:
    void note(Genotype genotype, Inheritance place);

    const std::vector<Sex>& sexes_;
    bool is_private_;
    std::size_t unknown_;
    std::set<std::uint32_t> overruled_;
    std::uint64_t impossible_ = 0;
    // Of the people of unknown sex, on X.
    std::uint64_t calls_ = 0;
    std::uint64_t single_alleles_ = 0;
    bool met_homozygous_ = false;
};

}  // namespace bioeth::genomics
