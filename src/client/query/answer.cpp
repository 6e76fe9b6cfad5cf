#include "client/query/answer.hpp"

namespace bioeth::client {

Answer Answer::read(const Dataset& dataset, __uint128_t value, Release release) {
    const auto& rules = dataset.rules;
    const bool has_genotypes = tier_of(dataset).facts.has_genotypes;
    const bool has_called_alleles = tier_of(dataset).facts.has_called_alleles();
    const auto largest = (has_called_alleles ? 2 : 1) * (rules.max_people * rules.max_contributors + dataset.offset);
    const auto width = fhe::kDigitBits * fhe::digits_for(std::bit_width(largest));
    const auto released = [&](genomics::GenotypeNumber which) {
        return static_cast<std::uint64_t>(has_genotypes ? (value >> (which * width)) % (__uint128_t{1} << width)
                                                        : value);
    };
    const auto number = [&](genomics::GenotypeNumber which) {
        return released(which) - std::min(released(which), dataset.offset);
    };

    Answer answer{number(genomics::kCarriers), rules.noise_bound, rules.floor, std::move(release)};
    answer.value = value;
    const double variance = dataset.sigma() * dataset.sigma();
    if (rules.privacy) {
        const auto noisy = static_cast<std::int64_t>(released(genomics::kCarriers) - dataset.offset);
        const bool is_hidden = answer.is_below_floor();
        answer.estimate = {is_hidden ? 0 : noisy, is_hidden ? rules.floor - 1 : 0, variance,
                           rules.max_people * dataset.complete_contributors};
    }
    if (has_genotypes && !answer.is_below_floor()) {
        answer.genotypes = Genotypes::released(
            answer.count, number(genomics::kHomozygous), number(genomics::kHemizygous),
            has_called_alleles ? std::optional{number(genomics::kCalledAlleles)} : std::nullopt, rules.floor, variance);
        for (const auto which :
             {genomics::kCarriers, genomics::kHomozygous, genomics::kHemizygous, genomics::kCalledAlleles}) {
            // A 0 from under the floor is no negative number.
            if (rules.floor == 0 || which == genomics::kCalledAlleles)
                answer.genotypes->deficits[which] = dataset.offset - std::min(dataset.offset, released(which));
        }
    }
    return answer;
}

}  // namespace bioeth::client
