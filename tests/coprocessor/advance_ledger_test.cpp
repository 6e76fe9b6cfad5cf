#include "coprocessor/store/advance_ledger.hpp"

#include "coprocessor/store/input_store.hpp"
#include "fixture.hpp"

namespace bioeth::coprocessor {
namespace {

class Advances : public Store {
protected:
    static constexpr std::uint64_t kNow = 1'000'000;

    Advance advance_of(std::size_t count, std::uint64_t cost = 1, std::uint64_t quota = UINT64_MAX) {
        Advance advance{.dataset = protocol::dataset_id("a"), .cost = cost, .quota = quota};
        while (count-- > 0) advance.questions.push_back(handle_of(std::to_string(++named)));
        return advance;
    }

    AdvanceLedger ledger{*database};
    int named = 0;
};

TEST_F(Advances, StopAtTheBoundUntilTheyArePaidForOrOld) {
    const auto first = advance_of(100);
    EXPECT_EQ(ledger.grant(first, kNow), 100);
    EXPECT_EQ(ledger.grant(first, kNow), 0) << "they have been begun";
    EXPECT_EQ(ledger.grant(advance_of(100), kNow), 28);
    EXPECT_EQ(ledger.grant(advance_of(1), kNow + 3599), 0);

    auto of_another = advance_of(1);
    of_another.account.bytes[0] = 1;
    EXPECT_EQ(ledger.grant(of_another, kNow), 1);

    database->transaction([&](Connection& sql) { InputStore::record_use(sql, {first.questions[0], first.dataset}); });
    EXPECT_EQ(ledger.grant(first, kNow), 0) << "nor is a paid one begun again";
    EXPECT_EQ(ledger.grant(advance_of(5), kNow), 1);
    EXPECT_EQ(ledger.grant(advance_of(200), kNow + 3600), 128);
}

TEST_F(Advances, CountEachTableOfASearchAndStayWithinTheQuota) {
    EXPECT_EQ(ledger.grant(advance_of(5, 1, 3), kNow), 3);
    EXPECT_EQ(ledger.grant(advance_of(5, 1, 4), kNow), 1);
    EXPECT_EQ(ledger.grant(advance_of(5, 100), kNow), 2);
}

}  // namespace
}  // namespace bioeth::coprocessor
