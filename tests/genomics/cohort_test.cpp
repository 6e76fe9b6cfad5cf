#include <htslib/tbx.h>
#include <htslib/vcf.h>

#include "core/text.hpp"
#include "fixtures.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string kDeclared =
    "##contig=<ID=1>\n##contig=<ID=X>\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"g\">\n";

class Cohorts : public FilesTest {
protected:
    /// The same rows in each container, under names that tell nothing.
    Strings containers(const std::string& text) {
        const auto plain = file(text);
        write_compressed(plain + "a", text, "wg");
        write_compressed(plain + "b", text, "w");
        write_bcf(plain + "c", plain);
        return {plain, plain + "a", plain + "b", plain + "c"};
    }

    std::string refused(const std::string& text) {
        return refusal([&] { count(text, {"1:100:A>C"}); });
    }

    /// Sites every 50 bases of chromosome 1, over many bgzip blocks.
    static std::string long_vcf(int rows, int carrier_step = 3) {
        Strings lines;
        for (int i = 1; i <= rows; ++i)
            lines.push_back(fmt::format("1 {} A C 0/1 0/{}", 50 * i, i % carrier_step == 0 ? 1 : 0));
        return vcf("a b", lines, kDeclared);
    }
};

TEST_F(Cohorts, PeopleWithACopyCountOnceInEveryContainer) {
    const std::vector<std::pair<Strings, Cells>> cases{
        {{"X 100 A C 0/1 0 1 ."}, {{"X:100:A>C", 2}}},
        {{"X 100 A C 0/1 0/1 0/1 0/1 0/1 0/1 1 1 1 1 1 1 1"}, {{"X:100:A>C", 13}}},
        {{"1 100 A C 0/0 ./1 1/. 0/1 1/1"}, {{"1:100:A>C", 4}}},
        {{"1 100 A C 0/. ./0 ./."}, {}},
        {{"1 100 A C 0|0|1 1/1/1/1 0/0/0"}, {{"1:100:A>C", 2}}},
        {{"1 100 A C,G 1/2 0/2 2/2"}, {{"1:100:A>C", 1}, {"1:100:A>G", 3}}},
        {{"1 100 A C 0/1 0/0", "1 100 A G 0/1 1/1"}, {{"1:100:A>C", 1}, {"1:100:A>G", 2}}},
        {{"1 100 A C 0/1 0/0 0/0", "1 100 A C 1/1 0/1 0/0"}, {{"1:100:A>C", 2}}},
        {{"1 100 AT CT,CT 1/2 0/2"}, {{"1:100:A>C", 2}}},
        {{"1 100 a *,<NON_REF>,c,<DEL> 1/2 1/3 4/4"}, {{"1:100:A>C", 1}, {"1:100:A><DEL>", 1}}},
        {{"1 100 A T,AA,AC,AG,AT,AAA,AAC,AAG,AAT,C 1/0 0/10 1/1"}, {{"1:100:A>C", 1}}},
    };
    const auto dictionary = dictionary_of({"1:100:A>C", "1:100:A>G", "1:100:A><DEL>", "X:100:A>C"});
    for (const auto& [rows, expected] : cases) {
        Strings samples;
        for (auto i = words(rows[0]).size(); i > 4; --i) samples.push_back(std::to_string(i));
        for (const auto& path : containers(vcf(join(samples, " "), rows, kDeclared))) {
            EXPECT_EQ(count_paths({path}, dictionary), expected) << rows[0] << " in " << path;
        }
    }
}

TEST_F(Cohorts, OnlyGTIsUsedWhereverItStands) {
    const auto text = vcf("a b", {}) + tabbed(
                                           "1 100 . A C . . AC=34;AN=56 GT:DS 0/0:2 1/1:0\n"
                                           "1 200 . A C . . . DP:GT 1 1:|0|1\n"
                                           "1 300 . A C . . AC=2 DS 1 1\n");
    EXPECT_EQ(count(text, {"1:100:A>C", "1:200:A>C", "1:300:A>C"}), (Cells{{"1:100:A>C", 1}, {"1:200:A>C", 1}}));
    EXPECT_THAT(found(), HasSubstr("1 rows skipped: no GT field"));
}

