#include "fhe/genotype_lookup.hpp"

#include "fhe/parallel.hpp"

namespace bioeth::fhe {
namespace {

/// `flag` is 0 or 1.
Block kept_if(const ServerKey& key, const Block& flag, const Block& digit) {
    return key.apply(flag.shifted(kDigitBits) += digit, {0, 0, 0, 0, 0, 1, 2, 3});
}

void apply_floor(const ServerKey& key, std::vector<Integer>& numbers, std::uint32_t floor) {
    constexpr unsigned kFloorBits = 32;
    constexpr std::size_t kFloored = 3;
    std::vector<Block> is_shown(numbers.size());
    parallel_for(kFloored, [&](std::size_t i) {
        const auto reached = binary(key, SHIM_GE, kFloorBits, numbers[i], trivial(big_endian(floor, 4), kFloorBits));
        if (!reached.empty()) is_shown[i] = reached.front();
    });
    parallel_for(kFloored - 1, [&](std::size_t i) { is_shown[i + 1] = kept_if(key, is_shown[0], is_shown[i + 1]); });
    is_shown.back() = is_shown.front();
    const auto digits = numbers.front().size();
    parallel_for(numbers.size() * digits, [&](std::size_t i) {
        auto& digit = numbers[i / digits][i % digits];
        digit = kept_if(key, is_shown[i / digits], digit);
    });
}

}  // namespace

Integer look_up_genotypes(const ServerKey& key, const PackedTable& table, std::span<const InputLwe> index,
                          std::uint32_t floor, std::uint32_t offset) {
    auto numbers = table.look_up_four(key, index, offset);
    if (floor > 0) apply_floor(key, numbers, floor + offset);
    Integer all;
    for (auto& number : numbers) std::ranges::move(number, std::back_inserter(all));
    return all;
}

}  // namespace bioeth::fhe
