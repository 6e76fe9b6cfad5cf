#include "lab.hpp"
#include "support/child.hpp"

namespace bioeth::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr std::string_view kHeader =
    "##fileformat=VCFv4.2\n##contig=<ID=chrQ>\n##contig=<ID=chr1>\n"
    "##INFO=<ID=VAF,Number=A,Type=Float,Description=\"Fraction\">\n"
    "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">\n"
    "##FORMAT=<ID=DP,Number=1,Type=Integer,Description=\"Depth\">\n";

class Annotating : public Lab {
protected:
    /// Each row has spaces for tabs.
    std::string vcf(const std::string& name, const std::string& samples, const std::vector<std::string>& rows) const {
        auto text = fmt::format("{}{}\n", samples.empty() ? "" : " FORMAT ", samples);
        for (const auto& row : rows) text += row + "\n";
        std::ranges::replace(text, ' ', '\t');
        return scratch.write(name, std::string{kHeader} + std::string{kColumns} + text);
    }

    std::string publish(const Arguments& options, const std::string& table, const Arguments& more = {}) const {
        const auto name = cli.create(options);
        Arguments upload{"upload",         name, scratch.write("counts.csv", table), "--as", "hospital-1", "--accept",
                         "unchecked-table"};
        upload.insert(upload.end(), more.begin(), more.end());
        cli.must(upload);
        cli.lock_and_finalize(name);
        return name;
    }

    /// Of a contig Q, whose bases are those of reference().
    std::string panel(Arguments options = {}) const {
        cli.must({"dict", "build",
                  vcf("panel.vcf", "", {"chrQ 2 . C T,G . . .", "chrQ 4 . TA T . . .", "chrQ 10 . G C . . ."}),
                  "--build", "GRCh38", "-o", scratch.at("panel.dict")});
        options.insert(options.end(), {"--dict", scratch.at("panel.dict"), "--genotypes"});
        return publish(options,
                       "variant,count,homozygous,hemizygous,allele_number\n"
                       "Q:2:C>T,12,2,0,200\nQ:2:C>G,7,0,0,200\nQ:4:TA>T,30,10,0,160\nQ:10:G>C,0,0,0,200\n");
    }
    std::string reference() const { return scratch.write("genome.fa", ">chrQ\nACGTAAAACGTTGCAGTCCA\n"); }
    std::string exomes() const {
        return publish({"--build", "GRCh38", "--max-entries", "10"}, "variant,count\nQ:13:G>A,3\n",
                       {"--reference", reference()});
    }

    std::string patient() const {
        return vcf(
            "patient.vcf", "child mother",
            {"chrQ 2 rs1 C T,G 1234.56789 PASS VAF=0.50,0.123456789 GT 0/1 0/2", "chrQ 7 . AAC AC . . . GT 1/1 0/0",
             "chrQ 10 . G C . . . GT 0/0 ./.", "chrQ 13 . GC AC,* . . . GT 1|2 0/0", "chrQ 9 . C A . . . GT 0/1 0/0"});
    }
};

TEST_F(Annotating, GivesEachOfTheSamplesAllelesANumberOrAReasonAndKeepsTheRest) {
    const auto name = panel();
    const auto outcome = annotate(name, patient(), {"--sample", "child", "--reference", reference()});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr("queries to pay for: 2"));
    EXPECT_EQ(queries_of(name), 2);
    EXPECT_EQ(read({"CARRIERS", "HOM", "AC", "AN", "AF", "NOTE"}),
              "2 12,. 2,. 14,. 200,. 0.07,. .,not_asked\n"
              "7 30 10 40 160 0.25 .\n"
              "10 . . . . . .\n"
              "13 . . . . . not_in_panel,not_a_variant\n"
              "9 . . . . . not_in_panel\n");
    EXPECT_EQ(stripped(), scratch.read("patient.vcf"));
    EXPECT_THAT(scratch.read("out.vcf"), HasSubstr(fmt::format("##bioeth_dataset={}@1; build GRCh38;", name)));

    // With no genome, the deletion cannot be found, and must not pass for one that the panel lacks.
    fs::rename(scratch.at("out.vcf"), scratch.at("first.vcf"));
    ASSERT_EQ(annotate(name, scratch.at("first.vcf")).status, 0);
    EXPECT_EQ(queries_of(name), 3);
    EXPECT_THAT(read({"CARRIERS", "NOTE"}), testing::StartsWith("2 12,7 .\n7 . not_left_aligned\n"));
    EXPECT_EQ(stripped(), scratch.read("patient.vcf"));
    EXPECT_EQ(shell("grep -c '^##bioeth_\\|ID=BIOETH_AC' out.vcf").out, "2\n");
}