TEST_F(Cohorts, ArrayCodesAreSkippedAndReported) {
    EXPECT_EQ(count(vcf("a", {"1 10 I D 0/1", "1 20 . A 0/1", "1 30 A . 0/0", "1 100 A C 0/1"}), {"1:100:A>C"}),
              (Cells{{"1:100:A>C", 1}}));
    EXPECT_THAT(found(), AllOf(HasSubstr("2 rows skipped: an allele is a code"), HasSubstr("f1:3"),
                               HasSubstr("1 rows skipped: no alternate")));
}

TEST_F(Cohorts, RowsThatDidNotPassCountOnlyIfKept) {
    request.keep_failed = true;
    const auto text = vcf("a", {"odd 100 A C 0/1"}) + tabbed("odd 200 . A C . Undeclared . GT 0/1\n");
    const Strings markers{"odd:100:A>C", "odd:200:A>C"};
    EXPECT_EQ(count(text, markers), (Cells{{markers[0], 1}, {markers[1], 1}}));
    EXPECT_THAT(found(), HasSubstr("1 rows counted although FILTER is not PASS"));
    request.keep_failed = false;
    EXPECT_EQ(count(text, markers), (Cells{{markers[0], 1}}));

    const auto declared = vcf("a", {"1 100 A C 0/1"}, kDeclared + "##FILTER=<ID=q,Description=\"q\">\n") +
                          tabbed("1 200 . A C . q . GT 0/1\n");
    EXPECT_EQ(count_paths({containers(declared)[3]}, dictionary_of({"1:100:A>C", "1:200:A>C"})),
              (Cells{{"1:100:A>C", 1}}));
}

TEST_F(Cohorts, WhatCouldChangeACountIsRefusedWithFileAndLine) {
    const std::map<std::string, std::string> cases{{"1 123abc A C 0/1 0/0", "POS"},
                                                   {"1 -1 A C 0/1 0/0", "POS"},
                                                   {"1 4294967396 A C 0/1 0/0", "POS"},
                                                   {"<1 9 A C 0/1 0/0", "CHROM"},
                                                   {"1 100 B C 0/1 0/0", "REF"},
                                                   {"1 100 A C,,G 0/1 0/0", "ALT"},
                                                   {"1 100 A R 0/1 0/0", "ALT"},
                                                   {"1 100 A C 0/0 0/2", "GT in column 11 has an allele"},
                                                   {"1 100 A C 0.5 0/0", "GT in column 10 is not"},
                                                   {"1 100 A C 0/ 0/0", "GT in column 10 is not"},
                                                   {"1 9 A C 0/1", "the row's columns"},
                                                   {"1 9 A C 0/0 0/0 0/1", "the row's columns"},
                                                   {"#CHROM 9 A C 0/0 0/0", "a header line"}};
    for (const auto& [row, cause] : cases) EXPECT_THAT(refused(vcf("a b", {row})), HasSubstr(":3: " + cause)) << row;
    EXPECT_THAT(refused(vcf("Smith b Smith", {})),
                AllOf(HasSubstr("samples 1 and 3 have the same name"), Not(HasSubstr("Smith"))));
    EXPECT_THAT(refused(vcf("", {"1 100 A C"})), HasSubstr("has no genotypes"));
    EXPECT_THAT(refused(R"({"htsget":{"format":"VCF","urls":[]}})"), HasSubstr("not a VCF or BCF"));
}

TEST_F(Cohorts, TextCutWithinALineIsRefusedUnlessOnlyTheLineEndIsGone) {
    const auto whole = vcf("a b", {"1 100 A C 0/1 0/1"});
    for (auto size = whole.find("\n1\t") + 2; size < whole.size() - 1; ++size) {
        EXPECT_THAT(refused(whole.substr(0, size)), HasSubstr("truncated")) << size;
    }
    EXPECT_EQ(count(whole.substr(0, whole.size() - 1), {"1:100:A>C"}), (Cells{{"1:100:A>C", 2}}));
}

TEST_F(Cohorts, CompressedFilesAreRefusedWhereverTheyAreCut) {
    constexpr std::size_t kEndMarker = 28;
    const auto paths = containers(long_vcf(6000));
    for (const auto& path : std::span{paths}.subspan(1)) {
        const auto whole = std::string{bioeth::text_of(read_file(path))};
        for (const auto size : {whole.size() - 1, whole.size() - kEndMarker, whole.size() / 2}) {
            EXPECT_THAT(refused(whole.substr(0, size)), HasSubstr("truncated")) << path << ' ' << size;
        }
        auto flipped = whole;
        flipped[whole.size() / 2] ^= 0x10;
        EXPECT_NE(refused(flipped), "(accepted)") << path;
    }
}

