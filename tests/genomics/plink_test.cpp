// plink2 writes the sets, and their VCF gives the counts that they must have.

#include "core/seeded_random.hpp"
#include "core/text.hpp"
#include "rows.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Plink : public FilesTest {
protected:
    /// Gives the path of the .pgen or .bed.
    std::string converted(const std::string& vcf_path, const std::string& extension, const Strings& more = {}) {
        const auto stem = scratch.at(fmt::format("set{}", ++sets_));
        Strings arguments{"plink2", "--threads", "1", "--out", stem, "--vcf", vcf_path, "--make-" + extension};
        arguments.insert(arguments.end(), more.begin(), more.end());
        run_tool(arguments);
        return stem + '.' + extension;
    }

    /// A .bed holds one ALT a row.
    std::string split_rows(const std::string& vcf_path) {
        run_tool({"bcftools", "norm", "-m-", "-Oz1", "-o", scratch.at("split.vcf.gz"), vcf_path});
        return scratch.at("split.vcf.gz");
    }

    /// Two bits a sample, the first lowest: 0 is two copies of A1, 1 missing, 2 one copy and 3 none.
    std::string write_set(const std::string& name, const std::string& bim, const std::string& fam,
                          const std::string& calls) {
        scratch.write(name + ".bim", bim);
        scratch.write(name + ".fam", fam);
        return scratch.write(name + ".bed", "\x6c\x1b\x01" + calls);
    }

    std::string refused(const std::string& path) {
        return refusal([&] { count_paths({path}, dictionary_of({kAToG})); });
    }

private:
    int sets_ = 0;
};

TEST_F(Plink, BothFormatsCountAsTheirVcfDoes) {
    auto generator = seeded(3, 0);
    Strings names;
    while (names.size() < 37) names.push_back(fmt::format("p{}", names.size()));
    Strings rows;
    for (std::uint32_t row = 0; row < 300; ++row) {
        const std::uint32_t alts = row % 5 == 0 ? 3 : 1;
        auto text = fmt::format("{} {} A {}", Strings{"1", "22", "X"}[row / 100], 5'000'000 + 10 * row,
                                alts == 1 ? "G" : "C,T,AT");
        for (std::size_t person = 0; person < names.size(); ++person) {
            const auto first = draw_below(generator, alts + 1);
            text +=
                draw_below(generator, 9) == 0 ? " ./." : fmt::format(" {}/{}", first, draw_below(generator, alts + 1));
        }
        rows.push_back(text);
    }
    const auto text = file(vcf(join(names, " "), rows,
                               "##contig=<ID=1>\n##contig=<ID=22>\n##contig=<ID=X>\n"
                               "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"g\">\n"));
    const auto all = build_path(text);
    const Strings sets{converted(text, "pgen"), converted(text, "pgen", {"vzs"}), converted(split_rows(text), "bed")};
    for (const auto& markers : {all, Strings{all[77], all[400]}}) {
        const auto expected = count_paths({text}, dictionary_of(markers));
        ASSERT_EQ(expected.size(), markers.size());
        for (const auto& set : sets) EXPECT_EQ(count_paths({set}, dictionary_of(markers)), expected) << set;
    }
    EXPECT_EQ(build_path(fs::path{sets[0]}.replace_extension(".pvar")), all);
    EXPECT_EQ(build_path(fs::path{sets[2]}.replace_extension(".bim")), all);
}

TEST_F(Plink, Chromosome22OfThe1000GenomesCountsAsItsVcfDoes) {
    const auto path = test::outside_data("data/cohort/1kg.chr22.GRCh37.vcf.gz");
    if (!path) GTEST_SKIP() << "the outside data is absent; set BIOETH_TEST_DATA";
    request.people = test::outside_data("data/phenotypes/20130606_g1k.ped");
    const auto layout = CellLayout::parse("sex", {});
    panel.info.build = "GRCh37";
    auto markers = build_path(*path);
    const auto whole = dictionary_of(markers, panel.info);
    const auto expected = count_paths({*path}, whole, layout);
    EXPECT_EQ(whole.size(), 9792U);
    EXPECT_EQ(count_paths({converted(*path, "pgen")}, whole, layout), expected);
    EXPECT_EQ(count_paths({converted(split_rows(*path), "bed")}, whole, layout), expected);
    // A .bim has no END.
    EXPECT_THAT(findings.warnings, ElementsAre(AllOf(HasSubstr("8 markers"), HasSubstr("by type and start alone"))));
}

TEST_F(Plink, OrderAndChromosomeCodesChangeNoCall) {
    const auto set = write_set(
        "odd", "23 a 0 500 G A\r\n1 b 0.5 100 A G\r\n0 c 0 0 0 0\r\n24 d 0 7 T C\r\n23 e 0 9 0 G\r\n1 f 0 300 G 0\r\n",
        "F a 0 0 0 -9\nF b 0 0 0 -9\nF c 0 0 0 -9\n", {0x3a, 0x0b, 0x15, 0x30, 0x1f, 0x00});
    EXPECT_EQ(count_paths({set}, dictionary_of({"X:500:A>G", kAToG, "Y:7:C>T", "X:9:A>G", "1:300:A>G"})),
              (Cells{{"X:500:A>G", 2}, {kAToG, 2}, {"Y:7:C>T", 2}, {"X:9:A>G", 2}, {"1:300:A>G", 3}}));
    EXPECT_THAT(found(), HasSubstr("14 of 15 genotypes"));
}