TEST_F(Annotating, ReadsAndWritesEachFormatAndPipes) {
    const auto name = panel();
    ASSERT_EQ(annotate(name, patient()).status, 0);
    const std::vector<std::string> fields{"CARRIERS", "AF", "NOTE", "DATASET"};
    const auto expected = read(fields);
    const auto outcome = shell(R"(
        bcftools view --no-version -Ob -o patient.bcf patient.vcf
        bcftools view --no-version -Oz -o patient.vcf.gz patient.vcf
        for input in vcf vcf.gz bcf; do for output in vcf vcf.gz bcf; do
            bioeth annotate "$1" patient.$input -o "from-$input.$output" --as researcher
        done; done
        cat patient.bcf | bioeth annotate "$1" - -o - --format bcf --as researcher | cat > piped
        bioeth annotate "$1" from-bcf.bcf -o again.bcf --as researcher
        cmp piped from-bcf.bcf
        gzip -t from-vcf.vcf.gz
        diff <(bcftools view --no-version again.bcf) <(bcftools view --no-version from-bcf.bcf)
    )",
                               {name});
    ASSERT_EQ(outcome.status, 0) << outcome.out << outcome.err;
    for (const auto* input : {"vcf", "vcf.gz", "bcf"}) {
        for (const auto* output : {"vcf", "vcf.gz", "bcf"})
            EXPECT_EQ(read(fields, fmt::format("from-{}.{}", input, output)), expected) << input << " to " << output;
    }
    EXPECT_EQ(stripped("from-bcf.vcf"), shell("bcftools view --no-version patient.bcf").out);
    EXPECT_EQ(queries_of(name), 2);
}

TEST_F(Annotating, AsksForAllOfAFileWithNoSamplesAndTakesAnEmptyOne) {
    const auto name = panel({"--floor", "8"});
    ASSERT_EQ(annotate(name, vcf("sites.vcf", "", {"chrQ 2 . C G,T,<NON_REF> . . .", "chrQ 3 . G . . . ."})).status, 0);
    EXPECT_EQ(read({"CARRIERS", "LEAST", "MOST", "HOM", "NOTE"}),
              "2 .,12,. 0,12,. 7,12,. . below_floor,genotypes_hidden,not_asked\n3 . . . . .\n");
    for (const auto& empty : {vcf("header.vcf", "child", {}), scratch.write("blank.vcf", "")}) {
        ASSERT_EQ(annotate(name, empty, {"--sample", "child"}).status, 0);
        EXPECT_EQ(read({"NOTE"}), "");
    }
    ASSERT_EQ(annotate(name, vcf("somatic.vcf", "tumour", {"chrQ 10 . G C . . . . ."})).status, 0);
    EXPECT_EQ(read({"NOTE"}), "10 no_genotype\n");
    EXPECT_EQ(queries_of(name), 2);
}

TEST_F(Annotating, AsksAKeyedDatasetForTheRestAndRoundsBothNumbersOnce) {
    const auto name = panel();
    const auto other = exomes();
    const Arguments options{"--else", other, "--reference", reference(), "--round-to", "4"};
    for (int run = 0; run < 2; ++run) {
        const auto outcome = annotate(name, patient(), options);
        ASSERT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_EQ(read({"CARRIERS", "DATASET"}),
                  fmt::format("2 12,7 {0}@1,{0}@1\n7 30 {0}@1\n10 . .\n13 3,. {1}@1,.\n9 0 {1}@1\n", name, other));
        EXPECT_EQ(queries_of(name), 4);
        EXPECT_EQ(queries_of(other), 4);
    }

    const auto coarser =
        annotate(name, patient(), {"--else", other, "--reference", reference(), "--round-to", "50", "--dry-run"});
    EXPECT_THAT(coarser.err, HasSubstr("queries to pay for: 50"));

    const auto doubtful = vcf("doubtful.vcf", "",
                              {"chrQ 2 . C T . . .", "chrQ 13 . G A . . .", "chrQ 9 . C A . . .", "chrQ 12 . T N . . .",
                               "chrQ 1 . T G . . .", "chr1 5 . A G . . ."});
    const auto outcome = annotate(name, doubtful, {"--else", other, "--reference", reference()});
    EXPECT_THAT(outcome.err, HasSubstr("how many variants are novel"));
    EXPECT_THAT(read({"NOTE"}), testing::EndsWith("12 unknown_bases\n1 wrong_ref\n5 not_in_reference\n"));
    EXPECT_EQ(queries_of(other), 4);
    expect_failure(
        annotate(other, vcf("other-build.vcf", "", {"chrQ 1 . A G . . .", "chrQ 2 . T G . . .", "chrQ 3 . T A . . ."}),
                 {"--reference", reference()}),
        Errc::bad_input, "2 of 3 REF alleles");
    expect_failure(annotate(other, doubtful, {"--else", name}), Errc::bad_input, "nothing is left for --else");
    expect_failure(annotate(name, doubtful, {"--else", name}), Errc::bad_input, "takes a keyed dataset");
    fs::remove(cli.home() / "references/GRCh38");
    expect_failure(annotate(name, doubtful, {"--else", other}), Errc::bad_input, "Pass --reference");
}

