// Gene files, region tables and variant lists of each kind that labs bring.

#include "fixtures.hpp"
#include "genomics/variants/assembly.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class GeneKinds : public FilesTest {
protected:
    /// The positions of each gene's variants, as "ONE 500 600; TWO 700".
    std::string members(const std::string& genes) {
        panel.files = {file("2:499:A>G\n2:500:A>G\n2:600:A>G\n2:601:A>G\n2:700:A>G\n")};
        panel.genes = file(genes);
        findings = {};
        const auto dictionary = build_dictionary(panel, findings);
        dictionary.validate();
        std::string text;
        for (const auto& gene : dictionary.genes()) {
            text += (text.empty() ? "" : "; ") + gene.name;
            for (const auto [first, last] : gene.markers) {
                for (auto marker = first; marker < last; ++marker)
                    text += fmt::format(" {}", dictionary.at(marker).pos);
            }
        }
        return text;
    }

    std::string refused_genes(const std::string& genes) {
        return refusal([&] { members(genes); });
    }

    std::string refused_list(const std::string& list) {
        return refusal([&] { build(list); });
    }

    static std::string feature(const std::string& columns, const std::string& attributes) {
        return tabbed(columns + " . + . ") + attributes + '\n';
    }
};

TEST_F(GeneKinds, ARowCountsForEachGeneThatItNames) {
    for (const std::string label : {"ONE,TWO", "TWO;ONE;", "ONE|TWO", "ONE, TWO,-", "\"ONE,ONE,TWO\"",
                                    "ref|ONE,ref|NM_000009,ens|ENST09,mRNA|AB09,ref|TWO", "id=7;gene_symbol=ONE,TWO"}) {
        EXPECT_EQ(members("chr2\t499\t500\tONE\nchr2\t599\t600\t" + label + '\n'), "ONE 500 600; TWO 600") << label;
        EXPECT_THAT(findings.rows, IsEmpty()) << label;
    }
    EXPECT_EQ(members("chr2 599 600 ONE,TWO\n"), "ONE 600; TWO 600");
}

TEST_F(GeneKinds, EveryRowOrNameThatIsLeftOutIsReported) {
    EXPECT_EQ(members(tabbed("2 499 500 ONE,T*O\n2 599 600 -\n2 700 700 ONE\n2 242193529 242193600 ONE\n")), "ONE 500");
    EXPECT_THAT(found(), AllOf(HasSubstr("1 rows with a gene name skipped"), HasSubstr("1 rows skipped: no gene name"),
                               HasSubstr("1 rows skipped: it covers no base")));
    EXPECT_THAT(stops(), ElementsAre(HasSubstr(":4 starts beyond the end of its chromosome")));
}

TEST_F(GeneKinds, AHeaderGivesTheColumnsAndWhereCountingStarts) {
    for (const auto* table :
         {"Gene stable ID,Gene name,Gene end (bp),Gene start (bp),Chromosome/scaffold name\nE1,ONE,600,500,2\n"
          "E2,ONE,600,500,CHR_HSCHR2_9_CTG1\n",
          "Chromosome/scaffold name,Gene start (bp),Gene end (bp),Gene name,Gene stable ID\n2,500,600,,ONE\n",
          "hgnc_symbol,chromosome_name,start_position,end_position\nONE,2,500,600\n",
          "seqnames,start,end,width,strand,gene_id\nchr2,500,600,101,+,ONE\n",
          "gene,chromEnd,chromStart,chrom\nONE,600,499,chr2\n", "chromosome,start,end,label\nchr2,499,600,ONE\n",
          "#bin,name,chrom,strand,txStart,txEnd,cdsStart,cdsEnd,score,name2\n9,NM_9,chr2,+,499,600,550,560,0,ONE\n",
          "#hg38.knownGene.chrom,hg38.knownGene.txStart,hg38.knownGene.txEnd,hg38.kgXref.geneSymbol\nchr2,499,600,"
          "ONE\n",
          "#hg38.refGene.name,hg38.refGene.chrom,hg38.refGene.txStart,hg38.refGene.txEnd,hg38.refGene.name2\n"
          "NM_9,chr2,499,600,ONE\n",
          "gene,chr,start_1based,end,build\nONE,2,650,750,hg19\nONE,2,500,600,hg38\n"}) {
        for (const auto& [form, content] : resaved(table)) EXPECT_EQ(members(content), "ONE 500 600") << form << table;
    }
}

TEST_F(GeneKinds, AFileWithoutAHeaderIsKnownByItsRowsAndComments) {
    for (const auto& text : {tabbed("@HD VN:1.6\n@SQ SN:chr2 LN:242193529\nchr2 500 600 + ONE\n"),
                             tabbed("ONE NM_9 chr2 + 499 600 550 560 1 499, 600,\n"),
                             tabbed("9 NM_9 chr2 - 499 600 550 560 1 499, 600, 0 ONE cmpl cmpl 0,\n"),
                             "# Positions are 1-based\n" + tabbed("2 500 600 ONE\n"),
                             "# Panel v1, based on RefSeq\n# chrom start end\n" + tabbed("2 499 600 ONE\n")}) {
        EXPECT_EQ(members(text), "ONE 500 600") << text;
    }
}