TEST_F(Cohorts, ALargeFileIsCountedWholeOrRefused) {
    const auto text = long_vcf(60000);
    // Stored blocks make a large file of few rows.
    write_compressed(scratch.at("large"), text, "w0");
    const auto whole = scratch.read("large");
    ASSERT_GT(whole.size(), reading::limits::kMebibyte);
    EXPECT_EQ(count(whole, {"1:50:A>C", "1:3000000:A>C"}), (Cells{{"1:50:A>C", 1}, {"1:3000000:A>C", 2}}));
    for (std::size_t at = 100000; at < whole.size(); at += 200000) {
        auto flipped = whole;
        flipped[at] ^= 1;
        EXPECT_THAT(refused(flipped), HasSubstr("damaged")) << at;
        EXPECT_THAT(refused(whole.substr(0, at) + whole.substr(whole.size() - 28)), HasSubstr("damaged")) << at;
    }
}

TEST_F(Cohorts, ASmallBcfCannotAskForMuchMemory) {
    const auto sized = [](std::size_t size) {
        auto bytes = big_endian(size, 4);
        return std::string{bytes.rbegin(), bytes.rend()};
    };
    const auto start = [&sized](const std::string& index) {
        const auto header = vcf("IDX99999999", {}, "##contig=<ID=1,IDX=" + index + ">\n");
        return "BCF\2\2" + sized(header.size()) + header;
    };
    EXPECT_EQ(refused(start("0")), "(accepted)");
    EXPECT_THAT(refused(start("999999999")), HasSubstr("damaged BCF header"));
    EXPECT_THAT(refused("BCF\2\2" + sized(1U << 31) + std::string(32, '#')), HasSubstr("the header exceeds the limit"));
    EXPECT_THAT(refused(start("0") + sized(24) + sized(1U << 31)), HasSubstr("a record exceeds the limit"));
}

TEST_F(Cohorts, AnEndlessLineIsRefused) {
    write_compressed(scratch.at("bomb"),
                     "##fileformat=VCFv4.3\n" + std::string(reading::limits::kVariantRecord + (1 << 17), '#'), "w1");
    EXPECT_THAT(refusal([&] { count_paths({scratch.at("bomb")}, dictionary_of({"1:1:A>C"})); }),
                HasSubstr(":2: the line exceeds the limit of 256 MiB"));
}

TEST_F(Cohorts, SpellingsOfOneVariantMatch) {
    const auto text = vcf("a b", {"chr14 4 TG AG 0/1 0/0", "chr14 4 T A 0/1 1/1"});
    EXPECT_EQ(count(text, {"14:4:T>A"}), (Cells{{"14:4:T>A", 2}}));
    request.reference = file(">14\nCCCTGCC\n");
    EXPECT_EQ(count(text, {"14:4:T>A"}), (Cells{{"14:4:T>A", 2}}));
}

TEST_F(Cohorts, AReferenceJoinsTheSpellingsOfAnIndelHoweverTheDictionaryHasIt) {
    const auto text = vcf("a b c", {"1 1 GCA G 0/1 0/1 0/0", "1 3 ACA A 0/1 0/0 1/1"});
    EXPECT_EQ(count(text, {"1:1:GCA>G", "1:2:CAC>C"}), (Cells{{"1:1:GCA>G", 2}}));
    EXPECT_THAT(found(), HasSubstr("1 indel markers were not found as spelled"));
    request.reference = file(">chr1 made up\ngcacat\n");
    EXPECT_EQ(count(text, {"1:1:GCA>G", "1:2:CAC>C"}), (Cells{{"1:1:GCA>G", 3}, {"1:2:CAC>C", 3}}));
    EXPECT_FALSE(fs::exists(request.reference->string() + ".fai"));
}

