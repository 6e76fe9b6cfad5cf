#include "core/hash.hpp"
#include "core/text.hpp"
#include "fixtures.hpp"
#include "genomics/cohort/synthetic.hpp"
#include "genomics/variants/assembly.hpp"

namespace bioeth::genomics {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Variant, EveryUsualSpellingIsOneVariant) {
    for (const auto* text :
         {"22:500100:A>G", "chr22:500100:A>G", "22-500100-A-G", " CHR22_500100_a_g\n", "22 500100 A G", "22:500100:A:G",
          "22:500100 A/G", "chr22:g.500100A>G", "22:500,100:A>G", "22:500100:AT>GT", "22:500099:CA>CG",
          "22\u2013500100\u2013A\u2013G", "22:500100 A -> G"}) {
        EXPECT_EQ(to_string(parse_variant(text)), "22:500100:A>G") << text;
    }
    EXPECT_EQ(to_string(parse_variant("chrUn_KI270302v1_5_A_AT")), "Un_KI270302v1:5:A>AT");
    EXPECT_EQ(to_string(parse_variant("1:5:A><del:me>")), "1:5:A><DEL:ME>");
}

TEST(Variant, AnythingElseIsRefused) {
    for (const auto* text :
         {"", "22", "22:5", "22:5:A", "22:5:A>", "22:5:A>A", "22:5x:A>G", "22:-5:A>G", "22:5:A>G,T", "22:5:->A",
          "22:5:A>*", "22:5:AG", "22:2147483648:A>G", "=1:5:A>G", "22:5,1:A>G", "rs123", "NC_000022.11:5:A:G"}) {
        EXPECT_THAT(refusal([&] { std::ignore = parse_variant(text); }), HasSubstr("is not a variant")) << text;
    }
}

TEST(Variant, ChromosomesHaveOneName) {
    const std::map<std::string, Strings> spellings{{"7", {"7", "07", "Chr7", "NC_000007.14"}},
                                                   {"X", {"x", "chrX", "23", "25", "XY", "PAR1", "NC_000023.10"}},
                                                   {"Y", {"chry", "24"}},
                                                   {"MT", {"M", "chrM", "chrMT", "26", "NC_012920.1"}}};
    for (const auto& [name, others] : spellings) {
        for (const auto& other : others) EXPECT_EQ(canonical_chromosome(other), name) << other;
    }
}

TEST(Numbers, WholeNumbersAreReadAsSpreadsheetsShowThemButNeverGuessed) {
    for (const auto* text : {"1234", "1234.0", "1234,00", "1 234", "1'234", "1,234.00", "1.234E+03"}) {
        EXPECT_EQ(parse_whole_number(text), 1234U) << text;
    }
    EXPECT_EQ(parse_whole_number("7E+00"), 7U);
    for (const auto* text :
         {"", "-1", "1.5", "1,234", "1.000", "12,34", "1.23E+03", "1.2345E+03", "0x10", "18446744073709551616"}) {
        EXPECT_EQ(parse_whole_number(text), std::nullopt) << text;
    }
}

TEST(Dictionary, IsInGenomeOrderWhateverTheOrderAndSpellingOfItsInput) {
    const auto one = dictionary_of({"MT:1:A>C", "X:5:G>T", "10:7:A>T", "2:30:C>T", "2:30:C>A", "2:4:CT>C"});
    const auto other =
        dictionary_of({"chr2-4-CTG-CG", "2:30:c>a", "chrM:1:A>C", "2:30:C>T", "23:5:G>T", "10:7:A>T", "10:7:A>T"});
    EXPECT_EQ(sha256(one.bytes()), sha256(other.bytes()));
    EXPECT_THAT(variants_of(one), ElementsAre("2:4:CT>C", "2:30:C>A", "2:30:C>T", "10:7:A>T", "X:5:G>T", "MT:1:A>C"));
    for (std::uint32_t i = 0; i < one.size(); ++i) EXPECT_EQ(one.find(one.at(i)), i);
    for (const auto* absent : {"2:30:C>G", "2:31:C>T", "3:30:C>T", "10:30:C>T"})
        EXPECT_FALSE(one.find(parse_variant(absent)));
}

