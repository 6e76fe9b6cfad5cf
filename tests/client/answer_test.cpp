#include "client/query/answer.hpp"

#include <gtest/gtest.h>

#include "tiers/table.hpp"

namespace bioeth::client {
namespace {

/// In the clear, as docs/packed-lookup.md gives the rule.
std::uint64_t released_part(std::uint64_t part, std::uint64_t whole, std::uint64_t floor) {
    if (part < floor) return 0;
    return whole - part >= floor ? part : whole >= 2 * floor - 1 ? whole : 0;
}

TEST(FlooredGenotypes, HoldTheTruthAndPinNoGroupBelowTheFloor) {
    constexpr std::uint64_t kFloor = 4;
    const auto check = [](const Bounds<std::uint64_t>& bounds, std::uint64_t truth) {
        EXPECT_TRUE(bounds.least <= truth && truth <= bounds.most) << to_string(bounds) << " for " << truth;
        EXPECT_FALSE(truth < kFloor && bounds.is_exact()) << truth;
    };
    for (std::uint64_t carriers = kFloor; carriers <= 4 * kFloor; ++carriers) {
        for (std::uint64_t both = 0; both <= carriers; ++both) {
            for (std::uint64_t only = 0; both + only <= carriers; ++only) {
                SCOPED_TRACE(fmt::format("{} carriers, {} homozygous, {} hemizygous", carriers, both, only));
                const auto read = Genotypes::released(
                    carriers, released_part(both, carriers, kFloor),
                    released_part(only, both >= kFloor ? carriers - both : carriers, kFloor), 100, kFloor);
                check(read.homozygotes(), both);
                check(read.hemizygotes(), only);
                check(read.heterozygous(), carriers - both - only);
            }
        }
    }
}

TEST(NoisyGenotypes, AddUpWithTheirSigns) {
    const Dataset dataset{.tier = &tiers::with_genotypes(tiers::named("packed")),
                          .rules = {.max_people = 100,
                                    .max_contributors = 1,
                                    .min_contributors = 1,
                                    .privacy = privacy::Terms{1, 1, 1, 1, 5000, true}},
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
