#include "privacy/accounting.hpp"

#include <gmock/gmock.h>

#include <boost/math/distributions/normal.hpp>
#include <fstream>

#include "privacy/terms.hpp"
#include "support/support.hpp"

namespace bioeth::privacy {
namespace {

TEST(Sigma, IsWhatTwoIndependentAccountantsRequireAndNeverLess) {
    std::ifstream table{test::source_path("tests/privacy/accountants.tsv")};
    table.ignore(1000, '\n');
    int rows = 0;
    Wish wish{};
    bool genotypes = false;
    for (double opendp = 0, google = 0;
         table >> wish.epsilon >> wish.delta >> wish.budget >> genotypes >> opendp >> google; ++rows) {
        const auto terms = Terms::for_wish(wish, genotypes);
        for (const double required : {opendp, google}) {
            EXPECT_GE(terms.sigma(1), required) << "row " << rows;
            EXPECT_LE(terms.sigma(1), 1.0002 * required + 0.001) << "row " << rows;
        }
        EXPECT_EQ(terms.epsilon(), wish.epsilon);
        EXPECT_DOUBLE_EQ(terms.delta(), wish.delta);
    }
    EXPECT_EQ(rows, 48);
}

TEST(HonestHospitals, ShareTheVarianceButEachAddsADeviationOfTwo) {
    const auto alone = Terms::for_wish({1, 1e-6, 100}, false);
    const auto shared = Terms::for_wish({1, 1e-6, 100, 4}, false);
    EXPECT_NEAR(shared.sigma(4), alone.sigma(1), 0.002);
    EXPECT_EQ(alone.epsilon_alone(), 1);
    EXPECT_GT(shared.epsilon_alone(), 2);
    EXPECT_EQ(Terms::for_wish({20, 1e-6, 1, 4}, false).sigma(1), 2);
}

TEST(Terms, StateWhatTheNoiseGivesWhateverTheCoordinatorClaims) {
    auto terms = Terms::for_wish({1, 1e-6, 100}, false);
    terms.deviation_thousandths /= 10;
    EXPECT_GT(terms.epsilon(), 10);
    terms.deviation_thousandths = 10'001;
    EXPECT_EQ(terms.offset(4), 281) << "as in the contract's test";
}

TEST(Terms, RefuseWhatMeansNothing) {
    const double nan = std::nan("");
    for (const auto& [wish, option] :
         std::vector<std::pair<Wish, std::string>>{{{0, 1e-6, 1}, "--epsilon"},
                                                   {{nan, 1e-6, 1}, "--epsilon"},
                                                   {{HUGE_VAL, 1e-6, 1}, "--epsilon"},
                                                   {{1, 0, 1}, "--delta"},
                                                   {{1, 1, 1}, "--delta"},
                                                   {{1, nan, 1}, "--delta"},
                                                   {{1, 1e-6, 0}, "--budget"},
                                                   {{1, 1e-6, 1, 0}, "--honest"},
                                                   {{0.001, 1e-9, 1'000'000}, "lower --budget"}}) {
        const auto wanted = wish;
        EXPECT_THAT(test::error_of([&] { (void)Terms::for_wish(wanted, false); }).what(), testing::HasSubstr(option));
    }
}

TEST(TheBoundOnPower, LiesJustAboveTheBestTestOfAGaussian) {
    const boost::math::normal normal;
    for (const double rho : {1e-6, 0.001, 0.02, 0.2, 1.0, 5.0, 100.0}) {
        const double best = cdf(normal, quantile(normal, 0.05) + std::sqrt(2 * rho));
        EXPECT_GE(most_power(rho, 0.05), best) << rho;
        EXPECT_LE(most_power(rho, 0.05) - 0.05, 2.2 * (best - 0.05)) << rho;
    }
}

}  // namespace
}  // namespace bioeth::privacy