// The id was computed apart from this code, with Python's hashlib.
TEST(Dictionary, BytesAndMarkerIdsAreAsDocumented) {
    const auto dictionary = dictionary_of({"7:117199644:C>T"}, {"hg38", "v1"});
    EXPECT_EQ(to_hex(dictionary.bytes()),
              "42494f455448444943540d0a"
              "01000000"
              "06475243683338"
              "027631"
              "0c534e565f43414e4f4e5f5631"
              "20000000"
              "01000000"
              "0137"
              "01000000"
              "1c53fc06"
              "03000000"
              "433e54"
              "00000000");
    EXPECT_EQ(to_hex(dictionary.marker_id(0)), "42c17212");
    EXPECT_EQ(
        to_hex(dictionary_of({"7:117199644:C>T"}, {.build = "GRCh38", .version = "v1", .id_bits = 128}).marker_id(0)),
        "42c172129afec81b16e9ead3f4677e69");
}

TEST(Dictionary, DamageIsRefusedAsBadInput) {
    const auto whole = to_bytes(dictionary_of({"1:10:A>C", "1:20:G>T"}).bytes());
    const auto check = [](const Bytes& bytes) { return refusal([&] { Dictionary::from_bytes(bytes).validate(); }); };
    for (std::size_t size = 0; size < whole.size(); ++size) {
        EXPECT_THAT(check(to_bytes(ByteView{whole}.first(size))), testing::ContainsRegex("not a dictionary|cut short"))
            << size;
    }
    const auto changed = [&](std::size_t from_end, std::uint8_t value) {
        auto bytes = whole;
        bytes[bytes.size() - from_end] = value;
        return bytes;
    };
    EXPECT_THAT(check(changed(5, 'G')), HasSubstr("not normalised"));
    EXPECT_THAT(check(changed(whole.size() - 12, 5)), HasSubstr("dictionary format 5"));
    EXPECT_THAT(check(changed(18, 5)), HasSubstr("out of order"));
    EXPECT_THAT(refusal([&] { Dictionary::from_bytes(changed(18, 5)).validate_order(); }), HasSubstr("out of order"));

    auto remapped = changed(4, 1);
    append(remapped, big_endian(0, 4));
    append(remapped, big_endian(7, 4));
    EXPECT_THAT(check(remapped), HasSubstr("marker ids are wrong"));
}

using Collisions = FilesTest;

TEST_F(Collisions, BothVariantsOfAPairAmong200000GetTheirOwnIdAndCount) {
    const auto narrow = synthetic_panel({"GRCh38"}, 200000, 1);
    const auto wide = synthetic_panel({.build = "GRCh38", .id_bits = 128}, 200000, 1);
    narrow.validate();
    EXPECT_EQ(wide.remapped(), 0U);

    // A wide id starts with the narrow id as it was before any remapping.
    std::map<std::uint64_t, std::uint32_t> first_with;
    std::set<std::uint64_t> ids;
    Strings rows;
    Cells expected;
    for (std::uint32_t position = 0; position < narrow.size(); ++position) {
        ids.insert(from_big_endian(narrow.marker_id(position)));
        const auto [first, is_new] =
            first_with.emplace(from_big_endian(ByteView{wide.marker_id(position)}.first(4)), position);
        if (is_new) continue;
        EXPECT_EQ(from_big_endian(narrow.marker_id(first->second)), first->first);
        for (const auto& [member, carriers] : {std::pair{first->second, 1}, {position, 2}}) {
            const auto variant = narrow.at(member);
            rows.push_back(fmt::format("{} {} {} {} 0/1 0/{}", variant.chrom, variant.pos, variant.ref, variant.alt,
                                       carriers - 1));
            expected[to_string(variant)] = carriers;
        }
    }
    EXPECT_EQ(ids.size(), 200000U);
    ASSERT_GT(narrow.remapped(), 0U);
    EXPECT_EQ(2 * narrow.remapped(), rows.size());
    EXPECT_EQ(count_paths({file(vcf("a b", rows))}, narrow), expected);
}

