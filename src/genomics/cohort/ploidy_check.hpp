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

    /// `people` is by column: a person, or Roster::kLeftOut. It refers to them.
    void begin_file(std::span<const std::uint32_t> people);
    /// Whether the caller of these calls on X was given the sexes: nearly all of many men are haploid. A diploid one is
    /// then no habit of the caller's but the sheet's mistake, and he counts as written. They are by column.
    [[nodiscard]] bool overrules_sheet(std::span<const WrittenCall> calls);
    /// As apply_ploidy().
    void apply(Genotype& genotype, WrittenCall call, CallSetting setting) {
        const auto sex = sexes_[genotype.person];
        apply_ploidy(genotype, call, sex, setting);
        impossible_ += genotype.is_impossible;
        if (setting.inheritance == Inheritance::x && leaves_ploidy_open(sex)) note_on_x(genotype);
    }
    /// Makes a carrier count with the alleles that they would have if no row were there.
    void assume_all_read(Genotype& genotype, Inheritance place) const;

    /// `needs_sexes` if alleles are counted on X or Y.
    void report(bool needs_sexes, reading::Findings& findings) const;

private:
    [[nodiscard]] static bool leaves_ploidy_open(Sex sex) { return sex != Sex::male && sex != Sex::female; }
    void note_on_x(Genotype genotype);

    const std::vector<Sex>& sexes_;
    bool is_private_;
    std::size_t unknown_;
    // By column of the current file.
    std::span<const std::uint32_t> people_;
    std::vector<std::uint8_t> is_man_;

    std::set<std::uint32_t> overruled_;
    std::uint64_t impossible_ = 0;
    // Of the people of unknown sex, on X.
    std::uint64_t calls_ = 0;
    std::uint64_t single_alleles_ = 0;
    bool met_homozygous_ = false;
};

}  // namespace bioeth::genomics