TEST_F(Annotating, PaysOnceForTheNumberOfPeopleAndUnderAPrivacyBudgetOnlyOnRequest) {
    const auto name = publish({"--build", "GRCh38", "--max-entries", "10", "--genotypes"},
                              "# people=40\nvariant,count,homozygous,hemizygous,allele_number\nQ:13:G>A,3,1,0,60\n",
                              {"--reference", reference()});
    EXPECT_EQ(annotate(name, vcf("none.vcf", "", {}), {"--reference", reference()}).status, 0);
    EXPECT_EQ(queries_of(name), 0);
    const auto first = annotate(name, vcf("first.vcf", "", {"chrQ 13 . G A . . ."}), {"--reference", reference()});
    EXPECT_THAT(first.err, HasSubstr("variants: 1, number of people: 1, paid for before: 0, queries to pay for: 2"));
    EXPECT_EQ(read({"CARRIERS", "PEOPLE", "HOM", "AC", "AN", "AF", "NOTE"}),
              "13 3 40 1 4 . 0.05 af_lower_bound&this_spelling_only\n");
    ASSERT_EQ(annotate(name, vcf("second.vcf", "", {"chrQ 9 . C A . . ."}), {"--reference", reference()}).status, 0);
    EXPECT_EQ(read({"CARRIERS", "PEOPLE"}), "9 0 40\n");
    EXPECT_EQ(queries_of(name), 3);
    fs::remove(cli.home() / "references/GRCh38");

    const auto budgeted =
        publish({"--dict", cli.made_up_dictionary(1), "--epsilon", "500", "--delta", "1e-6", "--budget", "5"},
                "# people=400\nvariant,count\n1:1:A>G,3\n");
    const auto file = vcf("third.vcf", "", {"chr1 1 . A G . . ."});
    EXPECT_THAT(annotate(budgeted, file).err, HasSubstr("only --everyone asks"));
    EXPECT_EQ(queries_of(budgeted), 1);
    for (const auto& options : {Arguments{"--everyone"}, Arguments{}}) {
        ASSERT_EQ(annotate(budgeted, file, options).status, 0);
        EXPECT_NEAR(std::stod(read({"PEOPLE"}).substr(2)), 400, 5);
        EXPECT_EQ(queries_of(budgeted), 2);
    }
}

TEST_F(Annotating, CallsNoAlleleAbsentThatIsOnlySpelledOtherwise) {
    const auto name = panel();
    const auto file =
        vcf("plink.vcf", "",
            {"chrQ 2 . C T . . PR", "chrQ 2 . T C . . PR", "chrQ 4 . T TA . . PR", "chrQ 2 . CG TA . . ."});
    const auto notes = [&](const Arguments& options) {
        EXPECT_EQ(annotate(name, file, options).status, 0);
        return shell("grep -o 'BIOETH_\\(NOTE\\|CARRIERS\\)=[a-z_0-9]*' out.vcf | cut -d= -f2 | xargs").out;
    };
    EXPECT_EQ(notes({}), "provisional_ref provisional_ref provisional_ref parts_in_panel\n");
    EXPECT_EQ(notes({"--reference", reference()}), "12 provisional_ref provisional_ref parts_in_panel\n");
}

TEST_F(Annotating, NamesADamagedRecordThatHtslibWouldNotPrint) {
    const auto name = panel();
    (void)vcf("depth.vcf", "child", {"chrQ 2 . C T . . . GT:DP 0/1:7"});
    auto bytes = shell("bcftools view -Ob depth.vcf | gzip -cd").out;
    // The record ends in DP's key, type and value, which become a second GT of one letter.
    ASSERT_THAT(bytes, testing::EndsWith("\x11\x07"));
    bytes.replace(bytes.size() - 3, 2, {bytes.at(bytes.size() - 8), 0x17});
    expect_failure(annotate(name, scratch.write("damaged.bcf", bytes)), Errc::bad_input, "the record is damaged");
}

