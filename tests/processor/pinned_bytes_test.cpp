#include <gtest/gtest.h>

#include <cstring>
#include <random>

#include "core/hash.hpp"
#include "fhe/arithmetic/lane_width.hpp"
#include "fhe/bootstrap/kernel_check.hpp"
#include "fhe/bootstrap/squash.hpp"
#include "fhe/lookup/genotype_lookup.hpp"
#include "fhe/lookup/keyed_lookup.hpp"
#include "fhe/lookup/scan_kernel.hpp"
#include "golden/support/golden.hpp"

// Coprocessors must agree on every byte of a result, so a change to a digest here needs a new kKernelVersion.
// Keys and ciphertexts are words from a fixed seed. They decrypt to nothing, but take the same steps as real ones.

namespace bioeth::fhe {
namespace {

class PinnedBytes : public testing::Test {
protected:
    static Bytes stored_server_key() {
        Bytes stored;
        std::mt19937_64 source;
        for (const auto& line : test::golden_lines("server-key.txt")) {
            const auto run = test::words_of(line);
            append(stored, from_hex(run.at(0)));
            append(stored, bytes_of_words(draw(source, std::stoull(run.at(1)) / sizeof(Word))));
        }
        return stored;
    }

    static void SetUpTestSuite() { server.emplace(stored_server_key()); }
    static void TearDownTestSuite() { server.reset(); }
    void SetUp() override { ASSERT_EQ(kKernelVersion, "bioeth.kernel.v7"); }

    static std::vector<Word> draw(std::mt19937_64& source, std::size_t count) {
        std::vector<Word> words(count);
        std::ranges::generate(words, std::ref(source));
        return words;
    }

    CompactList list_of(std::size_t digits) {
        return CompactList::parse(bytes_of_words(draw(random, kRingSize + digits)), digits);
    }

    std::vector<InputLwe> question(std::size_t digits) { return list_of(digits).expand(0, digits); }

    PackedTable table_of(std::size_t rows, const CellFormat& format) {
        PackedTable table{rows, format};
        for (std::size_t row = 0; row < rows; ++row) table.set_row(row, {draw(random, 2 * kRingSize)});
        return table;
    }

    static std::string start_of(const Digest& digest) { return to_hex(digest).substr(0, 16); }

    static std::string digest_of(const Integer& value) {
        Sha256 hash;
        for (const auto& block : value) hash.add(bytes_of_words(block.words));
        return start_of(hash.finish());
    }

    static inline std::optional<ServerKey> server;
    std::mt19937_64 random{1};
    const PublicKey public_key{bytes_of_words(draw(random, 2 * kRingSize))};
    const SelectorKeys keys{*server, public_key};
};

TEST_F(PinnedBytes, OfAPackedLookup) {
    const auto small = table_of(3, {24, 12});
    EXPECT_EQ(digest_of(small.look_up(*server, index_selectors(keys, question(16), small.rows()))), "82ca035371c38b20");
    // With selectors that its passes share, and shares of noise.
    const auto large = table_of(64, {24, 12, 3});
    EXPECT_EQ(digest_of(large.look_up(*server, index_selectors(keys, question(16), large.rows()), {5})),
              "ef9c51cf037b21a7");
}

TEST_F(PinnedBytes, OfAGenotypeLookup) {
    const auto table = table_of(2, {24, 6});
    const auto index = index_selectors(keys, question(16), table.rows(), 4);
    EXPECT_EQ(digest_of(look_up_genotypes(*server, table, index, 0)), "79075700993c1f3f");
    EXPECT_EQ(digest_of(look_up_genotypes(*server, table, index, 5)), "9e47e397a43cb4f8");
}

TEST_F(PinnedBytes, OfAKeyedLookup) {
    constexpr auto kShape = KeyedShape::for_entries(10);
    std::vector<PackedTable> planes;
    while (planes.size() < kShape.planes()) planes.push_back(table_of(rows_for(kShape.slots), {24, 24}));
    KeyedLookup lookup{*server, kShape, 8, KeyedLookup::selectors_for(keys, kShape, question(64))};
    lookup.add(planes);
    EXPECT_EQ(digest_of(std::move(lookup).total()), "25d1b4e8e38538f3");
}

TEST_F(PinnedBytes, OfASumThatTakesATree) {
    std::vector<Integer> groups;
    while (groups.size() < 7) groups.push_back(cast_input(*server, question(2)));
    EXPECT_EQ(digest_of(KeyedLookup::sum(*server, groups, 4)), "6333cb5952ab883e");
}

TEST_F(PinnedBytes, OfAScan) {
    const auto list = std::make_shared<const CompactList>(list_of(64));
    const std::vector<ScanLink> links{{{list, 0, 16}, {list, 16, 16}, {{list, 48, 4}}},
                                      {{list, 0, 16}, {list, 32, 16}, {{list, 52, 4}, {list, 56, 4}}}};
    EXPECT_EQ(digest_of(scan(*server, links, 8, {}, [] {})), "9ecbaf82854031bd");
}

TEST_F(PinnedBytes, OfASquash) {
    EXPECT_EQ(start_of(sha256(Squashed::of(*server, cast_input(*server, question(3))).bytes())), "746a4638e218d8c7");
}

TEST_F(PinnedBytes, OfAListAndASumWithVectorsOfEightAndOfFour) {
    const auto table = table_of(64, {24, 6});
    const std::vector indices{question(16), question(16), question(16)};
    const auto digest = [&](const ServerKey& key) {
        auto counts = table.look_up_each(key, index_selectors_of_each({key, public_key}, indices, table.rows()));
        counts.push_back(KeyedLookup::sum(key, counts, 6));
        Sha256 hash;
        for (const auto& squashed : Squashed::of_each(key, counts)) hash.add(squashed.bytes());
        return start_of(hash.finish());
    };
    constexpr std::string_view kPinned = "e7c3e0f25a4bbb2d";
    EXPECT_EQ(digest(*server), kPinned);
    const auto widest = lane_width();
    limit_lanes(4);
    EXPECT_EQ(digest(ServerKey{stored_server_key()}), kPinned);
    limit_lanes(widest);
}

}  // namespace
}  // namespace bioeth::fhe
