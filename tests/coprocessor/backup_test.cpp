#include "coprocessor/store/backup.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "coprocessor/store/database.hpp"
#include "coprocessor/store/schema.hpp"
#include "core/hash.hpp"
#include "core/secret.hpp"
#include "sql/sqlite.hpp"
#include "support/support.hpp"

namespace bioeth::coprocessor {
namespace {

class Backup : public testing::Test {
protected:
    static std::uint64_t rows_of(const std::string& file, const std::string& table) {
        return number_in(sql::open_sqlite(file)->run("SELECT COUNT(*) FROM " + table));
    }

    void back_up_and_restore_while_blocks_arrive(std::uint64_t megabytes) {
        auto database = Database::open(store);
        prepare_schema(*database, Bytes{1});
        const auto piece = random_bytes(500'000);
        database->transaction([&](Connection& sql) {
            for (std::uint64_t place = 0; place < 2 * megabytes; ++place)
                sql.run("INSERT INTO sum_pieces (name, place, digest, data) VALUES ($1, $2, $1, $3)",
                        {Digest{}, place, piece});
        });
        std::atomic<std::uint64_t> blocks = 0;
        {
            const std::jthread follower{[&](const std::stop_token& stop) {
                for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds{2}))
                    database->run("INSERT INTO checkpoints VALUES ($1, $2)", {blocks++, Digest{}});
            }};
            back_up_store(store, backup);
        }
        EXPECT_LT(rows_of(backup, "checkpoints"), blocks) << "blocks came after the snapshot";
        EXPECT_THAT(test::error_of([&] { restore_store(backup, store); }).what(), testing::HasSubstr("is in use"));
        database.reset();

        EXPECT_EQ(rows_of(restore_store(backup, store).value(), "checkpoints"), blocks);
        EXPECT_EQ(number_in(Database::open(store)->run("SELECT COUNT(*) FROM sum_pieces WHERE data = $1", {piece})),
                  2 * megabytes);
    }

    const test::Scratch scratch;
    const std::string store = scratch.at("store.sqlite");
    const std::string backup = scratch.at("backup.sqlite");
};

TEST_F(Backup, EndsWhileBlocksArrive) {
    back_up_and_restore_while_blocks_arrive(50);
}

TEST_F(Backup, OfTwoGigabytesEndsWhileBlocksArrive) {
    back_up_and_restore_while_blocks_arrive(2000);
}

TEST_F(Backup, WithSmallPagesReplacesANewStoreAndADamagedOneReplacesNothing) {
    const auto old = sql::open_sqlite(backup);
    old->run("PRAGMA page_size = 4096");
    old->run("CREATE TABLE bioeth_store AS SELECT 1 AS version, zeroblob(100000) AS network");
    prepare_schema(*Database::open(store), Bytes{1});
    const auto version = [&] { return number_in(Database::open(store)->run("SELECT version FROM bioeth_store")); };
    const auto cut = scratch.write("cut", scratch.read("backup.sqlite").substr(0, 50'000));
    for (const auto& wrong : {cut, scratch.write("empty", ""), scratch.at("missing")})
        EXPECT_THAT(test::error_of([&] { restore_store(wrong, store); }).what(), testing::HasSubstr(wrong));
    EXPECT_GT(version(), 1);
    EXPECT_THAT(test::error_of([&] { back_up_store(store, backup); }).what(), testing::HasSubstr("exists already"));
    restore_store(backup, store);
    EXPECT_EQ(version(), 1);
}

}  // namespace
}  // namespace bioeth::coprocessor
