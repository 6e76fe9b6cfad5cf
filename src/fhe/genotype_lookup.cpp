#include "fhe/genotype_lookup.hpp"

#include "fhe/parallel.hpp"

namespace bioeth::fhe {
namespace {

/// All but called alleles.
constexpr std::size_t kCountsOfPeople = 3;

/// `flag` is 0 or 1.
Block kept_if(const ServerKey& key, const Block& flag, const Block& digit) {
    return key.apply(flag.shifted(kDigitBits) += digit, {0, 0, 0, 0, 0, 1, 2, 3});
}

void apply_floor(const ServerKey& key, std::vector<Integer>& numbers, std::uint32_t floor) {
    constexpr unsigned kFloorBits = 32;
    std::vector<Block> is_shown(numbers.size());
    parallel_for(kCountsOfPeople, [&](std::size_t i) {
        const auto reached = binary(key, SHIM_GE, kFloorBits, numbers[i], trivial(big_endian(floor, 4), kFloorBits));
        if (!reached.empty()) is_shown[i] = reached.front();
    });
    parallel_for(kCountsOfPeople - 1,
                 [&](std::size_t i) { is_shown[i + 1] = kept_if(key, is_shown[0], is_shown[i + 1]); });
    is_shown.back() = is_shown.front();
    const auto digits = numbers.back().size();
    parallel_for(numbers.size() * digits, [&](std::size_t i) {
        auto& number = numbers[i / digits];
        if (const auto place = i % digits; place < number.size())
            number[place] = kept_if(key, is_shown[i / digits], number[place]);
    });
}

}  // namespace

Integer look_up_genotypes(const ServerKey& key, const PackedTable& table, const Selectors& index, std::uint32_t floor,
                          const Reading& reading, unsigned people_bits) {
    auto numbers = table.look_up_four(key, index, reading);
    for (auto& people : std::span{numbers}.first(kCountsOfPeople))
        people.resize(std::min(people.size(), digits_for(people_bits)));
    if (floor > 0) apply_floor(key, numbers, floor + static_cast<std::uint32_t>(reading.offset));
    Integer all;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        all.resize(i * digits_for(table.format().count_bits));
        std::ranges::move(numbers[i], std::back_inserter(all));
    }
    return all;
}

}  // namespace bioeth::fhe