TEST_F(GeneKinds, AnUnclearStartStopsOnlyWhereItMatters) {
    EXPECT_EQ(members("gene,chr,start,end\nONE,2,550,600\n"), "ONE 600");
    EXPECT_THAT(refused_genes("gene,chr,start,end\nONE,2,500,600\n"),
                AllOf(HasSubstr(":1: nothing shows whether 'start' counts"), HasSubstr("2:500:A>G lies in ONE")));
    EXPECT_THAT(refused_genes(tabbed("Chr From To Gene\n2 500 600 ONE\n")), HasSubstr("whether 'From' counts"));

    panel.genes.reset();
    panel.regions = file("gene,chr,start,end\nONE,2,550,600\n");
    EXPECT_THAT(refused_list("2:600:A>G\n"), HasSubstr("nothing shows whether 'start' counts"));
    panel.regions = file(tabbed("@SQ SN:2 LN:242193529\n2 500 500 + .\n"));
    EXPECT_THAT(build("2:499:A>G\n2:500:A>G\n2:501:A>G\n"), ElementsAre("2:500:A>G"));
}

TEST_F(GeneKinds, EachWayOfStatingABuildIsBelieved) {
    const auto gene = feature("2 s gene 500 600", "Name=ONE");
    const std::string lifted = "#description: annotation of the human genome (GRCh38), version 9, mapped to GRCh37\n";
    for (const auto& text :
         {"##description: annotation of the human genome (GRCh37), version 9\n" + gene, lifted + gene,
          "##sequence-region 2 1 243199373\n" + gene, feature("2 s region 1 243199373", "ID=2") + gene,
          gene + feature("2 hg19_knownGene exon 500 600", "gene_id \"ONE\";"), "##assembly: hg19\n" + gene,
          "track name=x db=hg19\n" + gene, tabbed("@SQ SN:chr2 LN:243199373\nchr2 500 600 + ONE\n"),
          "track name=x db=hg19\n" + tabbed("chrom start end name\n2 499 600 ONE\n"),
          tabbed("#hg19.refGene.chrom hg19.refGene.txStart hg19.refGene.txEnd hg19.refGene.name2\n2 499 600 ONE\n"),
          tabbed("chrom start end gene assembly\n2 499 600 ONE GRCh37\n")}) {
        EXPECT_THAT(refused_genes(text), AllOf(HasSubstr("on GRCh37"), HasSubstr("GRCh38"))) << text;
    }
    panel.info.build = "GRCh37";
    EXPECT_EQ(members(lifted + gene), "ONE 500 600");
    EXPECT_THAT(stops(), IsEmpty());
}

TEST_F(GeneKinds, FeaturesAreFiledUnderTheirGenesSymbol) {
    for (const auto& text : {feature("2 s RNA 500 600", "ID=gene:E1;Name=ONE;gene_id=E1") +
                                 feature("2 s pseudogene 500 600", "ID=transcript:T1;Parent=gene:E1;Name=ONE-201"),
                             feature("2 s gene 500 600", R"(gene_id "E1"; note "a; gene b"; gene "ONE";)"),
                             feature("2 s gene 500 600", R"(Note=a 5" gap;gene-kind=x;Name=ONE;Alias="x")"),
                             feature("2 s exon 500 510", R"(gene_id "E1";)") +
                                 feature("2 s exon 590 600", R"(gene_id "E1"; gene_name "ONE";)"),
                             feature("2 s mRNA 500 510", "gene=ONE") + feature("2 s lnc_RNA 590 600", "gene=ONE")}) {
        EXPECT_EQ(members(text), "ONE 500 600") << text;
    }
    EXPECT_EQ(members(feature("2 s exon 600 600", "gene=ONE,TWO")), "ONE 600; TWO 600");
}

TEST_F(GeneKinds, Chm13HasAccessionsOfItsOwn) {
    EXPECT_EQ(canonical_chromosome("NC_060947.1"), "X");
    EXPECT_EQ(canonical_chromosome("NC_060948.1"), "Y");
    for (const auto* other : {"NC_060924.1", "NC_060949.1"}) EXPECT_EQ(canonical_chromosome(other), other);
    const auto gene = feature("NC_060926.1 s gene 500 600", "gene=ONE");
    EXPECT_THAT(refused_genes(gene), HasSubstr("on T2T-CHM13"));
    panel.info.build = "T2T-CHM13";
    EXPECT_EQ(members(gene), "ONE 500 600");
}