TEST_F(Annotating, PaysNothingForARunThatCannotEnd) {
    const auto name = panel({"--lifetime-cap", "2"});
    const auto file = patient();
    const auto text = scratch.read("patient.vcf");
    expect_failure(annotate(name, file, {"--reference", reference()}), Errc::refused, "3 queries");
    expect_failure(annotate(name, file, {"-o", file}), Errc::bad_input, "is also an input");
    expect_failure(annotate(name, file, {"-o", scratch.at("absent/out.vcf")}), Errc::bad_input, "cannot write");
    expect_failure(annotate(name, file, {"--sex", "female"}), Errc::bad_input, "sex");
    const auto stranger = annotate(name, file, {"--sample", "father"});
    expect_failure(stranger, Errc::bad_input, "none of the 2 samples");
    EXPECT_THAT(stranger.err, Not(HasSubstr("father")));
    expect_failure(annotate(name, scratch.write("cut.vcf", text + "chrQ\t14\t.\tC")), Errc::bad_input, "cut.vcf:13");
    expect_failure(
        annotate(name, scratch.write("undeclared.vcf", text + "chrQ\t14\t.\tC\tA\t.\t.\tMQ=3\tGT\t0/0\t0/0\n"),
                 {"-o", scratch.at("out.bcf")}),
        Errc::bad_input, "write a VCF");
    EXPECT_EQ(Json::parse(annotate(name, file, {"--dry-run", "--json"}).out)["datasets"][0]["queries"], 2);
    EXPECT_EQ(queries_of(name), 0);
    EXPECT_FALSE(fs::exists(scratch.at("out.vcf")));
}

TEST_F(Annotating, PaysOnceThoughItIsKilledHalfway) {
    constexpr std::uint64_t kVariants = 22;
    std::string table = "variant,count\n";
    std::vector<std::string> rows;
    std::string expected;
    for (std::uint64_t i = 0; i < kVariants; ++i) {
        table += fmt::format("{},{}\n", made_up_variant(i), i);
        const auto variant = genomics::parse_variant(made_up_variant(i));
        rows.push_back(fmt::format("chr1 {} . {} {} . . .", variant.pos, variant.ref, variant.alt));
        expected += fmt::format("{} {}\n", variant.pos, i);
    }
    const auto name = publish({"--dict", cli.made_up_dictionary(kVariants)}, table);
    const auto file = vcf("patient.vcf", "", rows);
    Child first{{cli.program(), "--home", cli.home(), "annotate", name, file, "--round-to", "5", "--as", "researcher",
                 "-o", scratch.at("out.vcf")},
                scratch.at("first")};
    wait_until("it has paid", [&] { return queries_of(name) > 0; });
    first.end(SIGKILL);
    ASSERT_FALSE(fs::exists(scratch.at("out.vcf")));
    ASSERT_EQ(annotate(name, file, {"--round-to", "5"}).status, 0);
    EXPECT_EQ(read({"CARRIERS"}), expected);
    EXPECT_EQ(queries_of(name), 25);
}

TEST_F(Annotating, RunsTheGuidesExamples) {
    const std::string guide{text_of(read_file(source_path("docs/researcher.md")))};
    const auto name = panel();
    const auto other = exomes();
    const auto example = [&](const std::string& start) {
        const auto at = guide.find('\n', guide.find(start)) + 1;
        auto text = guide.substr(at, guide.find("```", at) - at);
        text.replace(text.find("rare"), 4, name);
        return text.replace(text.find("exomes"), 6, other);
    };
    (void)patient();
    fs::copy(reference(), scratch.at("GRCh38.fa"));
    const auto by_shell =
        shell("bcftools view -Oz -o patient.vcf.gz patient.vcf\n" + example("```sh\nbioeth annotate"));
    EXPECT_EQ(by_shell.out,
              "chrQ\t13\tGC\tAC,*\t3,.\tthis_spelling_only,not_a_variant\n"
              "chrQ\t9\tC\tA\t0\tthis_spelling_only\n")
        << by_shell.err;
    const auto by_python = shell(R"(PATH="$(dirname "$1"):$PATH" BIOETH_HOME="$2" python3 -c "$3")",
                                 {cli.program(), cli.home(), example("```python")});
    EXPECT_EQ(by_python.out, fmt::format("{} 3 0\n{} 2 0\n", name, other)) << by_python.err;
    fs::remove(cli.home() / "references/GRCh38");
}

}  // namespace
}  // namespace bioeth::test
