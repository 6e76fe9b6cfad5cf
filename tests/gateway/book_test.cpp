// The book of paid questions, behind a gateway in front of the stand-in.

#include <sys/resource.h>

#include <csignal>

#include "plain_gateway.hpp"
#include "sql/sqlite.hpp"

namespace bioeth::test {
namespace {

class PaidOnce : public PlainGateway {
protected:
    void expect_refusal_before_payment(const std::string& filters) {
        const std::uint64_t before = backend.spent;
        expect_error(count_among(filters), 503, file);
        EXPECT_EQ(backend.spent, before);
    }

    const std::string file = backend.book_folder.at("answers.sqlite");
    const std::string women = "NCIT:C16576";
    const std::string men = "NCIT:C20197";
};

TEST_F(PaidOnce, OutlastsTheGatewayAndIsOfOneDatasetAlone) {
    EXPECT_EQ(count_among(women).count(), 3);
    gateway.emplace(backend, gateway::Guard{{}}, gateway::GatewayOptions{}, [](const std::string&) {});
    EXPECT_EQ(count_among(women).count(), 3);
    EXPECT_EQ(backend.spent, 1);
    ++cardio().created_block;
    EXPECT_EQ(count_among(women).at("/info/quota/spent"), 1);
}

TEST_F(PaidOnce, GivesNoEntryForAnother) {
    EXPECT_EQ(count_among(women).count(), 3);
    EXPECT_EQ(count_among(men).count(), 2);
    sql::open_sqlite(file)->run(
        "UPDATE entries SET (body, seal) = (SELECT body, seal FROM entries ORDER BY rowid LIMIT 1)");
    expect_refusal_before_payment(men);
}

TEST_F(PaidOnce, GivesTheRightCountOrNamesTheFileWhereverThatIsChangedOrCut) {
    EXPECT_EQ(count_among(women).count(), 3);
    const auto whole = read_file(file);
    std::set<int> statuses;
    const auto try_with = [&](ByteView damaged) {
        backend.book_folder.write("answers.sqlite", text_of(damaged));
        const std::uint64_t before = backend.spent;
        const auto reply = count_among(women);
        statuses.insert(reply.status);
        if (reply.status == 200) {
            EXPECT_EQ(reply.count(), 3);
            return;
        }
        expect_error(reply, 503, file);
        EXPECT_EQ(backend.spent, before);
    };
    for (std::size_t at = 0; at < whole.size(); ++at) {
        if (at % 1000 == 0) try_with(ByteView{whole}.first(at));
        if (whole[at] == 0 && at % 97 != 0) continue;
        auto changed = whole;
        changed[at] ^= 4;
        try_with(changed);
    }
    EXPECT_THAT(statuses, testing::ElementsAre(200, 503));
}

TEST_F(PaidOnce, PaysNothingThatItCannotWriteDownAndLosesNothingOnceItHas) {
    fs::create_directory(file);
    expect_refusal_before_payment(women);
    fs::remove(file);

    // A limit on the size of files stands in for a full disk.
    const auto limit_files = [](rlim_t bytes) {
        const rlimit limit{bytes, RLIM_INFINITY};
        ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &limit), 0);
    };
    const auto earlier_handler = std::signal(SIGXFSZ, SIG_IGN);
    backend.at_step = [&](client::QueryStep step) {
        if (step == client::QueryStep::chain) limit_files(0);
    };
    const auto paid = count_among(women);
    const auto refused = count_among(men);
    limit_files(RLIM_INFINITY);
    (void)std::signal(SIGXFSZ, earlier_handler);
    EXPECT_EQ(paid.count(), 3);
    expect_error(refused, 503, file);
    EXPECT_EQ(count_among(women).count(), 3);
    EXPECT_EQ(backend.spent, 1);
}

TEST_F(PaidOnce, HasNothingOfAStrangersOnDisk) {
    cardio().open_access = true;
    restart({}, {.is_public = true});
    EXPECT_EQ(count_among(women).at("/info/quota/spent"), 1);
    EXPECT_EQ(count_among(women).at("/info/quota/spent"), 0);
    EXPECT_TRUE(fs::is_empty(backend.book_folder.path()));
}

}  // namespace
}  // namespace bioeth::test
