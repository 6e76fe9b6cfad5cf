#include "genomics/cohort/ploidy_check.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {

PloidyCheck::PloidyCheck(const std::vector<Sex>& sexes, bool is_private)
    : sexes_{sexes},
      is_private_{is_private},
      unknown_{static_cast<std::size_t>(std::ranges::count_if(sexes, leaves_ploidy_open))} {}

void PloidyCheck::begin_file(std::span<const std::uint32_t> people) {
    people_ = people;
    is_man_.clear();
    for (const auto person : people)
        is_man_.push_back(person != Roster::kLeftOut && sexes_[person] == Sex::male ? 1 : 0);
}

bool PloidyCheck::overrules_sheet(std::span<const WrittenCall> calls) {
    constexpr std::uint32_t kHaploidForEach = 50;
    // With no branch, so that the compiler can vectorise it.
    const auto men_who = [&](auto has) {
        return std::inner_product(calls.begin(), calls.end(), is_man_.begin(), 0U, std::plus{},
                                  [&](const WrittenCall& call, std::uint8_t is_man) {
                                      return static_cast<std::uint8_t>(is_man & has(call));
                                  });
    };
    const auto is_diploid = [](const WrittenCall& call) { return call.read() == WrittenCall::kBoth; };
    const auto is_haploid = [](const WrittenCall& call) { return call.has(WrittenCall::kHaploid) && call.read() != 0; };
    const auto diploid = is_private_ ? 0 : men_who(is_diploid);
    if (diploid == 0 || men_who(is_haploid) < kHaploidForEach * diploid) return false;
    for (std::size_t column = 0; column < calls.size(); ++column) {
        if (is_man_[column] != 0 && is_diploid(calls[column])) overruled_.insert(people_[column]);
    }
    return true;
}

void PloidyCheck::note_on_x(Genotype genotype) {
    calls_ += genotype.alleles_read > 0 ? 1 : 0;
    single_alleles_ += genotype.alleles_read == 1 ? 1 : 0;
    met_homozygous_ |= genotype.zygosity == Genotype::homozygous;
}

void PloidyCheck::assume_all_read(Genotype& genotype, Inheritance place) const {
    const auto ploidy = ploidy_of(sexes_[genotype.person], place);
    if (ploidy > 0) genotype.alleles_read = ploidy;
    if (ploidy == 1) genotype.zygosity = Genotype::hemizygous;
}

void PloidyCheck::report(bool needs_sexes, reading::Findings& findings) const {
    if (impossible_ > 0) {
        findings.warnings.push_back(
            fmt::format("{} calls are impossible and count as missing: heterozygous on Y or a man's X, or a woman's on "
                        "Y. If they are many, check the people's sexes",
                        impossible_));
    }
    if (!overruled_.empty()) {
        findings.warnings.push_back(fmt::format(
            "{} men have two alleles on X where the caller gave other men one, and count with two; check their sexes",
            overruled_.size()));
    }
    if (!needs_sexes || unknown_ == 0) return;
    // A caller that writes everyone as diploid makes homozygotes of the men. Others give them 1 or 1/., and far
    // more often than half a call fails.
    const bool shows_men = 20 * single_alleles_ > calls_;
    findings.raise_or_warn(
        met_homozygous_ && !shows_men && 2 * unknown_ > sexes_.size(), reading::Finding::unknown_sex,
        fmt::format("{} people are not known to be female or male, and count as XX where their calls "
                    "do not show otherwise; give their sex with --people",
                    unknown_));
}

}  // namespace bioeth::genomics
