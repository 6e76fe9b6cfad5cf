#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "coprocessor/follow/follower.hpp"
#include "coprocessor/store/ciphertext_store.hpp"
#include "coprocessor/store/file_store.hpp"
#include "coprocessor/store/input_store.hpp"
#include "coprocessor/store/job_queue.hpp"
#include "coprocessor/store/schema.hpp"
#include "golden/support/golden.hpp"
#include "golden/support/samples.hpp"
#include "support/support.hpp"

namespace bioeth::test {
namespace {

using namespace coprocessor;
using protocol::Handle;
using sample::counting;
using testing::ElementsAre;
using testing::Optional;

/// A copy of the release's store, opened as a coprocessor opens it.
class GoldenStore : public testing::Test {
protected:
    GoldenStore() { prepare_schema(*database, counting(38, 96)); }

    Scratch scratch;
    std::unique_ptr<Database> database =
        Database::open(scratch.write("store.sqlite", text_of(golden_bytes("store.sqlite"))));
    CiphertextStore store{*database};
    InputStore inputs{*database, [](const protocol::Handle&) { return false; }};
    FileStore files{*database};
    JobQueue jobs{*database};
    fhe::CompactList row = sample::row_request().proven.list;
    Digest row_digest = sha256(row.bytes());
};

TEST_F(GoldenStore, HoldsWhatClientsHandedIn) {
    const auto dictionary = golden_bytes("panel.dict");
    EXPECT_EQ(files.piece(sha256(dictionary), 0), dictionary);

    const auto second_input = inputs.find(sample::inputs().at(1)).value();
    EXPECT_EQ(second_input.first_digit, 16);
    EXPECT_EQ(inputs.list(second_input.list).words, sample::input_request().proven.list.words);

    EXPECT_THAT(store.sealed_rows(counting<Digest>(37)), Optional(ElementsAre(row_digest)));
    EXPECT_EQ(store.row(sample::owner(), 0, row_digest).words, row.words);
}

TEST_F(GoldenStore, HoldsWhatTheCoprocessorFoundAndComputed) {
    auto network = sample::network();
    network.rpc = "http://never-asked.invalid";
    const protocol::Deployment never_asked{network};
    Follower follower{never_asked, *database, {}};
    const auto answer = Handle::parse("0x38de822c9026e3a6017e162419aeb212f036ee7dc3010000000000007a690400");
    // Whose release it was is read from the chain when it is first asked for.
    EXPECT_EQ(database->run("SELECT block FROM releases WHERE handle = $1", {answer}).size(), 1);
    const auto lookup = follower.operation(answer).value();
    EXPECT_EQ(lookup.name, kLookupEvent);
    EXPECT_EQ(lookup.operands.size(), 1);
    EXPECT_EQ(lookup.constant, to_bytes(protocol::dataset_id("golden")));

    EXPECT_EQ(store.result(sample::result_request().handle), sample::result_reply().ciphertext);
    EXPECT_EQ(jobs.claim({.comes_last = true}).value().handle, counting<Handle>(39));
}

TEST(GoldenInputs, ThatTheChainHasUsedDoNotGoWithALaterDatasetThatUsesThemToo) {
    const Scratch scratch;
    const auto database = Database::open(scratch.write("store.sqlite", text_of(golden_bytes("store.sqlite"))));
    database->run("UPDATE input_lists SET expires = 0");
    prepare_schema(*database, counting(38, 96));
    const auto input = sample::inputs().at(0);
    const auto later = protocol::dataset_id("later");
    database->transaction([&](Connection& sql) { InputStore::record_use(sql, {input, later, {}, 1, true}); });
    InputStore inputs{*database, [](const protocol::Handle&) { return false; }};
    inputs.drop(later);
    EXPECT_TRUE(inputs.find(input));
}

// A column that only new stores have would let old ones be read, and fail at their first write.
TEST_F(GoldenStore, TakesMore) {
    const auto data = counting(100, 10);
    files.put(sha256(data), scratch.write("file", text_of(data)));
    EXPECT_EQ(files.piece(sha256(data), 0), data);

    const auto input = input_handle(sha256(data), 0, sample::network().chain_id, protocol::ValueType::u32);
    inputs.put({input}, {.proven = {sample::list(16)}}, "a peer");
    EXPECT_EQ(inputs.list(input).words, sample::list(16).words);

    store.put_row(sample::owner(), 1, row);
    store.seal_table(sample::owner(), sha256(data), {row_digest, row_digest});
    EXPECT_THAT(store.sealed_rows(sha256(data)), Optional(ElementsAre(row_digest, row_digest)));

    const auto result = counting<Handle>(101);
    (void)jobs.request({result});
    EXPECT_EQ(jobs.length(), 2);
    store.put_result(result, data);
    EXPECT_EQ(store.result(result), data);
}

}  // namespace
}  // namespace bioeth::test
