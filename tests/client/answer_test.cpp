#include "client/answer.hpp"

#include <gtest/gtest.h>

#include "tiers/table.hpp"

namespace bioeth::client {
namespace {

TEST(NoisyGenotypes, AddUpWithTheirSigns) {
    const Dataset dataset{
        .tier = &tiers::with_genotypes(tiers::named("packed")),
        .rules = {.max_people = 100, .max_contributors = 1, .privacy = privacy::Terms{1, 1, 1, 1, 5000, true}},
        .complete_contributors = 1,
        .offset = 70};
    // Twice 100 people and twice the offset take 9 bits, and so 5 digits.
    const auto read = [&](std::array<int, 4> numbers) {
        __uint128_t value = 0;
        for (std::size_t i = 0; i < numbers.size(); ++i) value |= static_cast<__uint128_t>(numbers[i] + 70) << (10 * i);
        return Answer::read(dataset, value, {}).genotypes.value();
    };
    auto sum = read({9, -4, 2, 100});
    EXPECT_EQ(to_string(sum.allele_count()), "about 5 (0 to 19)");
    sum += read({-3, 6, -5, -10});
    EXPECT_EQ(sum.homozygotes().estimate, 2);
    EXPECT_EQ(sum.hemizygotes().estimate, 0);
    EXPECT_EQ(sum.heterozygous().estimate, 6 - 2 + 3);
    EXPECT_DOUBLE_EQ(sum.frequency().value().estimate.value(), 8.0 / 90);
}

}  // namespace
}  // namespace bioeth::client
