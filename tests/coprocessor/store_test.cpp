#include "coprocessor/store/dataset_ledger.hpp"
#include "coprocessor/store/file_store.hpp"
#include "core/secret.hpp"
#include "fixture.hpp"
#include "service/rate_limiter.hpp"

namespace bioeth::coprocessor {
namespace {

using protocol::dataset_id;
using service::RateLimiter;

TEST_F(Store, RefusesAnotherNetworkAndANewerFormat) {
    prepare_schema(*database, bytes_of("network"));
    EXPECT_THAT(error_of([&] { prepare_schema(*database, bytes_of("other")); }).what(), HasSubstr("another network"));
    database->run("UPDATE bioeth_store SET version = version + 1");
    EXPECT_THAT(error_of([&] { prepare_schema(*database, bytes_of("network")); }).what(), HasSubstr("upgrade bioeth"));
}

TEST_F(Store, KeepsSealedRowsAndReplacesOthers) {
    const auto digest = [](fhe::Word mark) { return sha256(list_of(fhe::kRingSize, mark).bytes()); };
    store.put_row(owner, 0, list_of(fhe::kRingSize, 1));
    store.seal_table(owner, digest(9), {digest(1)});
    for (const fhe::Word mark : {2, 3}) store.put_row(owner, 0, list_of(fhe::kRingSize, mark));
    EXPECT_TRUE(store.has_row(owner, 0, digest(1)));
    EXPECT_FALSE(store.has_row(owner, 0, digest(2)));
    EXPECT_EQ(error_of([&] {
                  store.seal_table(owner, digest(8), {digest(3), digest(3)});
              }).reason_name(),
              "RowMissing");
    EXPECT_FALSE(store.sealed_rows(digest(8)));
}

TEST_F(Store, NoticesDamage) {
    const auto row = list_of(fhe::kRingSize, 1);
    store.put_row(owner, 0, row);
    store.put_result(handle_of("result"), bytes_of("ciphertext"));
    for (const std::string table : {"table_rows", "results"}) {
        database->run("UPDATE " + table + " SET data = $1", {list_of(fhe::kRingSize, 2).bytes()});
    }
    EXPECT_THAT(error_of([&] { (void)store.row(owner, 0, sha256(row.bytes())); }).what(), HasSubstr("is damaged"));
    EXPECT_FALSE(store.result(handle_of("result")));
}

TEST_F(Store, KeepsOnlyTheNewestResults) {
    database->transaction([](Connection& sql) {
        for (std::uint64_t age = 0; age < 2000; ++age)
            sql.run("INSERT INTO results VALUES ($1, $2, $3, $4)",
                    {handle_of(std::to_string(age)), 5000 - age, sha256({}), Bytes{}});
    });
    store.put_result(handle_of("new"), bytes_of("ciphertext"));
    EXPECT_FALSE(store.result(handle_of("1999")));
    EXPECT_TRUE(store.result(handle_of("1998")));
    EXPECT_TRUE(store.result(handle_of("new")));
}

TEST_F(Store, HoldsAFileInPiecesAndDropsADamagedOne) {
    FileStore files{*database};
    for (const auto size : {2 * FileStore::kPieceBytes, 2 * FileStore::kPieceBytes + 1}) {
        const auto data = random_bytes(size);
        const auto path = scratch.write("file", text_of(data));
        const auto digest = sha256_of_file(path);
        EXPECT_EQ(digest, sha256(data));
        files.put(digest, path);
        Bytes read;
        for (std::uint64_t place = 0; place < 4; ++place) append(read, files.piece(digest, place));
        EXPECT_TRUE(read == data);
        EXPECT_EQ(number_in(database->run("SELECT MAX(LENGTH(data)) FROM file_pieces")), FileStore::kPieceBytes);

        database->run("UPDATE file_pieces SET data = $1 WHERE place = 1", {bytes_of("damaged")});
        EXPECT_THAT(error_of([&] { (void)files.piece(digest, 1); }).what(), HasSubstr("was damaged"));
        EXPECT_FALSE(files.size_of(digest));
    }
}

TEST_F(Store, BoundsGuestsAloneAndKeepsAFileUntilItsLastDatasetGoes) {
    DatasetLedger ledger{*database, 100};
    FileStore files{*database};
    const Standing guest{.is_guest = true};
    const auto file = sha256(bytes_of("file"));
    ledger.reserve(dataset_id("served"), {}, sha256({}), 1000);
    for (const auto* name : {"a", "b"}) ledger.reserve(dataset_id(name), guest, file, 60);
    files.put(file, scratch.write("file", "file"));
    EXPECT_EQ(error_of([&] { ledger.reserve(dataset_id("c"), guest, {}, 41); }).reason_name(), "GuestStoreFull");
    EXPECT_EQ(ledger.used_by_guests(), 60);
    ledger.reserve(dataset_id("c"), guest, {}, 40);

    ledger.drop_all(dataset_id("a"));
    EXPECT_TRUE(files.size_of(file));
    ledger.drop_all(dataset_id("b"));
    EXPECT_FALSE(files.size_of(file));
    EXPECT_EQ(ledger.used_by_guests(), 40);
}

TEST_F(Store, TakesNoDecisionOnADatasetThatHasChangedSinceItWasRead) {
    DatasetLedger ledger{*database, 0};
    const auto touch = [&] {
        database->transaction([](Connection& sql) { DatasetLedger::touch(sql, dataset_id("a")); });
    };
    touch();
    auto record = ledger.due(0).at(0);
    record.is_dropped = true;
    touch();
    EXPECT_FALSE(ledger.update(record));
    EXPECT_FALSE(ledger.record_of(record.id).is_dropped);
}

TEST(PostgresUrl, MayNotHoldAPassword) {
    const auto error = error_of([] { (void)Database::open("postgresql://user:made-up@/store"); });
    EXPECT_THAT(error.what(), testing::AllOf(HasSubstr("PGPASSFILE"), testing::Not(HasSubstr("made-up"))));
}

TEST(RateLimiter, AdmitsABurstAndThenTheRateForEachPeer) {
    auto limiter = RateLimiter::per_second(10, 3);
    const auto now = RateLimiter::Clock::now();
    for (int i = 0; i < 3; ++i) EXPECT_TRUE(limiter.admit("a", now));
    EXPECT_FALSE(limiter.admit("a", now));
    EXPECT_TRUE(limiter.admit("b", now));
    EXPECT_TRUE(limiter.admit("a", now + std::chrono::milliseconds{100}));
    EXPECT_FALSE(limiter.admit("a", now + std::chrono::milliseconds{100}));
}

}  // namespace
}  // namespace bioeth::coprocessor