TEST_F(GeneKinds, AVariantMayStandOnAnAccession) {
    for (const auto* list :
         {"NC_000002.12:g.500A>G\n", "NC_000002.12:499:A:G\n", "NC_000002.12\t500\tA\tG\n", "Chr2(GRCh38):g.500A>G\n",
          "gene,hgvs\nONE,NC_000002.12:g.500A>G\n", "gene,variant\nONE,NC_000002.12:g.500A>G\n",
          "gene,SPDI\nONE,2:499:A:G\n", "2:500:A>G\tNC_000002.11:g.9A>G\n"}) {
        EXPECT_THAT(build(list), ElementsAre("2:500:A>G")) << list;
    }
    EXPECT_THAT(build("NC_012920.1:m.73A>G\n"), ElementsAre("MT:73:A>G"));
    for (const auto* list :
         {"NC_000002.11:g.500A>G\n", "NC_000002.11:499:A:G\n", "NC_000002.11 500 A G\n", "chr2(hg19):g.500A>G\n"}) {
        EXPECT_THAT(refused_list(list), HasSubstr("on GRCh37")) << list;
    }
    for (const auto* list : {"NC_000002.99:g.500A>G\n", "NG_000009.1:g.500A>G\n", "NC_000002.12:500A>G\n",
                             "2:g.5_9insA\n", "2:g.5_6delA\n", "2:g.5_9inv\n"}) {
        EXPECT_THAT(refused_list(list), HasSubstr(":1: the row is not a variant")) << list;
    }
}

TEST_F(GeneKinds, AReferenceSpellsOutTheIndelsOfHgvsAndSpdi) {
    EXPECT_THAT(build("2:g.3_4del\n2:g.3_4delGTinsC\n"), ElementsAre("2:3:GT>C"));
    EXPECT_THAT(found(), HasSubstr("1 rows skipped: HGVS or SPDI leaves out bases"));
    panel.reference = file(">2\nACGTTTCA\n");
    const std::map<std::string, Strings> spellings{
        {"2:3:GT>G", {"g.6del", "g.6delT", "3:TTT:TT", "5:T:", "5:1:"}},
        {"2:3:G>GT", {"g.6dup", "g.6dupT", "g.6_7insT", "3:TTT:TTTT", "6::T", "6:0:T"}},
        {"2:2:CG>A", {"g.2_3delinsA", "1:CG:A"}},
        {"2:1:AC>C", {"g.1del"}}};
    for (const auto& [variant, changes] : spellings) {
        for (const auto& change : changes) EXPECT_THAT(build("NC_000002.12:" + change), ElementsAre(variant)) << change;
    }
}

TEST_F(GeneKinds, AClinVarSearchIsReadByItsSpdi) {
    const std::string rows =
        "NM_9.1(ONE):c.1A>G (p.Met1Val)\t2\t9\tNC_000002.12:499:A:G\tPathogenic(Last reviewed: May 3, 2020)\t\n"
        "b\t2\t9\tNC_000002.12:599:C:T\tLikely risk allele\t\n"
        "c\t2\t9\tNC_000002.12:699:C:T\tEstablished risk allele; risk factor\t\n"
        "copy number loss\t2\t9 - 99\t\tPathogenic\t\n"
        "haplotype\t2\t9\tNC_000002.12:9:A:G|NC_000002.12:19:A:G\tPathogenic\t\n"
        "no change\t2\t9\tNC_000002.12:9:A:A\tPathogenic\t\n";
    const std::string columns = "Name\tGRCh37Chromosome\tGRCh37Location\tCanonical SPDI\t";
    const auto table = columns + "Germline classification\t\n" + rows;
    panel.criteria = {"pathogenic"};
    for (const auto& text : {table, columns + "Clinical significance (Last reviewed)\t\n" + rows})
        EXPECT_THAT(build(text), ElementsAre("2:500:A>G"));
    EXPECT_THAT(found(), AllOf(HasSubstr("3 rows read as SPDI"), HasSubstr("1 rows skipped: several variants"),
                               HasSubstr("1 rows skipped: no chromosome"), HasSubstr("1 rows skipped: the alleles")));
    panel.criteria = {"established-risk-allele,likely-risk-allele"};
    EXPECT_THAT(build(table), ElementsAre("2:600:C>T", "2:700:C>T"));
    panel.info.build = "GRCh37";
    EXPECT_THAT(refused_list(table), HasSubstr("is on GRCh38"));
}

TEST_F(GeneKinds, PassOnlyReadsATablesFiltersOrIsRefused) {
    panel.criteria.pass_only = true;
    for (const auto& [form, content] : resaved("variant,Filters - exomes,Filters - genomes\n2-1-A-G,PASS,NA\n"
                                               "2-2-A-G,AC0,NA\n2-3-A-G,PASS,RF\n2-4-A-G,,PASS\n")) {
        EXPECT_THAT(build(content), ElementsAre("2:1:A>G", "2:4:A>G")) << form;
    }
    EXPECT_THAT(build("chrom,pos,ref,alt,FILTER\n2,1,A,G,.\n2,2,A,G,LowQual\n"), ElementsAre("2:1:A>G"));
    for (const auto* list : {"2:1:A>G\n", "variant,gene\n2:1:A>G,ONE\n", "2 rs1 0 1 G A\n"})
        EXPECT_THAT(refused_list(list), HasSubstr("--pass-only needs a VCF")) << list;
    panel.files = {file(vcf("", {"2 1 A G"})), file("2:2:A>G\n")};
    EXPECT_EQ(build_dictionary(panel, findings).size(), 2U);
}

}  // namespace
}  // namespace bioeth::genomics
