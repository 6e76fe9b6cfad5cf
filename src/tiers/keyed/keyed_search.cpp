#include "tiers/keyed/keyed_search.hpp"

#include "fhe/lookup/genotype_lookup.hpp"
#include "fhe/lookup/keyed_lookup.hpp"
#include "tiers/keyed/contracts.hpp"

namespace bioeth::tiers {
namespace {

using fhe::KeyedLookup;
using fhe::KeyedShape;

constexpr std::size_t planes_with(std::size_t numbers) {
    return KeyedShape{0, numbers}.planes();
}

KeyedShape shape_of(const protocol::TableShape& shape, std::size_t numbers) {
    return {shape.cells / planes_with(numbers), numbers};
}

unsigned count_bits_of(const coprocessor::Tables& hospitals) {
    const auto bits = hospitals.shape.format.count_bits;
    // The contract cuts a noisy sum to count_bits, and a count that wrapped any earlier would show through the noise.
    return hospitals.noise_bound > 0 ? bits : std::min<unsigned>(bits, std::bit_width(hospitals.people));
}

template <std::size_t Numbers>
std::vector<fhe::Selectors> selectors_for(fhe::SelectorKeys keys, const protocol::TableShape& shape,
                                          std::span<const std::vector<fhe::InputLwe>> questions) {
    std::vector<fhe::Selectors> all;
    for (const auto& question : questions)
        all.push_back(KeyedLookup::selectors_for(keys, shape_of(shape, Numbers), question));
    return all;
}

template <std::size_t Numbers>
std::vector<fhe::Integer> look_up(const fhe::ServerKey& key, const coprocessor::Tables& hospitals,
                                  std::span<const fhe::Selectors> questions) {
    std::vector<fhe::Integer> sums;
    for (const auto& question : questions) {
        KeyedLookup lookup{key, shape_of(hospitals.shape, Numbers), count_bits_of(hospitals), question};
        for (std::size_t hospital = 0; hospital < hospitals.count; ++hospital) lookup.add(*hospitals.at(hospital));
        sums.push_back(std::move(lookup).total());
    }
    return sums;
}

fhe::Integer add_up(const fhe::ServerKey& key, const coprocessor::Tables& hospitals,
                    std::span<const fhe::Integer> parts) {
    return KeyedLookup::sum(key, parts, count_bits_of(hospitals));
}

/// The floor comes after the last sum, and no part's own is ever a handle.
fhe::Integer add_up_genotypes(const fhe::ServerKey& key, const coprocessor::Tables& hospitals,
                              std::span<const fhe::Integer> parts) {
    auto numbers = KeyedLookup::sum_of_totals(key, parts, count_bits_of(hospitals), KeyedShape::kMostNumbers);
    apply_genotype_floor(key, numbers, hospitals.floor);
    return side_by_side(std::move(numbers), hospitals.shape.format.count_bits);
}

}  // namespace

const coprocessor::TableKind kKeyedTables{.contract = kKeyedContract,
                                          .question = protocol::ValueType::u128,
                                          .hospitals_per_part = KeyedLookup::kHospitalsPerExtraction,
                                          .planes = planes_with(1),
                                          .has_fresh_noise = true,
                                          .selectors_for = selectors_for<1>,
                                          .look_up = look_up<1>,
                                          .add_up = add_up};

const coprocessor::TableKind kKeyedGenotypeTables{.contract = kKeyedGenotypeContract,
                                                  .question = protocol::ValueType::u128,
                                                  .hospitals_per_part = KeyedLookup::kHospitalsPerExtraction,
                                                  .planes = planes_with(KeyedShape::kMostNumbers),
                                                  .releases_ranges = true,
                                                  .selectors_for = selectors_for<KeyedShape::kMostNumbers>,
                                                  .look_up = look_up<KeyedShape::kMostNumbers>,
                                                  .add_up = add_up_genotypes};

}  // namespace bioeth::tiers