TEST_F(Plink, FamilyAndNameTogetherTellPeopleApart) {
    const auto set = write_set("c", "1 a 0 100 G A\n", "F1 1 0 0 1 -9\nF2 1 0 0 2 -9\nF2 2 0 0 2 -9\n", {0x2a});
    const auto dictionary = dictionary_of({kAToG});
    const auto by_sex = CellLayout::parse("sex", {});
    const Cells expected{{kAToG, 3}, {kAToG + " female any any", 2}, {kAToG + " male any any", 1}};
    const auto exported = file(vcf("F1_1 F2_1 F2_2", {"1 100 A G 0/1 0/1 0/1"}));
    for (const auto& sheet : {scratch.at("c.fam"), file("FID,IID,sex\nF2,2,F\nF2,1,F\nF1,1,M\n"),
                              file("sample,sex\nF1_1,M\nF2_1,F\nF2_2,F\n")}) {
        request.people = sheet;
        for (const auto& paths : {Strings{set}, {exported}, {set, exported}}) {
            EXPECT_EQ(count_paths(paths, dictionary, by_sex), expected) << sheet << ' ' << paths.back();
        }
    }
    request.remove = file("F2 1\n2\n");
    EXPECT_EQ(count_paths({set}, dictionary, by_sex), (Cells{{kAToG, 1}, {kAToG + " male any any", 1}}));
    request.remove.reset();
    request.keep = file("F1 1\nF9 2\n");
    EXPECT_EQ(count_paths({set}, dictionary), (Cells{{kAToG, 1}}));
    request.remove = file("1\n");
    EXPECT_THAT(refused(set), HasSubstr("an IID of several families"));
}

TEST_F(Plink, ASetThatIsNotWholeIsRefusedWithoutNamingAnyone) {
    const std::string bim = "1 a 0 100 G A\n";
    const std::string fam = "F Smith 0 0 1 -9\n";
    const auto damaged = AllOf(HasSubstr("is damaged, or does not go with"), Not(HasSubstr("Smith")));
    EXPECT_THAT(refused(write_set("short", bim + bim, fam, {0x02})), damaged);
    EXPECT_THAT(refused(write_set("long", "2 a 0 5 G A\n", fam, {0x02, 0x02})), damaged);
    EXPECT_THAT(refused(write_set("row", bim + "1 a 0 x G A\n", fam, {0x02, 0x02})),
                HasSubstr("row.bim:2: a .bim row is"));
    EXPECT_THAT(refused(write_set("fam", bim, "F Smith\n", {0x02})),
                AllOf(HasSubstr("fam.fam:1"), Not(HasSubstr("Smith"))));
    EXPECT_THAT(refused(scratch.write("alone.bed", "\x6c\x1b\x01\x02")), HasSubstr("alone.bim beside it"));

    const auto pgen = converted(file(vcf("a b", {"1 100 A G 0/1 0/0", "1 200 A G 0/1 1/1"})), "pgen");
    fs::resize_file(pgen, fs::file_size(pgen) - 1);
    EXPECT_THAT(refusal([&] { count_paths({pgen}, dictionary_of({"1:200:A>G"})); }), damaged);
}

TEST_F(Plink, TheCommandSaysWhatItLacksAndSparesTheSet) {
    const auto set = write_set("c", "1 a 0 100 G A\n", "F a 0 0 1 -9\n", {0x02});
    write_file(scratch.at("dict"), dictionary_of({kAToG}).bytes());
    const auto outcome = test::run({"/usr/bin/env", "PATH=" + scratch.path().string(), test::bioeth_program(), "count",
                                    set, "--dict", scratch.at("dict")});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("apt install plink2"));
    EXPECT_THAT(test::run_bioeth({"count", set, "--dict", scratch.at("dict"), "-o", scratch.at("c.fam")}).err,
                HasSubstr("is also an input"));
}

TEST_F(Plink, AReferenceOrdersTheAllelesOfABimOrPvar) {
    const auto bim =
        file("1\ta\t0\t1\tG\tA\n1\t1:9:C:T\t0\t2\tC\tT\n0\tc\t0\t0\tG\tA\n1\td\t0\t3\tI\tD\n1\te\t0\t3\tG\tGA\n");
    EXPECT_THAT(build_path(bim), ElementsAre("1:1:A>G", "1:2:T>C", "1:3:GA>G"));
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("Pass a --reference")));
    panel.reference = file(">1\nACGT\n");
    EXPECT_THAT(build_path(bim), ElementsAre("1:1:A>G", "1:2:C>T", "1:3:G>GA"));
    EXPECT_THAT(build(tabbed("#CHROM POS ID REF ALT INFO CM\n1 1 a A G . 0\n1 2 b T C PR 0\n")),
                ElementsAre("1:1:A>G", "1:2:C>T"));
    EXPECT_THAT(refusal([&] { build(tabbed("##reference=hg19\n#CHROM POS ID REF ALT\n1 1 a A G\n")); }),
                HasSubstr("on GRCh37"));
}

}  // namespace
}  // namespace bioeth::genomics
