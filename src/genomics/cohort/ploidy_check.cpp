#include "genomics/cohort/ploidy_check.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "genomics/people/roster.hpp"

namespace bioeth::genomics {
namespace {

bool leaves_ploidy_open(Sex sex) {
    return sex != Sex::male && sex != Sex::female;
}

}  // namespace

PloidyCheck::PloidyCheck(const std::vector<Sex>& sexes, bool is_private)
    : sexes_{sexes},
      is_private_{is_private},
      unknown_{static_cast<std::size_t>(std::ranges::count_if(sexes, leaves_ploidy_open))} {}

bool PloidyCheck::overrules_sheet(std::span<const WrittenCall> calls, std::span<const std::uint32_t> people) {
    constexpr std::size_t kHaploidForEach = 50;
    std::size_t haploid = 0;
    std::vector<std::uint32_t> diploid;
    for (std::size_t column = 0; column < calls.size(); ++column) {
        if (people[column] == Roster::kLeftOut || sexes_[people[column]] != Sex::male) continue;
        haploid += calls[column].has(WrittenCall::kHaploid) && calls[column].read() != 0 ? 1 : 0;
        if (calls[column].read() == WrittenCall::kBoth) diploid.push_back(people[column]);
    }
    if (is_private_ || diploid.empty() || haploid < kHaploidForEach * diploid.size()) return false;
    overruled_.insert(diploid.begin(), diploid.end());
    return true;
}

void PloidyCheck::note(Genotype genotype, Inheritance place) {
    impossible_ += genotype.is_impossible;
    if (place != Inheritance::x || !leaves_ploidy_open(sexes_[genotype.person])) return;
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
