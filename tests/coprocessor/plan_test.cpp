#include "coprocessor/compute/plan.hpp"

#include "fixture.hpp"

namespace bioeth::coprocessor {
namespace {

constexpr std::uint64_t kMegabyte = 1'000'000;

/// Operations on public numbers of 32 bits.
class PlanSize : public testing::Test {
protected:
    Handle define(Operation operation) {
        const auto handle = handle_of(std::to_string(operations.size()));
        operations[handle] = std::move(operation);
        return handle;
    }
    Handle constant(std::uint64_t value) { return define({"TrivialEncrypt", {}, big_endian(value, 32)}); }

    /// Whether it fits.
    bool plan(const Handle& result, std::uint64_t most_bytes) try {
        const auto operation = [&](const Handle& handle) {
            ++reads;
            return std::optional{operations.at(handle)};
        };
        return !Plan{{operation, {}}, result, Fusion::on, most_bytes}.steps.empty();
    } catch (const Error& error) {
        EXPECT_EQ(error.reason_name(), "PlanTooLarge");
        return false;
    }

    std::map<Handle, Operation> operations;
    std::uint64_t reads = 0;
};

TEST_F(PlanSize, StopsEarlyOnChainsThatManyStepsShare) {
    const auto one = constant(1);
    auto sum = one;
    for (int i = 0; i < 8; ++i) sum = define({"FheAdd", {sum, sum}});
    const auto matches = define({"FheEq", {one, one}});
    auto picked = one;
    auto mixed = one;
    for (int i = 0; i < 1000; ++i) {
        picked = define({"FheIfThenElse", {matches, sum, picked}});
        mixed = define({"FheBitXor", {mixed, picked}});
    }
    EXPECT_FALSE(plan(mixed, 5 * kMegabyte));
    EXPECT_LT(reads, 500'000) << "of 400 million";
}

TEST_F(PlanSize, CountsValuesOnlyWhileTheyAreInMemory) {
    // A value has a quarter of a megabyte. A chain holds few at a time, and a balanced tree all of its leaves.
    auto chain = constant(0);
    std::vector<Handle> level;
    for (std::uint64_t i = 1; i <= 128; ++i) {
        level.push_back(constant(i));
        chain = define({"FheBitXor", {chain, level.back()}});
    }
    for (std::size_t next = 0; next + 1 < level.size(); next += 2)
        level.push_back(define({"FheBitXor", {level[next], level[next + 1]}}));
    EXPECT_TRUE(plan(chain, 5 * kMegabyte));
    EXPECT_FALSE(plan(level.back(), 30 * kMegabyte));
    EXPECT_TRUE(plan(level.back(), 60 * kMegabyte));
}

}  // namespace
}  // namespace bioeth::coprocessor