TEST(Layout, FiltersHaveOneSpellingAndTheExpectedCells) {
    const Strings terms{"hp_0000002", "HP:0000001", "HP:0000002"};
    const std::vector<std::tuple<std::string, std::string, std::uint32_t>> cases{
        {"", "", 1},
        {"sex", "sex", 6},
        {"Age, sex", "sex,age", 13},
        {"age+sex,sex", "sex+age", 48},
        {"phenotype,sex+age", "sex+age,phenotype", 50},
        {"phenotype+age+sex", "sex+age+phenotype", 144}};
    for (const auto& [text, canonical, cells] : cases) {
        const auto layout = CellLayout::parse(text, text.find("phenotype") == std::string::npos ? Strings{} : terms);
        EXPECT_EQ(layout.filters(), canonical);
        ASSERT_EQ(layout.cells_per_marker(), cells) << text;
        EXPECT_EQ(CellLayout::parse(layout.filters(), layout.terms()), layout);
        EXPECT_EQ(layout.offset({}), 0U);
        for (std::uint32_t offset = 0; offset < cells; ++offset)
            EXPECT_EQ(layout.offset(layout.selection(offset)), offset);
    }
    // Stored datasets depend on these numbers.
    EXPECT_EQ(CellLayout::parse("sex+age+phenotype", terms).offset(Selection::parse("M", "40-49", "HP:0000002")),
              74U + (7 + 4) * 5 + 2);
}

TEST(Layout, WhatIsNotOfferedIsRefusedWithWhatIs) {
    const auto layout = CellLayout::parse("sex,phenotype", {"HP:0000001"});
    const auto ask = [&](const char* sex, const char* age, const char* term) {
        return refusal([&] { std::ignore = layout.offset(Selection::parse(sex, age, term)); });
    };
    EXPECT_THAT(ask("any", "60+", ""), HasSubstr("by age; its filters are sex,phenotype"));
    EXPECT_THAT(ask("male", "", "HP:0000001"), HasSubstr("by sex+phenotype"));
    EXPECT_THAT(ask("", "", "HP:0000009"), HasSubstr("terms: HP:0000001"));
    EXPECT_THAT(ask("", "43", ""), HasSubstr("not an age band"));
    EXPECT_THAT(ask("1", "", ""), HasSubstr("not a sex"));

    const auto parse = [](const char* filters, const Strings& terms) {
        return refusal([&] { std::ignore = CellLayout::parse(filters, terms); });
    };
    Strings many;
    for (std::size_t i = 0; i <= kMaxTerms; ++i) many.push_back(fmt::format("HP:{:07}", i));
    EXPECT_THAT(parse("height", {}), HasSubstr("not a filter"));
    EXPECT_THAT(parse("phenotype", {}), HasSubstr("needs --terms"));
    EXPECT_THAT(parse("phenotype", many), HasSubstr("not 1001"));
    EXPECT_THAT(parse("sex", {"HP:0000001"}), HasSubstr("needs phenotype"));
}

TEST(Layout, AKeyIsTheMarkerIdAndThenTheOffset) {
    const auto by_sex = CellLayout::parse("sex", {});
    for (const unsigned bits : {32U, 128U}) {
        const auto dictionary = dictionary_of({"1:1:A>C", "1:2:A>C"}, {.build = "GRCh38", .id_bits = bits});
        const auto id = to_hex(dictionary.marker_id(1));
        EXPECT_EQ(to_hex(cell_key(dictionary, {}, 1)), id);
        EXPECT_EQ(to_hex(cell_key(dictionary, by_sex, by_sex.cell(1, {Sex::male}))),
                  id + std::string(bits / 4 - 1, '0') + '3');
        EXPECT_EQ(key_bits(dictionary, {}), bits);
        EXPECT_EQ(key_bits(dictionary, by_sex), 2 * bits);
    }
}

TEST(Synthetic, CountsHaveTheModelsDensityMeanAndVariance) {
    const CountModel model{.density = 0.1, .mean = 10, .dispersion = 2};
    const auto counts = synthetic_counts(200000, model, 3, 0);
    const auto entries = static_cast<double>(counts.cells.size());
    double sum = 0;
    double squares = 0;
    for (const auto entry : counts.cells) {
        sum += static_cast<double>(entry.carriers);
        squares += static_cast<double>(entry.carriers * entry.carriers);
    }
    EXPECT_NEAR(entries, 20000, 500);
    EXPECT_NEAR(sum / entries, 10, 0.2);
    EXPECT_NEAR(squares / entries - sum * sum / entries / entries, 9 + 9 * 9 / 2.0, 3);
    EXPECT_EQ(synthetic_counts(200000, model, 3, 0), counts);
    EXPECT_NE(synthetic_counts(200000, model, 3, 1), counts);
    EXPECT_NE(synthetic_counts(200000, model, 4, 0), counts);
}

}  // namespace
}  // namespace bioeth::genomics