TEST_F(Cohorts, AnotherBuildIsRefusedAndBothAreNamed) {
    const auto both = AllOf(HasSubstr("GRCh37"), HasSubstr("GRCh38"));
    const auto by_length = containers(vcf("a", {"1 100 A C 0/1"}, "##contig=<ID=chr2,length=243199373>\n" + kDeclared));
    for (const auto& path : by_length)
        EXPECT_THAT(refusal([&] { count_paths({path}, dictionary_of({"1:100:A>C"})); }), both);
    EXPECT_THAT(refused(vcf("a", {"NC_000001.10 100 A C 0/1"})), both);

    const auto shifted = vcf("a", {"1 1 G T 0/1", "1 2 T G 0/1", "1 3 A C 0/1"});
    const Strings markers{"1:1:A>C", "1:2:A>C", "1:3:A>C"};
    EXPECT_THAT(refusal([&] { count(shifted, markers); }), AllOf(both, HasSubstr("2 of 3 sites")));
    request.reference = file(">1\nAAAAA\n");
    EXPECT_THAT(refusal([&] { count(shifted, {"1:5:A>C"}); }), AllOf(both, HasSubstr("the reference's")));
    request.acceptance.findings = {reading::Finding::other_build};
    EXPECT_EQ(count(shifted, markers), (Cells{{"1:3:A>C", 1}}));
    EXPECT_THAT(found(), HasSubstr("other-build: the cohort's REF bases differ"));
}

TEST_F(Cohorts, TheMitochondrionOfHg19IsNotTakenForMT) {
    const auto text = vcf("a", {"1 100 A C 0/1", "chrM 73 G A 1"}, "##contig=<ID=chrM,length=16571>\n");
    EXPECT_THAT(refusal([&] { count(text, {"MT:73:G>A"}); }), HasSubstr("16,571"));
    EXPECT_EQ(count(text, {"1:100:A>C"}), (Cells{{"1:100:A>C", 1}}));
}

TEST_F(Cohorts, ASwappedSnvCountsTheMarkersOwnAllele) {
    const auto text = vcf("a b c d", {"1 100 C A,G 0/0 0/1 1/2 ./.", "1 200 AT A 0/1 0/0 0/0 0/0"}, kDeclared);
    for (const auto& path : containers(text)) {
        EXPECT_EQ(count_paths({path}, dictionary_of({"1:100:A>C", "1:200:A>AT"})), (Cells{{"1:100:A>C", 2}}));
        EXPECT_THAT(found(), HasSubstr("swapped-marker: 1 markers, such as 1:100:A>C"));
    }
}

TEST_F(Cohorts, ASwappedSnvThatTheRowsCannotSettleIsAFinding) {
    const auto dictionary = dictionary_of({"1:100:A>C", "1:200:G>T"});
    // Split rows write the person with A/G as 1/0 and 0/1.
    const auto split_rows = file(vcf("a", {"1 100 C A 1/0", "1 100 C G 0/1", "1 200 G T 0/1"}));
    // The second person has two Cs, and so no row.
    const Strings singles{file(vcf("a", {"1 100 C A 0/1"})), file(vcf("b", {"1 200 G T 0/1"}))};
    for (const auto& paths : {Strings{split_rows}, singles}) {
        EXPECT_EQ(count_paths(paths, dictionary), (Cells{{"1:200:G>T", 1}}));
        EXPECT_THAT(found(), HasSubstr("allele-order: 1 markers, such as 1:100:A>C"));
    }
}

TEST_F(Cohorts, EveryOtherWayToAZeroIsReported) {
    count(vcf("a", {"1 10 ACG TT 0/1", "1 20 T G 0/1", "1 30 A C 0/1", "1 40 A C 0/1"}),
          {"1:11:C>T", "1:20:A>C", "1:30:A>C", "1:40:A>C", "5:1:A>C"});
    EXPECT_THAT(found(),
                AllOf(HasSubstr("2 of 5 markers matched"), HasSubstr("such as 1:11:C>T, overlap a complex"),
                      HasSubstr("1 markers count as 0 because the cohort has another REF"),
                      HasSubstr("chromosomes whose markers then count as 0: 5"), Not(HasSubstr("poor-match"))));
    EXPECT_THAT(count(vcf("a", {}), {"1:100:A>C"}), IsEmpty());
    EXPECT_THAT(found(), HasSubstr("poor-match: the match is implausibly poor, and nothing matched"));

    Strings markers{"1:50:A>C"};
    EXPECT_EQ(count(long_vcf(100), markers).size(), 1U);
    EXPECT_THAT(stops(), IsEmpty());
    for (int i = 1; i < 100; ++i) markers.push_back(fmt::format("1:{}:A>C", 50 * i + 1));
    count(long_vcf(100), markers);
    EXPECT_THAT(found(), HasSubstr("poor-match: the match is implausibly poor: only 1 of 100 markers matched"));
    markers[0] = "1:49:A>C";
    EXPECT_THAT(refusal([&] { count(long_vcf(100), markers); }),
                AllOf(HasSubstr("nothing matched among 100"), HasSubstr("GRCh37"), HasSubstr("GRCh38")));
}

