#include "tiers/packed/packed_lookup.hpp"

#include "fhe/arithmetic/parallel.hpp"
#include "fhe/lookup/genotype_lookup.hpp"
#include "tiers/packed/contracts.hpp"

namespace bioeth::tiers {
namespace {

/// Of sums up to `largest`, with Gaussian noise on either side. No bit above them is read or squashed.
fhe::Reading reading_up_to(std::uint64_t largest, const coprocessor::Tables& sum) {
    return {sum.offset, static_cast<unsigned>(std::bit_width(largest + 2 * std::uint64_t{sum.offset}))};
}

template <std::size_t Cells>
std::vector<fhe::Selectors> selectors_for(fhe::SelectorKeys keys, const protocol::TableShape& shape,
                                          std::span<const std::vector<fhe::InputLwe>> indices) {
    return index_selectors_of_each(keys, indices, shape.rows(), Cells);
}

std::vector<fhe::Integer> look_up(const fhe::ServerKey& key, const coprocessor::Tables& sum,
                                  std::span<const fhe::Selectors> indices) {
    const auto most_noise = std::max<std::uint64_t>(sum.noise_bound, 1) - 1;
    return sum.at(0)->front().look_up_each(key, indices, reading_up_to(sum.people + most_noise, sum));
}

std::vector<fhe::Integer> look_up_four(const fhe::ServerKey& key, const coprocessor::Tables& sum,
                                       std::span<const fhe::Selectors> indices) {
    const auto table = sum.at(0);
    std::vector<fhe::Integer> answers(indices.size());
    fhe::parallel_for(answers.size(), [&](std::size_t i) {
        answers[i] = look_up_genotypes(key, table->front(), indices[i], sum.floor, reading_up_to(2 * sum.people, sum),
                                       reading_up_to(sum.people, sum).bits);
    });
    return answers;
}

}  // namespace

const coprocessor::TableKind kPackedTables{.contract = kPackedContract,
                                           .question = protocol::ValueType::u32,
                                           .selectors_for = selectors_for<1>,
                                           .look_up = look_up};

const coprocessor::TableKind kGenotypeTables{.contract = kGenotypeContract,
                                             .question = protocol::ValueType::u32,
                                             .releases_ranges = true,
                                             .selectors_for = selectors_for<4>,
                                             .look_up = look_up_four};

}  // namespace bioeth::tiers
