#include "fhe/lookup/genotype_lookup.hpp"

#include "fhe/arithmetic/parallel.hpp"

namespace bioeth::fhe {
namespace {

/// All but called alleles.
constexpr std::size_t kCountsOfPeople = 3;

/// `flag` is 0 or 1.
void keep_if(const ServerKey& key, const Block& flag, Integer& number) {
    for (auto& digit : number) digit += flag.shifted(kDigitBits);
    number = key.apply_to_each(number, std::vector(number.size(), BlockTable{0, 0, 0, 0, 0, 1, 2, 3}));
}

Block kept_if(const ServerKey& key, const Block& flag, const Block& digit) {
    Integer number{digit};
    keep_if(key, flag, number);
    return std::move(number.front());
}

Block reaches(const ServerKey& key, const Integer& number, std::uint64_t least) {
    constexpr unsigned kBits = 64;
    const auto reached = binary(key, SHIM_GE, kBits, number, trivial(big_endian(least, 8), kBits));
    return reached.empty() ? Block{} : reached.front();
}

/// What is released of a `part` of `whole` people, if it `is_shown`. Where it leaves a `rest` below the floor, that is
/// the whole, which then stands for any such part. Where a part could be below the floor as well, even that would tell
/// too much, and it is zero.
Integer with_rest_hidden(const ServerKey& key, const Block& is_shown, const Integer& part, const Integer& whole,
                         const Integer& rest, std::uint64_t floor) {
    Block is_rest_large;
    Block is_whole_large;
    parallel_for(2, [&](std::size_t side) {
        if (side == 0) is_rest_large = reaches(key, rest, floor);
        if (side == 1) is_whole_large = reaches(key, whole, 2 * floor - 1);
    });
    const auto gives_part = kept_if(key, is_rest_large, is_shown);
    const auto gives_whole = key.apply((is_rest_large.shifted(kDigitBits) += is_shown) += is_whole_large, {0, 0, 1});
    Integer released(std::max(part.size(), whole.size()));
    parallel_for(released.size(), [&](std::size_t place) {
        Block either;
        if (place < part.size()) either += kept_if(key, gives_part, part[place]);
        if (place < whole.size()) either += kept_if(key, gives_whole, whole[place]);
        // Squashing allows for the noise of one bootstrap, not of two.
        released[place] = key.apply(either, {0, 1, 2, 3});
    });
    return released;
}

/// `is_shown` says whether each number, and the carriers, reach the floor.
void hide_small_rests(const ServerKey& key, std::vector<Integer>& numbers, std::span<const Block> is_shown,
                      std::uint64_t floor) {
    const auto& carriers = numbers[0];
    auto& homozygous = numbers[1];
    auto& hemizygous = numbers[2];
    const auto bits = static_cast<unsigned>(carriers.size()) * kDigitBits;
    // The hemizygous are a part of what the homozygous leave, once those are known.
    keep_if(key, is_shown[1], homozygous);
    const auto others = binary(key, SHIM_SUB, bits, carriers, homozygous);
    homozygous = with_rest_hidden(key, is_shown[1], homozygous, carriers, others, floor);
    hemizygous =
        with_rest_hidden(key, is_shown[2], hemizygous, others, binary(key, SHIM_SUB, bits, others, hemizygous), floor);
}

}  // namespace

void apply_genotype_floor(const ServerKey& key, std::vector<Integer>& numbers, std::uint32_t floor, Word offset) {
    if (floor == 0) return;
    std::vector<Block> is_shown(kCountsOfPeople);
    parallel_for(kCountsOfPeople, [&](std::size_t i) { is_shown[i] = reaches(key, numbers[i], floor + offset); });
    parallel_for(kCountsOfPeople - 1,
                 [&](std::size_t i) { is_shown[i + 1] = kept_if(key, is_shown[0], is_shown[i + 1]); });
    // Under Gaussian noise the parts do not add up, and the promise does not rest on the floor.
    if (offset == 0 && floor > 1) {
        hide_small_rests(key, numbers, is_shown, floor);
    } else {
        for (std::size_t i = 1; i < kCountsOfPeople; ++i) keep_if(key, is_shown[i], numbers[i]);
    }
    keep_if(key, is_shown[0], numbers.front());
    if (numbers.size() > kCountsOfPeople) keep_if(key, is_shown[0], numbers.back());
}

Integer look_up_genotypes(const ServerKey& key, const PackedTable& table, const Selectors& index, std::uint32_t floor,
                          const Reading& reading, unsigned people_bits) {
    auto numbers = table.look_up_four(key, index, reading);
    for (auto& people : std::span{numbers}.first(kCountsOfPeople))
        people.resize(std::min(people.size(), digits_for(people_bits)));
    apply_genotype_floor(key, numbers, floor, reading.offset);
    return side_by_side(std::move(numbers), table.format().count_bits);
}

}  // namespace bioeth::fhe