TEST_F(Cohorts, FilesSplitByChromosomeOrByPeopleGiveTheCountsOfOne) {
    const auto dictionary = dictionary_of({"1:100:A>C", "2:100:G>T"});
    const auto whole = file(vcf("a b c", {"1 100 A C 0/1 0/0 1/1", "2 100 G T 0/1 0/1 0/1"}));
    const std::vector<Strings> splits{
        {whole},
        {whole, whole},
        {file(vcf("c b a", {"2 100 G T 0/1 0/1 0/1"})), file(vcf("a b c", {"1 100 A C 0/1 0/0 1/1"}))},
        {file(vcf("a b", {"1 100 A C 0/1 0/0", "2 100 G T 0/1 0/1"})),
         file(vcf("c", {"1 100 A C 1/1", "2 100 G T 0/1"}))},
        {file(vcf("a", {"1 1 T <NON_REF> 0/0", "1 100 A C,<NON_REF> 0/1", "2 100 G T,<NON_REF> 0/1"})),
         file(vcf("b", {"1 1 T <*> 0/0", "2 100 G T,<*> 0/1"})), file(vcf("c", {"1 100 A G,C 2/2", "2 100 G T 0/1"})),
         whole}};
    for (const auto& paths : splits) {
        EXPECT_EQ(count_paths(paths, dictionary), (Cells{{"1:100:A>C", 2}, {"2:100:G>T", 3}}));
        EXPECT_THAT(found(), HasSubstr("3 people"));
    }
}

TEST_F(Cohorts, SingleSampleFilesOfOneNameThatShareMarkersAreAFinding) {
    const auto dictionary = dictionary_of({"1:100:A>C", "2:100:G>T"});
    const auto first = file(vcf("SAMPLE", {"1 100 A C 0/1"}));
    count_paths({first, file(vcf("SAMPLE", {"2 100 G T 0/1"})), file(vcf("other", {"1 100 A C 0/1"}))}, dictionary);
    EXPECT_THAT(stops(), IsEmpty());
    count_paths({first, file(vcf("SAMPLE", {"1 100 A C 1/1"}))}, dictionary);
    EXPECT_THAT(stops(), testing::Contains(HasSubstr("rename the samples")));
}

TEST_F(Cohorts, RowsOfOneVariantThatLieFarApartCountAPersonOnce) {
    const auto path = file(long_vcf(5000) + tabbed("1 50 . A C . . . GT 1/1 0/1\n1 60 . I D . . . GT 0/0 0/0\n"));
    const auto cells = count_paths({path}, dictionary_of(build_path(path)));
    EXPECT_EQ(cells.size(), 5000U);
    EXPECT_EQ(cells.at("1:50:A>C"), 2U);
    EXPECT_EQ(cells.at("1:100:A>C"), 1U);
    EXPECT_THAT(found(), HasSubstr("1 rows skipped: an allele"));
}

TEST_F(Cohorts, AnIndexSkipsRowsAndChangesNoCount) {
    const auto paths = containers(long_vcf(40000));
    ASSERT_EQ(tbx_index_build(paths[2].c_str(), 0, &tbx_conf_vcf), 0);
    ASSERT_EQ(bcf_index_build(paths[3].c_str(), 14), 0);
    const auto dictionary = dictionary_of({"1:50:A>C", "1:999900:A>C", "1:2000000:A>C", "X:5:A>C"});
    const Cells expected{{"1:50:A>C", 1}, {"1:999900:A>C", 2}, {"1:2000000:A>C", 1}};
    for (const auto& path : {paths[2], paths[3]}) {
        EXPECT_EQ(count_paths({path}, dictionary), expected);
        EXPECT_THAT(found(), HasSubstr("of the 40000 rows"));
    }
}

