#include <gtest/gtest.h>

#include <mutex>
#include <set>

#include "batch_cheats/cheats.hpp"
#include "chi_squared.hpp"
#include "fhe/arithmetic/parallel.hpp"
#include "fhe/batch/attempts.hpp"
#include "fhe/batch/blake3.hpp"
#include "fhe/batch/column_sums.hpp"
#include "fhe/batch/proof_bytes.hpp"
#include "fhe/batch/prover.hpp"
#include "fhe/batch/verifier.hpp"
#include "support/support.hpp"
#include "upload_secret.hpp"

namespace bioeth::fhe {
namespace {

using cheats::Batch;
using cheats::Cheat;
using test::error_of;

constexpr unsigned kCellBits = 21;
const ByteView kBinding = bytes_of("a hospital's first batch");

const UploadKey& key() {
    return UploadSecret::shared().key;
}

Word cell_at(std::size_t row, std::size_t place) {
    return (row * kUploadRowCells + place) * 0x9e3779b97f4a7c15;
}

Row encrypt(BatchProver& prover, std::size_t row) {
    std::array<Word, kUploadRowCells> cells;
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = cell_at(row, i);
    Row encrypted;
    const std::span<std::uint8_t, sizeof(Row)> bytes{reinterpret_cast<std::uint8_t*>(&encrypted), sizeof(Row)};
    prover.encrypt(row, cells, bytes.first<kRowHeadBytes>(), bytes.last<kRowTailBytes>());
    return encrypted;
}

struct Proven {
    std::vector<Row> rows;
    Bytes proof;
};

Proven prove(std::size_t rows, unsigned cell_bits = kCellBits) {
    BatchProver prover{key(), cell_bits, rows};
    Proven proven{std::vector<Row>(rows)};
    parallel_for(rows, [&](std::size_t row) { proven.rows[row] = encrypt(prover, row); });
    proven.proof = prover.prove(kBinding);
    return proven;
}

const Proven& three_rows() {
    static const auto proven = prove(3);
    return proven;
}

void add_rows(BatchVerifier& verifier, std::span<const Row> rows) {
    Batch batch;
    for (const auto& row : rows) {
        append(batch.heads, row.head_bytes());
        append(batch.tails, row.tail_bytes());
    }
    verifier.add_rows(batch.heads, batch.tails);
}

bool holds(const Proven& proven, unsigned cell_bits = kCellBits, const UploadKey& under = key()) {
    BatchVerifier verifier{under, cell_bits, proven.rows.size(), proven.proof};
    add_rows(verifier, proven.rows);
    return verifier.holds(kBinding);
}

bool passes(Cheat cheat) {
    const auto batch = cheats::make_batch(key(), kCellBits, 2, kBinding, cheat);
    BatchVerifier verifier{key(), kCellBits, 2, batch.proof};
    verifier.add_rows(batch.heads, batch.tails);
    return verifier.holds(kBinding);
}

TEST(BatchProof, HoldsAtTheNarrowestAndWidestCells) {
    for (const unsigned cell_bits : {1U, kMostCellBits}) EXPECT_TRUE(holds(prove(1, cell_bits), cell_bits));
}

TEST(BatchProof, HoldsHoweverTheRowsArrive) {
    const auto proven = prove(59);
    BatchVerifier verifier{key(), kCellBits, proven.rows.size(), proven.proof};
    std::span<const Row> left = proven.rows;
    for (const std::size_t count : {1, 0, 16, 35, 7}) {
        add_rows(verifier, left.first(count));
        left = left.subspan(count);
    }
    EXPECT_TRUE(verifier.holds(kBinding));
    EXPECT_FALSE(verifier.holds(bytes_of("a hospital's second batch")));
    EXPECT_FALSE(verifier.holds({}));
}

TEST(BatchProof, RefusesEveryCheat) {
    for (const auto cheat : cheats::kEveryCheat) EXPECT_FALSE(passes(cheat)) << static_cast<int>(cheat);
}

TEST(BatchProof, TakesWhatStopsJustShortOfCheating) {
    for (const auto honest : {Cheat::none, Cheat::highest_response, Cheat::lowest_response}) {
        EXPECT_TRUE(passes(honest)) << static_cast<int>(honest);
    }
}

TEST(BatchProof, RefusesAnyChangeToTheRowsOrTheProof) {
    ASSERT_TRUE(holds(three_rows()));
    const std::vector<std::pair<std::string, std::function<void(Proven&)>>> changes{
        {"a cell", [](Proven& p) { p.rows[2].head.back() += bit(64 - kCellBits); }},
        {"a mask's head", [](Proven& p) { p.rows[0].head[0] ^= bit(63); }},
        {"a tail", [](Proven& p) { p.rows[1].tail.back() ^= 1; }},
        {"a missing row", [](Proven& p) { p.rows.pop_back(); }},
        {"a row twice in place of another", [](Proven& p) { p.rows[1] = p.rows[0]; }},
        {"a further row of zeros", [](Proven& p) { p.rows.emplace_back(); }},
        {"the order", [](Proven& p) { std::swap(p.rows[0], p.rows[2]); }},
        {"another prover's rows", [](Proven& p) { p.rows = prove(3).rows; }},
        {"the challenge", [](Proven& p) { p.proof[31] ^= 1; }},
        {"the first response", [](Proven& p) { p.proof[32] ^= 1; }},
        {"the last response", [](Proven& p) { p.proof.back() ^= 0x80; }},
    };
    for (const auto& [name, change] : changes) {
        auto changed = three_rows();
        change(changed);
        EXPECT_FALSE(holds(changed)) << name;
    }
}

TEST(BatchProof, RefusesAnotherWidthOrKey) {
    EXPECT_FALSE(holds(three_rows(), kCellBits + 1));
    EXPECT_FALSE(holds(three_rows(), kCellBits, UploadKey{upload_key_of(honest_witness())}));
}

TEST(BatchProof, RefusesAProofMadeForRowsThatNeverCame) {
    // Zero witnesses, and rows that were never set: only the count of rows stands against this.
    const Statement statement{key(), kCellBits, 2};
    BatchVerifier verifier{key(), kCellBits, 2,
                           attempt_until(is_in_range, statement, kBinding, Bytes(2 * kWitnessSize))};
    EXPECT_FALSE(verifier.holds(kBinding));
}

TEST(BatchProof, RefusesWrongSizesAsBadInput) {
    const auto& proof = three_rows().proof;
    EXPECT_EQ(proof.size(), 8'586'272);
    for (const auto size : {std::size_t{0}, proof.size() - 1, proof.size() + 1}) {
        auto resized = proof;
        resized.resize(size);
        EXPECT_EQ(error_of([&] { BatchVerifier(key(), kCellBits, 3, resized); }).code(), Errc::bad_input);
    }
    for (const auto shape : {std::array{0U, 1U}, {30U, 1U}, {1U, 0U}, {1U, 4097U}}) {
        EXPECT_EQ(error_of([&] { BatchVerifier(key(), shape[0], shape[1], proof); }).code(), Errc::bad_input);
        EXPECT_EQ(error_of([&] { BatchProver(key(), shape[0], shape[1]); }).code(), Errc::bad_input);
    }
    BatchVerifier verifier{key(), kCellBits, 3, proof};
    add_rows(verifier, std::span{three_rows().rows}.first(2));
    for (const auto sizes : {std::array{kRowHeadBytes + 1, kRowTailBytes},
                             {kRowHeadBytes, kRowTailBytes - 1},
                             {0, kRowTailBytes},
                             {2 * kRowHeadBytes, 2 * kRowTailBytes}}) {
        EXPECT_EQ(error_of([&] { verifier.add_rows(Bytes(sizes[0]), Bytes(sizes[1])); }).code(), Errc::bad_input);
    }
}

TEST(BatchProver, EncryptsTheCellsModuloTheirWidth) {
    const auto phases = UploadSecret::shared().phase(three_rows().rows[2]);
    constexpr unsigned kScaleLog = kUploadModulusLog - kCellBits;
    for (std::size_t i = 0; i < kUploadRowCells; ++i) {
        const auto cell = static_cast<Word>((phases[i] + bit(12)) >> kScaleLog);
        ASSERT_EQ(cell % bit(kCellBits), cell_at(2, i % 2 * kRingSize + i / 2) % bit(kCellBits)) << i;
    }
}

TEST(BatchProver, EncryptsEachRowOnceAndProvesOnlyAllOfThem) {
    BatchProver prover{key(), kCellBits, 2};
    encrypt(prover, 1);
    EXPECT_STREQ(error_of([&] { encrypt(prover, 1); }).what(), "internal error: a row is encrypted only once");
    EXPECT_STREQ(error_of([&] { encrypt(prover, 2); }).what(), "internal error: a batch has the row that is encrypted");
    EXPECT_STREQ(error_of([&] { (void)prover.prove(kBinding); }).what(),
                 "internal error: every row is encrypted before the proof");
}

TEST(BatchProver, SharesNoRandomnessBetweenRowsOrProvers) {
    // The top of a mask depends on r alone.
    std::set<Word> masks;
    for (int i = 0; i < 8; ++i) {
        BatchProver prover{key(), kCellBits, 2};
        for (const std::size_t row : {0, 1}) masks.insert(encrypt(prover, row).head[0] >> 8);
    }
    EXPECT_EQ(masks.size(), 16);
}

TEST(BatchProver, StartsAgainWithNewMasks) {
    // With a witness of zeros, a response is its mask. One response of the first attempt is turned down.
    std::mutex mutex;
    std::vector<std::pair<std::int64_t, std::int64_t>> masks;
    const auto all_but_the_first = [&](const Witness& response) {
        const std::scoped_lock lock{mutex};
        masks.emplace_back(response.front(), response.back());
        return masks.size() > 1 && is_in_range(response);
    };
    Proven proven{std::vector<Row>(1)};
    Statement statement{key(), kCellBits, 1};
    statement.set_row(0, proven.rows[0].head_bytes(), proven.rows[0].tail_bytes());
    proven.proof = attempt_until(all_but_the_first, statement, kBinding, Bytes(kWitnessSize));

    EXPECT_GE(masks.size(), 2 * kProofColumns);
    EXPECT_EQ(std::set(masks.begin(), masks.end()).size(), masks.size());
    EXPECT_TRUE(holds(proven));
}

/// The largest of Pearson's statistics for the responses' bytes. Masks that were too short, or that missed low bits,
/// would leave some byte uneven.
double unevenness(const Bytes& sent) {
    constexpr std::array kShifts{0U, 8U, 16U, 24U, 32U, kResponseBits - 8};
    std::array<std::array<double, 256>, kShifts.size()> counts{};
    const ProofBytes proof{sent};
    for (std::size_t column = 0; column < kProofColumns; ++column) {
        Witness response;
        proof.read_response(column, response);
        for (const auto coefficient : response) {
            for (std::size_t i = 0; i < kShifts.size(); ++i) ++counts[i][coefficient >> kShifts[i] & 255];
        }
    }
    double largest = 0;
    for (const auto& each : counts) largest = std::max(largest, chi_squared(each, std::vector(256, 1.0 / 256)));
    return largest;
}

TEST(Responses, AreUniformForZeroAndExtremeWitnesses) {
    const Statement statement{key(), kCellBits, 64};
    for (const auto value : {std::int64_t{0}, kWitnessBound, -kWitnessBound}) {
        const Bytes witnesses(statement.rows() * kWitnessSize, static_cast<std::uint8_t>(value));
        EXPECT_LT(unevenness(attempt_until(is_in_range, statement, kBinding, witnesses)), chi_squared_limit(256));
    }
}

TEST(Responses, StayWhereEveryWitnessCanReach) {
    // No statistic could see the edges, which hold one value in 2^25. A response is uniform if its mask exists for the
    // largest sum of witnesses of either sign.
    const std::int64_t largest_sum = 21 * 4096;
    const std::int64_t mask_bound = std::int64_t{1} << 42;
    const auto accepts = [](std::size_t place, std::int64_t value) {
        Witness response{};
        response[place] = value;
        return is_in_range(response);
    };
    for (const auto place : {std::size_t{0}, kWitnessSize - 1}) {
        EXPECT_TRUE(accepts(place, mask_bound - 1 - largest_sum));
        EXPECT_FALSE(accepts(place, mask_bound - largest_sum));
        EXPECT_TRUE(accepts(place, -mask_bound + largest_sum));
        EXPECT_FALSE(accepts(place, -mask_bound + largest_sum - 1));
    }
}

TEST(Blake3, MatchesItsPublishedVectors) {
    // From test_vectors.json in BLAKE3's repository, whose inputs count up modulo 251.
    Bytes input(102400);
    for (std::size_t i = 0; i < input.size(); ++i) input[i] = static_cast<std::uint8_t>(i % 251);
    EXPECT_EQ(to_hex(blake3({})), "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262");
    EXPECT_EQ(to_hex(blake3(input)), "bc3e3d41a1146b069abffad3c0d44860cf664390afce4d9661f7902e7943e085");
}

TEST(Statement, GivesAnotherChallengeWhenAnyPartDiffers) {
    const auto& row = three_rows().rows[0];
    const auto statement_of = [&](const UploadKey& under, unsigned cell_bits, std::size_t rows) {
        Statement statement{under, cell_bits, rows};
        statement.set_row(0, row.head_bytes(), row.tail_bytes());
        return statement;
    };
    const UploadKey other_key{upload_key_of(honest_witness())};
    auto statement = statement_of(key(), kCellBits, 1);
    Commitments commitments;
    std::vector challenges{statement.challenge(kBinding, commitments), statement.challenge({}, commitments),
                           statement_of(other_key, kCellBits, 1).challenge(kBinding, commitments),
                           statement_of(key(), kCellBits - 1, 1).challenge(kBinding, commitments),
                           statement_of(key(), kCellBits, 2).challenge(kBinding, commitments)};
    for (auto& commitment : commitments) {
        commitment.bytes.back() = 1;
        challenges.push_back(statement.challenge(kBinding, commitments));
    }
    const auto& other = three_rows().rows[1];
    statement.set_row(0, other.head_bytes(), row.tail_bytes());
    challenges.push_back(statement.challenge(kBinding, commitments));
    statement.set_row(0, row.head_bytes(), other.tail_bytes());
    challenges.push_back(statement.challenge(kBinding, commitments));
    EXPECT_EQ(std::set(challenges.begin(), challenges.end()).size(), challenges.size());
}

TEST(Statement, CommitsToEveryBitOfAColumnButTheCells) {
    const Statement statement{key(), kCellBits, 1};
    const auto commitment_with = [&](std::size_t word, unsigned position) {
        Row column{};
        column.set_word(word, Wide{1} << position);
        return statement.commit_to(column);
    };
    Row zeros{};
    const auto of_zeros = statement.commit_to(zeros);
    for (const auto word : {std::size_t{0}, kUploadRowCells - 1, kUploadRowCells, kRowWords - 1}) {
        for (unsigned position = 0; position < kUploadModulusLog; ++position) {
            const bool is_in_cell = word >= kUploadRowCells && position >= kUploadModulusLog - kCellBits;
            EXPECT_EQ(commitment_with(word, position) == of_zeros, is_in_cell) << word << ", bit " << position;
        }
    }
}

TEST(Choices, PutEachRowInEachColumnHalfOfTheTime) {
    const auto choices = Statement{key(), kCellBits, kMostBatchRows}.choices(Digest::from(random_bytes(32)));
    std::set<std::string> distinct;
    for (const auto& choice : choices) distinct.insert(choice.to_string());
    EXPECT_EQ(distinct.size(), kMostBatchRows);
    // Eight deviations, for each column alone and against its neighbour.
    for (std::size_t column = 0; column < kProofColumns; ++column) {
        const auto next = (column + 1) % kProofColumns;
        EXPECT_NEAR(std::ranges::count_if(choices, [&](const Choice& c) { return c[column]; }), 2048, 256);
        EXPECT_NEAR(std::ranges::count_if(choices, [&](const Choice& c) { return c[column] == c[next]; }), 2048, 256);
    }
}

TEST(ColumnSums, HoldTheLargestBatchOfTheLargestWitnesses) {
    Bytes witnesses(kMostBatchRows * kWitnessSize, kWitnessBound);
    for (std::size_t i = 1; i < witnesses.size(); i += 2) witnesses[i] = static_cast<std::uint8_t>(-kWitnessBound);
    WitnessSums sums;
    sums.add(witnesses, std::vector(kMostBatchRows, Choice{}.set().reset(1)));
    std::array<std::int32_t, kWitnessSize> sum;
    for (const std::size_t column : {0, 1, 129}) {
        sums.read(column, sum);
        EXPECT_EQ(sum.front(), column == 1 ? 0 : 86016);
        EXPECT_EQ(sum.back(), column == 1 ? 0 : -86016);
    }
}

}  // namespace
}  // namespace bioeth::fhe
