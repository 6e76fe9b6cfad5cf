#include "fixtures.hpp"
#include "genomics/dictionary/unanchored.hpp"
#include "genomics/variants/notation.hpp"

namespace bioeth::genomics {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Names : public FilesTest {
protected:
    Dictionary built(const std::string& path) {
        panel.files = {path};
        auto dictionary = build_dictionary(panel, findings);
        dictionary.validate();
        return dictionary;
    }
    static Strings named(std::string_view text, const Dictionary& dictionary) {
        Strings texts;
        for (const auto& each : variants_named(text, {"GRCh38", nullptr, &dictionary}))
            texts.push_back(to_string(each));
        return texts;
    }

    const std::string header =
        "##fileformat=VCFv4.2\n##contig=<ID=1>\n##contig=<ID=2>\n##INFO=<ID=RS,Number=.,Type=String,Description=\"x\">"
        "\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n";
};

TEST_F(Names, OfEverySourceGiveTheSameDictionary) {
    const auto plain = file(header + tabbed("2 7 rs20 C T . . .\n1 5 rs10 A G . . .\n1 9 . A C . . .\n"));
    write_bcf(scratch.at("panel.bcf"), plain);
    const auto expected = built(plain);
    EXPECT_THAT(named("rs20", expected), ElementsAre("2:7:C>T"));
    EXPECT_THAT(named(" RS10", expected), ElementsAre("1:5:A>G"));
    for (const auto& path :
         Strings{scratch.at("panel.bcf"),
                 file(header + tabbed("1 5 881 A G . . RS=10\n1 9 882 A C . . .\n2 7 883 C T . . RS=20\n")),
                 file("1\trs10\t0\t5\tG\tA\n1\t1:9\t0\t9\tC\tA\n2\trs20\t0\t7\tT\tC\n"),
                 file("Variant,rsIDs\n1-5-A-G,rs10\n1-9-A-C,\n2-7-C-T,rs20\n1-5-A-G,\n"),
                 file("Chromosome,Pos,Ref,Alt,RS# (dbSNP)\n1,5,A,G,10\n1,9,A,C,-1\n2,7,C,T,20\n"),
                 file("rsID chr_name chr_position effect_allele other_allele\nrs10 1 5 G A\n. 1 9 C A\nrs20 2 7 T C\n"),
                 file("1:5:A>G\trs10\n1:9:A>C\t.\n2:7:C>T\trs20\n")})
        EXPECT_TRUE(std::ranges::equal(built(path).bytes(), expected.bytes())) << bioeth::text_of(read_file(path));
    const auto without = dictionary_of(variants_of(expected));
    EXPECT_EQ(without.marker_id(2), expected.marker_id(2));
    const auto table = fmt::format("# dictionary={}\nvariant,count\n1:5:A>G,1\n", sha256(without.bytes()).hex());
    (void)count_paths({file(table)}, expected);
    EXPECT_THAT(found(), testing::Not(HasSubstr("another dictionary")));
    EXPECT_THAT(refusal([&] { named("rs10", without); }), HasSubstr("built without them"));
}

TEST_F(Names, NameEveryAlleleOfTheirRowBesideGenesAndAreChecked) {
    panel.genes = file("1\t0\t100\tONE\n");
    const auto dictionary = built(file(header + tabbed("1 5 rs1;COSV3 A T,G . . .\n1 5 rs4294967295 A G,T . . .\n1 5 "
                                                       "rs2;rs3 A G,T . . .\n1 9 rs4294967296 A C . . .\n")));
    EXPECT_EQ(dictionary.find_gene("ONE"), 3U);
    for (const auto* rsid : {"rs1", "rs4294967295"})
        EXPECT_THAT(named(rsid, dictionary), ElementsAre("1:5:A>G", "1:5:A>T"));
    for (const auto* rsid : {"rs2", "rs0", "rs4294967296"})
        EXPECT_EQ(test::error_of([&] { named(rsid, dictionary); }).code(), Errc::not_in_panel);

    panel.genes.reset();
    auto bytes = to_bytes(built(file("1:5:A>G\trs1\n")).bytes());
    bytes[bytes.size() - 4] = 1;
    const auto damaged = Dictionary::from_bytes(bytes);
    EXPECT_THAT(refusal([&] { damaged.validate(); }), HasSubstr("rsIDs"));
    EXPECT_THAT(refusal([&] { named("rs1", damaged); }), HasSubstr("damaged"));
}

TEST_F(Names, WithNoGenomeFindOnlyWhatThePanelMakesCertain) {
    const auto dictionary = dictionary_of({"1:5:GCA>G", "1:5:G>GCA", "1:20:TT>GAC", "1:30:A>ATT", "1:40:CT>AG"});
    for (const auto& [text, variant] : std::map<std::string, std::string>{{"1:g.6_7del", "1:5:GCA>G"},
                                                                          {"1:g.6_7delCA", "1:5:GCA>G"},
                                                                          {"nc_000001.11:5:2:", "1:5:GCA>G"},
                                                                          {"1:g.5_6insCA", "1:5:G>GCA"},
                                                                          {"1:g.6_7dupCA", "1:5:G>GCA"},
                                                                          {"1:g.20_21delinsGAC", "1:20:TT>GAC"}}) {
        const auto variants = variants_named(text, {"GRCh38", nullptr, &dictionary});
        EXPECT_EQ(to_string(dictionary.at(find_by_either_anchor(dictionary, variants.at(0)).value())), variant) << text;
    }
    for (const auto* text : {"1:g.8_9del", "1:g.6_7delTT", "1:g.6_8del", "1:g.31_32dup", "1:g.10_11dupCA",
                             "1:g.5_6insCC", "1:g.41del", "1:g.20delinsGAC"})
        EXPECT_THAT(refusal([&] { named(text, dictionary); }), HasSubstr("--reference")) << text;
    for (const auto* text : {"c.68_69del", "NC_000001.11(NM_9.1):c.1A>G", "NP_9.1:p.Arg117His"})
        EXPECT_THAT(refusal([&] { named(text, dictionary); }), HasSubstr("VariantValidator")) << text;
}

}  // namespace
}  // namespace bioeth::genomics