TEST_F(Cohorts, AnIndexOfAnotherFileIsNotTrustedThoughItIsNewer) {
    const auto dictionary = dictionary_of({"1:1500000:A>C"});
    for (const int indexed_rows : {20000, 60000}) {
        const auto old = containers(long_vcf(indexed_rows, 7))[2];
        const auto current = containers(long_vcf(40000))[2];
        ASSERT_EQ(tbx_index_build2(old.c_str(), (current + ".tbi").c_str(), 0, &tbx_conf_vcf), 0);
        EXPECT_EQ(count_paths({current}, dictionary), (Cells{{"1:1500000:A>C", 2}}));
        EXPECT_THAT(found(), Not(HasSubstr("index")));
    }
}

TEST_F(Cohorts, AnIndexFindsAnIndelAtTheFarEndOfALongRepeat) {
    request.reference = file(">1\nG" + std::string(40000, 'A') + "C\n");
    Strings rows;
    for (int pos = 2; pos < 40000; pos += 10) rows.push_back(fmt::format("1 {} A C 0/0", pos));
    rows.emplace_back("1 40000 AA A 0/1");
    for (int pos = 1; pos < 60000; ++pos) rows.push_back(fmt::format("X {} A C 0/0", pos));
    const auto path = containers(vcf("a", rows, kDeclared))[2];
    ASSERT_EQ(tbx_index_build(path.c_str(), 0, &tbx_conf_vcf), 0);
    EXPECT_EQ(count_paths({path}, dictionary_of({"1:1:GA>G"})), (Cells{{"1:1:GA>G", 1}}));
    EXPECT_THAT(found(), HasSubstr("through its index"));
}

TEST_F(Cohorts, AnIndexFindsABlockOfMissingCallsThatStartsFarBeforeAMarker) {
    auto text = vcf("a b", {}, kDeclared + "##INFO=<ID=END,Number=1,Type=Integer,Description=\"e\">\n") +
                tabbed("1 5 . A <NON_REF> . . END=900000 GT 0/0 ./.\n");
    for (int pos = 1; pos < 60000; ++pos) text += tabbed(fmt::format("X {} . A C . . . GT 0/0 0/1\n", pos));
    const auto paths = containers(text);
    ASSERT_EQ(tbx_index_build(paths[2].c_str(), 0, &tbx_conf_vcf), 0);
    ASSERT_EQ(bcf_index_build(paths[3].c_str(), 14), 0);
    CellLayout layout;
    layout.has_genotypes = true;
    for (const auto& path : {paths[2], paths[3]}) {
        const auto counts =
            count_carriers({.files = {path}}, dictionary_of({"1:800000:A>C", "X:7:A>C"}), layout, findings);
        std::vector<std::uint64_t> called;
        for_each_row(counts, layout, [&](const CountRow& row) { called.push_back(row.numbers.back()); });
        EXPECT_THAT(called, testing::ElementsAre(2, 4));
        EXPECT_THAT(found(), HasSubstr("rows of " + path + " through its index"));
    }
}

TEST_F(Cohorts, KeptSamplesAloneCountHoweverTheListWasSaved) {
    const auto text = vcf("patient 02003 2003 d", {"1 100 A C 0/1 0/1 0/1 0/1"});
    auto lists = resaved("sample\npatient\n02003\n");
    lists.erase("xlsx");
    // With no header, its title cannot be told from a name.
    lists.erase("Windows-1252");
    lists["bare"] = "patient\n=\"02003\"\npatient\n";
    lists["PLINK"] = "#FID IID\nF1 patient\nF2 02003\n";
    write_workbook(scratch.at("book"), {sheet_of("patient") + R"(<row><c s="1"><v>2003</v></c></row>)"});
    lists["xlsx"] = scratch.read("book");
    for (const auto& [form, content] : lists) {
        request.keep = file(content);
        EXPECT_EQ(count(vcf("patient 02003 2003 d", {"1 100 A C 0/1 0/1 0/0 0/1"}), {"1:100:A>C"}),
                  (Cells{{"1:100:A>C", 2}}))
            << form;
    }
    request.keep = file("x\ny\nd\n");
    count(text, {"1:100:A>C"});
    EXPECT_THAT(found(), HasSubstr("poor-match: 2 of the 3 names"));
    request.keep = file("D\n");
    EXPECT_THAT(refused(text), HasSubstr("none of the 1 names"));
    request.keep = file("2003\td\te\n");
    EXPECT_THAT(refused(text), HasSubstr(":1: the row has several names"));
}

}  // namespace
}  // namespace bioeth::genomics
