#include <boost/random/normal_distribution.hpp>

#include "attack/accuracy.hpp"
#include "attack/risk_plot.hpp"
#include "attack/updates.hpp"
#include "core/seeded_random.hpp"
#include "fixtures.hpp"
#include "genomics/dictionary/panel.hpp"

namespace bioeth::genomics {
namespace {

using namespace attack;
using testing::DoubleNear;
using testing::Each;

/// 300 people, each the one carrier of 20 markers, and each in `cells` cells.
Population with_private_variants(std::uint32_t cells = 1) {
    Profile profile(cells);
    std::iota(profile.begin(), profile.end(), 0);
    Population population{{300, profile}};
    for (std::uint32_t marker = 0; marker < 300 * 20; ++marker) population.carriers.push_back({marker % 300});
    return population;
}

double final_power(const Population& population, const AnswerRule& rule, std::uint64_t queries) {
    return simulate_attack(population, rule, {.max_queries = queries, .trials = 4}).power.back();
}

TEST(Risk, PowerOfAKnownShiftIsTheTextbookValue) {
    auto generator = seeded(1, 0);
    const auto sample = [&generator](double mean) {
        std::vector<double> scores(20000);
        for (auto& score : scores) score = boost::random::normal_distribution<>{mean}(generator);
        return scores;
    };
    EXPECT_NEAR(power_of(sample(0), sample(0)), 0.05, 0.007);
    EXPECT_NEAR(power_of(sample(1.645), sample(0)), 0.5, 0.02);
}

TEST(Risk, WhenMembersAndOthersAreAlikePowerIsTheFalsePositiveRate) {
    Population clones{{90, Profile{0}}};
    clones.carriers.assign(30, std::vector<std::uint32_t>(90));
    for (auto& carriers : clones.carriers) std::iota(carriers.begin(), carriers.end(), 0);
    for (const AnswerRule rule : {AnswerRule{}, {8, true}, {8, false, 10}}) {
        EXPECT_THAT(simulate_attack(clones, rule, {}).power, Each(DoubleNear(0.05, 1e-9)));
    }
    const auto control = simulate_attack(with_private_variants(), {8, true}, {.max_queries = 30, .trials = 60}).control;
    EXPECT_THAT(control, Each(DoubleNear(0.05, 0.02)));
}

TEST(Risk, AnExactAnswerOnAPrivateVariantGivesItsCarrierAway) {
    EXPECT_EQ(final_power(with_private_variants(), {}, 1), 1);
}

TEST(Risk, AFloorAboveEveryAnswerLeavesOnlyGuessing) {
    EXPECT_NEAR(final_power(with_private_variants(), {4, false, 5}, 20), 0.05, 1e-9);
}

TEST(Risk, RepetitionStripsFreshNoiseAndOverlappingCellsStripFixedNoise) {
    auto few = with_private_variants();
    few.carriers.resize(300);
    auto few_with_filters = with_private_variants(32);
    few_with_filters.carriers.resize(300);
    // One answer tells a lone carrier from none only at the top of its range, one time in eight.
    EXPECT_NEAR(final_power(few, {8, false}, 32), 0.05 + 1.0 / 8, 0.06);
    EXPECT_GT(final_power(few, {8, true}, 32), 0.9);
    EXPECT_GT(final_power(few_with_filters, {8, false}, 32), 0.9);
}

/// 600 people, of whom every other is in cell 1 and the rest in cell 2. Each of those in cell 1 has a variant that
/// nobody else there has, and that a fifth of cell 2 has.
Population with_variants_rare_in_one_cell() {
    Population population;
    auto generator = seeded(1, 0);
    for (std::uint32_t person = 0; person < 600; ++person) {
        population.profiles.push_back({0, 1 + person % 2});
        if (person % 2 == 1) continue;
        auto& carriers = population.carriers.emplace_back(1, person);
        for (std::uint32_t other = 1; other < 600; other += 2) {
            if (draw_below(generator, 5) == 0) carriers.push_back(other);
        }
    }
    return population;
}

TEST(Risk, SubtractingCellsUndoesAFloor) {
    auto population = with_variants_rare_in_one_cell();
    const double direct = final_power(population, {.floor = 10}, 2);
    population.partitions = {{1, 2}};
    EXPECT_LT(direct, 0.2);
    EXPECT_GT(final_power(population, {.floor = 10}, 2), 0.4) << "half of all people can be told this way";
}

TEST(Risk, SubtractingAVariantFromItsGeneUndoesAFloor) {
    auto population = with_variants_rare_in_one_cell();
    std::vector<std::vector<std::uint32_t>> genes;
    for (std::uint32_t common = 0; common < 300; ++common) {
        auto& carriers = population.carriers[common];
        const auto person = carriers.front();
        carriers.erase(carriers.begin());
        population.carriers.push_back({person});
        genes.push_back({common, 300 + common});
    }
    EXPECT_LT(final_power(population, {.floor = 10}, 2), 0.2);
    population.add_genes(genes);
    EXPECT_GT(final_power(population, {.floor = 10}, 2), 0.4);
}

TEST(Risk, RepetitionLowersAFloorUnderFreshNoiseAndAHospitalCancelsIt) {
    auto few = with_private_variants();
    few.carriers.resize(300);
    EXPECT_GT(final_power(few, {8, true, 8}, 64), 0.9) << "one carrier and the largest noise reach the floor";
    EXPECT_NEAR(final_power(few, {8, true, 9}, 64), 0.05, 1e-9);
    EXPECT_GT(final_power(few, AnswerRule{8, true, 9}.without_floor(), 64), 0.9);
}

/// At every number of queries, allowing for three standard errors of the measurement.
bool stays_under_bound(const Population& population, const privacy::Terms& terms, double sigma) {
    const auto curve = simulate_attack(population, {.sigma = sigma}, {.max_queries = terms.budget});
    const auto bound = proven_bound(terms, curve.queries);
    for (std::size_t point = 0; point < bound.size(); ++point) {
        if (curve.power[point] > bound[point] + 3 * curve.error[point]) return false;
    }
    return true;
}

TEST(Risk, GaussianNoiseHoldsTheBestCaseForAnAttackerToTheTextbookValue) {
    const auto population = with_private_variants();
    // 20 private variants shift the sum by 20, against a deviation of sigma times the root of 20.
    EXPECT_NEAR(final_power(population, {.sigma = std::sqrt(20) / 1.645}, 20), 0.5, 0.15);
    const auto terms = privacy::Terms::for_wish({5, 1e-6, 20}, false);
    EXPECT_TRUE(stays_under_bound(population, terms, terms.sigma(1)));
    EXPECT_FALSE(stays_under_bound(population, terms, terms.sigma(1) / 3));
}

TEST(RealCohorts, StayUnderTheProvenBoundOnlyWithTheNoise) {
    const auto folder = test::outside_data("data/cohort");
    if (!folder) GTEST_SKIP() << "the outside data is absent; set BIOETH_TEST_DATA";
    for (const auto& [build, names] :
         std::vector<std::pair<std::string, Strings>>{{"GRCh37", {"1kg.chr1.GRCh37.bcf", "1kg.chrX.GRCh37.vcf.gz"}},
                                                      {"GRCh37", {"1kg.chr22.GRCh37.vcf.gz"}},
                                                      {"GRCh38", {"1kg.genomewide.GRCh38.vcf.gz"}}}) {
        std::vector<fs::path> files;
        for (const auto& name : names) files.push_back(*folder / name);
        reading::Findings findings;
        const auto population = read_population(
            {.files = files}, build_dictionary({.files = files, .info = {build}}, findings), {}, findings);
        const auto strict = privacy::Terms::for_wish({1, 1e-6, 1000}, false);
        const auto loose = privacy::Terms::for_wish({8, 1e-6, 30}, false);
        EXPECT_TRUE(stays_under_bound(population, strict, strict.sigma(1))) << names[0];
        EXPECT_TRUE(stays_under_bound(population, loose, loose.sigma(1))) << names[0];
        EXPECT_FALSE(stays_under_bound(population, strict, 0)) << names[0];
    }
}

/// 600 people, each of whom carries each of 200 markers with a chance of one in `odds`.
Population with_shared_variants(std::uint32_t odds) {
    Population population{{600, Profile{0}}};
    population.carriers.resize(200);
    auto generator = seeded(1, 0);
    for (auto& carriers : population.carriers) {
        for (std::uint32_t person = 0; person < 600; ++person) {
            if (draw_below(generator, odds) == 0) carriers.push_back(person);
        }
    }
    return population;
}

double update_power(const Population& population, const AnswerRule& rule, std::uint64_t people, std::uint64_t queries) {
    return simulate_attack(population, rule, {.max_queries = queries, .trials = 4, .update = people}).power.back();
}

TEST(UpdateRisk, ExactAnswersExposeOnePersonAtTwoQueriesAQuestion) {
    EXPECT_NEAR(update_power(with_private_variants(), {}, 1, 1), 0.05, 1e-9);
    EXPECT_EQ(update_power(with_private_variants(), {}, 1, 2), 1);
    const auto common = with_shared_variants(5);
    EXPECT_GT(update_power(common, {}, 1, 6), 0.95);
    EXPECT_LT(final_power(common, {}, 6), 0.1) << "one version hides a member among the others";
}

TEST(UpdateRisk, PowerFallsAsTheUpdateGrowsAndWithNoise) {
    const auto common = with_shared_variants(5);
    const double of_ten = update_power(common, {}, 10, 20);
    EXPECT_GT(update_power(common, {}, 1, 20), of_ten + 0.1);
    EXPECT_GT(of_ten, update_power(common, {}, 50, 20) + 0.2);
    EXPECT_GT(of_ten, update_power(common, {8, false}, 10, 20) + 0.2);
}

TEST(UpdateRisk, EachVersionHasNoiseOfItsOwn) {
    // 20 private variants shift the sum by 20, against the deviation of 40 draws. Shared noise would cancel.
    EXPECT_NEAR(update_power(with_private_variants(), {.sigma = std::sqrt(10) / 1.645}, 1, 40), 0.5, 0.12);
    EXPECT_LT(update_power(with_private_variants(), {8, false}, 1, 2), 0.15);
}

TEST(UpdateRisk, RepetitionStripsFreshNoiseAndOverlappingCellsStripFixedNoise) {
    auto few = with_private_variants();
    few.carriers.resize(300);
    auto few_with_filters = with_private_variants(32);
    few_with_filters.carriers.resize(300);
    EXPECT_LT(update_power(few, {8, false}, 1, 64), 0.25);
    EXPECT_GT(update_power(few, {8, true}, 1, 64), 0.9);
    EXPECT_GT(update_power(few_with_filters, {8, false}, 1, 64), 0.5);
}

TEST(UpdateRisk, AFloorHidesOnlyWhatIsBeneathItInBothVersions) {
    EXPECT_GT(update_power(with_shared_variants(5), {.floor = 10}, 1, 6), 0.95);
    EXPECT_NEAR(update_power(with_private_variants(), {.floor = 10}, 1, 20), 0.05, 1e-9);

    const AnswerRule rule{.floor = 10};
    const auto fits = [&rule](std::int64_t before, std::int64_t after) {
        Evidence smaller;
        Evidence larger;
        smaller.hear(before, rule);
        larger.hear(after, rule);
        const auto change = change_between(smaller, larger);
        return std::array{change.fit(0, rule), change.fit(1, rule), change.fit(2, rule)};
    };
    EXPECT_THAT(fits(10, 11), testing::ElementsAre(0, 1, 0));
    EXPECT_THAT(fits(9, 10), testing::ElementsAre(0, 1, 1)) << "crossing the floor takes a carrier";
    EXPECT_THAT(fits(8, 9), testing::ElementsAre(1, 1, 1));
}

TEST(UpdateRisk, TheControlStaysAtTheFalsePositiveRate) {
    const auto common = with_shared_variants(5);
    for (const std::uint64_t people : {1, 7, 100}) {
        const auto curve = simulate_attack(common, {4, false}, {.max_queries = 20, .trials = 40, .update = people});
        EXPECT_THAT(curve.control, Each(DoubleNear(0.05, 0.02))) << people;
    }
}

TEST(UpdateRisk, NoStrangerIsInTheUpdateThatTheyAreTestedAgainst) {
    const auto population = with_private_variants();
    std::vector<std::uint32_t> outsiders(21);
    std::iota(outsiders.begin(), outsiders.end(), 0);
    for (std::uint32_t size = 1; size <= 10; ++size) {
        Updates updates{population, outsiders, size};
        const auto targets = updates.targets(1000);
        ASSERT_EQ(targets.size(), 42);
        // A person is the one carrier of the marker of their number.
        for (std::size_t i = 0; i < targets.size(); ++i)
            EXPECT_EQ(updates.added(targets[i].update, targets[i].person, 0), i < 21 ? 1 : 0) << size;
    }
}

TEST(Risk, GivesTheErrorOfARareAnUncommonAndACommonVariant) {
    Population population{{1000, Profile{0}}};
    for (const std::size_t carriers : {0, 900, 190, 25, 6, 1}) population.carriers.emplace_back(carriers);
    const auto bounded = accuracy_under({8, false, 4}, population, 6);
    ASSERT_EQ(bounded.size(), 3);
    EXPECT_EQ(std::tuple(bounded[0].carriers, bounded[1].carriers, bounded[2].carriers), std::tuple(1, 25, 190));
    EXPECT_EQ(std::tuple(bounded[0].error, bounded[0].hidden, bounded[1].hidden), std::tuple(7, 3.0 / 8, 0));
    EXPECT_EQ(accuracy_under({.sigma = 10}, population, 6)[2].error, 20);
}

TEST(Risk, TheLikelihoodRatioOfAnExactCountIsAsDerived) {
    // With a target's variant absent from 9 reference people, f is Beta(1, 10). One carrier among 5 members has the
    // chance 10/14 if the target is one of them, and 5 * 10 / (14 * 15) if not.
    Evidence one_carrier;
    one_carrier.hear(1, {});
    EXPECT_NEAR(Likelihood(5, 9, {}).log_ratio({0, true}, {&one_carrier, 1}), std::log(3), 1e-4);
}

TEST(Risk, TheBudgetEndsBeforePowerFirstReachesTheLevel) {
    const PowerCurve curve{{1, 2, 5, 10}, {0.1, 0.15, 0.3, 0.19}};
    EXPECT_EQ(safe_queries(curve, 0.1), 0U);
    EXPECT_EQ(safe_queries(curve, 0.2), 2U);
    EXPECT_EQ(safe_queries(curve, 0.5), 10U);
}

TEST(Risk, TextStaysTextInThePlot) {
    const PowerCurve curve{{1}, {0.1}, {0}, {0.05}};
    EXPECT_THAT(plot_power({{"a", curve}}, 0.2, "<script>&"), testing::HasSubstr(">&lt;script&gt;&amp;</text>"));
}

}  // namespace
}  // namespace bioeth::genomics
