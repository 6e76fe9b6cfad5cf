#include <gmock/gmock.h>

#include "coprocessor/store/schema.hpp"
#include "coprocessor/store/sum_store.hpp"
#include "coprocessor/store/upload_store.hpp"
#include "core/secret.hpp"
#include "network/traces.hpp"
#include "support/child.hpp"
#include "support/support.hpp"

namespace bioeth::coprocessor {
namespace {

using namespace protocol;

class TableStores : public testing::Test {
protected:
    TableStores() { prepare_schema(*database, bytes_of("network")); }

    test::Scratch scratch;
    std::unique_ptr<Database> database = Database::open(scratch.at("store.sqlite"));
};

TEST_F(TableStores, ExpireAnUnfinishedUploadButNeverASealedOne) {
    UploadStore store{*database};
    const TableOwner owner;
    const std::vector<Piece> pieces{{PieceKind::heads, 0, Bytes(8, 1)}};
    const std::vector heads{pieces[0].digest};
    const Upload sealed{sha256(bytes_of("sealed")), owner.contributor, {}, {1}, 8, owner.dataset};
    const Upload unfinished{sha256(bytes_of("unfinished")), owner.contributor, {}, {1}, 8, owner.dataset};
    store.begin(sealed, 100);
    store.put(sealed.id, pieces);
    store.mark_verified(sealed, 0, heads);
    store.seal(sealed, owner, sha256({}), heads);
    store.begin(unfinished, 200);
    store.put(unfinished.id, pieces);

    store.discard_started_before(200);
    EXPECT_TRUE(store.piece(unfinished.id, PieceKind::heads, 0));
    store.discard_started_before(201);
    store.discard(sealed.id);
    EXPECT_FALSE(store.piece(unfinished.id, PieceKind::heads, 0));
    EXPECT_TRUE(store.piece(sealed.id, PieceKind::heads, 0));
    EXPECT_EQ(test::error_of([&] { store.put(sealed.id, pieces); }).reason_name(), "UploadNotOpen");
}

TEST_F(TableStores, LeaveNoTraceOfADroppedUploadThoughItsRowsHaveMovedAbout) {
    UploadStore store{*database};
    const Upload upload{sha256({}), {}, {}, {1}, 8, {}};
    store.begin(upload, 100);
    // Sizes decide how much of a row lies in the tree's own pages.
    for (std::size_t place = 0; place < 16; ++place) {
        const auto data = random_bytes(1000 + 4567 * place);
        store.put(upload.id, std::vector<Piece>{{PieceKind::heads, place, data}});
    }
    const test::Traces traces{database->run("SELECT data FROM upload_pieces")};
    test::wait_until("it is scrubbed", [&] { return database->scrub(); });
    const auto file = read_file(scratch.at("store.sqlite"));
    ASSERT_TRUE(traces.are_in(file));
    // Only those pages are ever copied, and only seldom is a copy left behind.
    for (const auto& page : database->run("SELECT pgoffset, pgsize FROM dbstat WHERE pagetype <> 'overflow'"))
        EXPECT_FALSE(traces.are_in(ByteView{file}.subspan(from_big_endian(page[0]), from_big_endian(page[1]))));

    store.drop({{}, upload.dataset, upload.contributor}, {});
    test::wait_until("it is scrubbed", [&] { return database->scrub(); });
    EXPECT_THAT(traces.found_beside(scratch.at("store.sqlite")), testing::IsEmpty());
}

TEST_F(TableStores, SealNoPieceThatWasSentAgainInPlaceOfAVerifiedOne) {
    UploadStore store{*database};
    const TableOwner owner;
    const Upload upload{sha256({}), owner.contributor, {}, {1}, 8, owner.dataset};
    const std::vector<Piece> verified{{PieceKind::heads, 0, Bytes(8, 1)}};
    const std::vector<Piece> swapped{{PieceKind::heads, 0, Bytes(8, 2)}};
    for (const auto& claimed : {verified[0].digest, swapped[0].digest}) {
        // The upload was dropped and begun again while its first pieces were being verified.
        store.discard(upload.id);
        store.begin(upload, 100);
        store.put(upload.id, swapped);
        store.mark_verified(upload, 0, std::vector{verified[0].digest});
        EXPECT_EQ(test::error_of([&] { store.seal(upload, owner, {}, std::vector{claimed}); }).reason_name(),
                  "UploadIncomplete");
    }
}

TEST_F(TableStores, DropASumWhosePiecesAreDamagedMovedOrMissing) {
    SumStore sums{*database};
    std::vector<fhe::Glwe> rows(130);
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].words.back() = i;
    const auto commitment = sha256({});
    for (const std::string damage : {"UPDATE sum_pieces SET data = zeroblob(LENGTH(data)) WHERE place = 2",
                                     "DELETE FROM sum_pieces WHERE place = 1", "UPDATE sums SET row_count = 129",
                                     "UPDATE sum_pieces SET (digest, data) = (SELECT digest, data FROM sum_pieces "
                                     "WHERE place = 0) WHERE place = 1"}) {
        sums.put(commitment, rows);
        EXPECT_EQ(sums.find(commitment), rows);
        database->run(damage);
        EXPECT_FALSE(sums.find(commitment)) << damage;
        EXPECT_FALSE(sums.has(commitment));
    }
}

TEST(Sum, HasAnotherNameUnderOtherWidths) {
    const TableShape shape{16, {20, 18, 2}, 20, sha256({})};
    for (const fhe::CellFormat format : {fhe::CellFormat{21, 18, 2}, {20, 17, 2}, {20, 18, 1}}) {
        EXPECT_NE(name_of_sum({shape.cells, format, 20, shape.commitment}), name_of_sum(shape));
    }
}

TEST(UploadPlan, CutsEveryTableIntoPiecesThatAddUpAndFitAPart) {
    for (const std::uint64_t cells : {1U, 4096U, 4097U, 32'768U, 32'769U, 1U << 24, (1U << 24) + 1, 1U << 26}) {
        const UploadPlan plan{cells};
        std::uint64_t bytes = 0;
        std::uint64_t rows = 0;
        for (std::size_t batch = 0; batch < plan.batches(); ++batch) {
            rows += plan.rows_in_batch(batch);
            for (const auto kind : {PieceKind::heads, PieceKind::tails, PieceKind::proof}) {
                const auto [first, end] = plan.places_in_batch(kind, batch);
                for (auto place = first; place < end; ++place) bytes += plan.size_of(kind, place).value();
                EXPECT_EQ(plan.size_of(kind, end).has_value(), batch + 1 < plan.batches());
            }
        }
        EXPECT_EQ(rows, (cells + 4095) / 4096);
        EXPECT_EQ(bytes, plan.bytes());
    }
    EXPECT_LT(kLargestUploadPart, 1 << 20);
}

TEST(UploadPlan, LeavesCellsTheWidthThatTheNoiseAllows) {
    EXPECT_THAT((std::array{most_cell_bits(1), most_cell_bits(16), most_cell_bits(17), most_cell_bits(256)}),
                testing::ElementsAre(29, 29, 28, 25));
}

}  // namespace
}  // namespace bioeth::coprocessor
