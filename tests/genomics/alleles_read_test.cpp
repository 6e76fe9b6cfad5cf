// Which alleles were read: what silence means, what a row speaks of, ploidy, and calls over several rows.

#include "four_numbers.hpp"
#include "rows.hpp"

namespace bioeth::genomics {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

using Silence = FourNumbersTest;
const Strings kThreeSites{"1:100:A>G", "1:200:A>G", "2:100:A>G"};

TEST_F(Silence, InAGvcfIsUnreadHoweverItWritesBlocks) {
    for (const std::string block :
         {"1 90 C <NON_REF> . END=150 GT 0/0", "1 90 C <*> . . GT:LEN 0/0:11", "1 90 C . PASS END=100;BLOCKAVG GT 0/0",
          "1 100 A <NON_REF> . . GT 0/0", "1 98 CTAG C,<NON_REF> . . GT 0/1"}) {
        const auto gvcf = rows_of("a", {block, "2 5 C <NON_REF> . END=99 GT 0/0"});
        EXPECT_THAT(called({gvcf}, kThreeSites), ElementsAre(2, 0, 0)) << block;
    }
    const auto joint =
        rows_of("a b c", {"1 90 C <*> . . GT:LEN 0/0:200 0/0:20 .:.", "1 200 A G,<*> . . GT ./. 0/1 0/."});
    EXPECT_THAT(called({joint}, kThreeSites), ElementsAre(4, 3, 0));
}

TEST_F(Silence, InAFileOfAllSitesIsUnreadThoughNotAfterAFewSitesWithNoAlt) {
    Strings rows{"1 100 A G . . GT 0/1 0/0"};
    for (int pos = 101; pos <= 110; ++pos) {
        EXPECT_THAT(called({rows_of("a b", rows)}, kThreeSites), ElementsAre(4, 4, 0));
        rows.push_back(fmt::format("1 {} C . . . GT 0/0 0/0", pos));
    }
    EXPECT_THAT(called({rows_of("a b", rows)}, kThreeSites), ElementsAre(4, 0, 0));
}

TEST_F(Silence, OfAListReachesTheChromosomesThatItLookedAt) {
    const auto first = rows_of("a b", {"1 100 A G . . GT 0/1 0/0"});
    const auto second = rows_of("c", {"2 50 A G . . GT 0/1"});
    EXPECT_THAT(called({first}, kThreeSites), ElementsAre(4, 4, 0));
    EXPECT_THAT(called({first, second}, kThreeSites), ElementsAre(6, 6, 2));
    EXPECT_THAT(called({rows_of("d", {"1 100 A G . . GT 0/1"})}, kThreeSites), ElementsAre(2, 2, 0));
    EXPECT_THAT(called({first, rows_of("c", {"MT 73 A G . . GT 1"})}, kThreeSites), ElementsAre(4, 4, 0));
    const auto of_one_chromosome = rows_of("c", Strings(100, "2 50 A G . . GT 0/1"));
    EXPECT_THAT(called({first, of_one_chromosome}, kThreeSites), ElementsAre(4, 4, 2));
}

TEST_F(Silence, OfAListDoesNotFillTheGapsOfThatPersonsGvcf) {
    EXPECT_THAT(called({rows_of("a", {"1 90 C <*> . END=150 GT 0/0"}),
                        rows_of("a", {"1 7 A G . . GT 0/1", "2 7 A G . . GT 0/1"})},
                       kThreeSites),
                ElementsAre(2, 0, 2));
}

TEST_F(Silence, EndsWithTheKitWhileCallsOutsideItCount) {
    request.regions = file("chr1\t99\t100\n");
    const Strings markers{"1:100:A>G", "1:101:A>G", "1:200:A>G", "2:100:A>G"};
    const Strings paths{rows_of("a", {"1 200 A G . . GT 1/1"}), rows_of("b", {"1 7 A G . . GT 0/1"})};
    EXPECT_EQ(four(paths, markers), (Numbers{{"1:100:A>G", {0, 0, 0, 4}}, {"1:200:A>G", {1, 1, 0, 2}}}));
    EXPECT_THAT(stops(), IsEmpty());
    request.regions = file("chr2\t99\t100\n");
    EXPECT_THAT(called(paths, markers), ElementsAre(0, 0, 2, 0));
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("no rows on 1 chromosomes")));
}

TEST_F(Silence, MeansTheSameThroughAnIndex) {
    Strings rows;
    for (int pos = 1; pos < 20'000'000; pos += 200)
        rows.push_back(fmt::format("1 {} A <NON_REF> . END={} GT 0/0", pos, pos + 149));
    const auto path = scratch.at("indexed.vcf.gz");
    const auto meta =
        "##contig=<ID=1>\n##INFO=<ID=END,Number=1,Type=Integer,Description=\"\">\n"
        "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"\">\n";
    run_tool({"bcftools", "view", "-Oz", "-o", path, rows_of("a", rows, meta)});
    run_tool({"bcftools", "index", "-t", path});
    EXPECT_THAT(called({path}, kThreeSites), ElementsAre(2, 0, 0));
    EXPECT_THAT(found(), HasSubstr("through its index"));
}

TEST_F(Silence, UnderDifferentialPrivacyDependsOnNobodyElsesRows) {
    request.acceptance.is_private = true;
    const auto alone = rows_of("a b", {"1 7 A G . . GT 0/1 0/0"});
    const auto with_carrier = rows_of(
        "a b c", {"1 7 A G . . GT 0/1 0/0 0/0", "1 200 A G . . GT ./. 0/0 ./1", "2 100 A T . . GT 0/0 ./. 1/1"});
    EXPECT_THAT(called({alone}, kThreeSites), ElementsAre(4, 4, 4));
    EXPECT_THAT(called({with_carrier}, kThreeSites), ElementsAre(6, 6, 6));
    const auto gvcf = rows_of("c", {"1 90 C <*> . END=150 GT 0/0"});
    EXPECT_THAT(called({alone, gvcf}, kThreeSites), ElementsAre(6, 4, 4));
    EXPECT_THAT(called({with_carrier, gvcf}, kThreeSites), ElementsAre(6, 6, 6));
    request.regions = file("1\t99\t100\n");
    EXPECT_THAT(called({alone}, kThreeSites), ElementsAre(4, 0, 0));
    EXPECT_THAT(called({with_carrier}, kThreeSites), ElementsAre(6, 2, 0));
}

using Rows = FourNumbersTest;

TEST_F(Rows, OfCopyNumbersAndOfSmallVariantsKeepToTheirOwnMarkers) {
    const Strings markers{"1:100:A>G", "1:500:N><DUP:END=900>"};
    const Strings small{rows_of("a", {"1 100 A G . . GT 0/1"}), rows_of("b", {"1 500 C T . . GT ./."})};
    EXPECT_THAT(called(small, markers), ElementsAre(4, 0));
    for (const std::string row : {"1 50 N . . END=400 GT:CN ./.:2", "1 50 C . . END=400;REFLEN=350 GT ./.",
                                  "1 100 A . . END=130;RU=CAG GT:REPCN ./.:.", "1 100 N <DEL> . END=400 GT ./.",
                                  "1 100 A <INV> LowQual END=400 GT 0/1", "1 100 A A]2:5] . SVTYPE=BND GT ./."}) {
        const auto gain = rows_of("a", {"1 500 N <DUP> . END=900 GT ./1"});
        EXPECT_THAT(called({small[0], small[1], gain, rows_of("b", {row})}, markers), ElementsAre(4, 4)) << row;
        EXPECT_THAT(called({gain, rows_of("b", {row})}, markers), ElementsAre(0, 4)) << row;
    }
}

TEST_F(Rows, ThatFailLeaveOnlyTheirOwnMarkersUnread) {
    const auto path = rows_of("a b", {"1 100 A T LowQual . GT 0/1 0/0", "1 200 A . LowQual . GT 0/0 0/0"});
    EXPECT_THAT(called({path}, {"1:100:A>G", "1:100:A>T", "1:200:A>G"}), ElementsAre(4, 0, 0));
}

TEST_F(Rows, WithDotsForOtherAllelesAreReadAsFarAsTheySay) {
    const auto monoallelic =
        rows_of("a b c d", {"1 100 A G MONOALLELIC . GT:DP:RNC ./1:9:1. ./.:9:11 ./.:9:II ./.:0:11"});
    EXPECT_EQ(four({monoallelic}, {kAToG}), (Numbers{{kAToG, {1, 0, 0, 4}}}));
    const auto sorted = rows_of("a b c", {"1 100 A G . . GT ./1 ./. ./1", "1 100 A C . . GT ./1 ./1 ./."});
    EXPECT_THAT(called({sorted}, {kAToC, kAToG, "1:100:A>T"}), ElementsAre(4, 4, 4));
}

TEST_F(Rows, MakeAHomozygoteOfTwoAllelesButNotOfOneWrittenTwice) {
    for (const auto& [rows, homozygous] :
         std::map<Strings, std::uint64_t>{{{"1 100 AC GC . . GT 0/1", "1 100 AC GT . . GT 0/1"}, 1},
                                          {{"1 100 A G . . GT 1/.", "1 100 AC GT . . GT ./1"}, 1},
                                          {{"1 99 TA CG . . GT 1|0", "1 100 A G . . GT 0|1"}, 1},
                                          {{"1 99 TA CG . . GT 0|1", "1 100 A G . . GT 0|1"}, 0},
                                          {{"1 100 A G . . GT 0/1", "1 100 AC GT . . GT 0/1"}, 0},
                                          {{"1 100 A G . . GT 1/0", "1 100 AC GT . . GT 0/1"}, 1},
                                          {{"1 100 A G . . GT 1|0", "1 100 AC GT . . GT 0/1"}, 0},
                                          {{"1 99 TA CG . . GT 0/1", "1 100 A G . . GT 1|0"}, 0},
                                          {{"1 100 A G . . GT 0/1", "1 100 A G,T . . GT 0/1"}, 0},
                                          {{"1 100 A G . . GT 0/1", "1 100 G A . . GT 0/1"}, 0},
                                          {{"1 100 A G . . GT 0/1", "1 100 A G . . GT 0/1"}, 0}}) {
        EXPECT_EQ(four({rows_of("a", rows)}, {kAToG})[kAToG], (Four{1, homozygous, 0, 2})) << rows[0] << rows[1];
    }
    EXPECT_EQ(four({rows_of("a", {"1 100 A G . . GT 1|0"}), rows_of("a", {"1 100 A G . . GT 0|1"})}, {kAToG})[kAToG],
              (Four{1, 0, 0, 2}));
}

TEST_F(Rows, JoinByPhaseHoweverTheCallerWritesIt) {
    const std::string marker = "1:100:AC>GT";
    const auto carriers = [&](const std::string& format, const std::string& first, const std::string& second) {
        const auto path =
            rows_of("a", {"1 100 A G . . " + format + ' ' + first, "1 101 C T . . " + format + ' ' + second});
        const auto count = four({path}, {marker})[marker][kCarriers];
        return found().find("no known phase") != std::string::npos ? "unknown" : std::to_string(count);
    };
    EXPECT_EQ(carriers("GT:PGT:PID", "0/1:1|0:x", "0/1:1|0:x"), "1");
    EXPECT_EQ(carriers("GT:PGT:PID", "0/1:1|0:x", "0/1:0|1:x"), "0");
    EXPECT_EQ(carriers("GT:PGT:PID", "0|1:0|1:x", "0|1:0|1:y"), "unknown");
    EXPECT_EQ(carriers("GT:HP", "0/1:7-1,7-2", "0/1:7-1,7-2"), "1");
    EXPECT_EQ(carriers("GT:HP", "0/1:7-1,7-2", "0/1:7-2,7-1"), "0");
    EXPECT_EQ(carriers("GT:PSL", "0|1:.,x", "|1/0:x,."), "1");
    EXPECT_EQ(carriers("GT:PSL", "0|1:x,x", "1|0:x,x"), "0");
    EXPECT_EQ(carriers("GT:PSL", "0|1:.,x", "0|1:.,y"), "unknown");
    EXPECT_EQ(carriers("GT:PS", "0|1:3", "0|1:4"), "unknown");
}

TEST_F(Rows, DoNotLendTheirPhaseToALaterHaploidCall) {
    const auto after = [this](const std::string& call) {
        const Strings rows{"1 50 A G . . GT " + call, "1 100 A G . . GT 1", "1 100 A G . . GT 0|1"};
        return four({rows_of("a", rows)}, {"1:50:A>G", kAToG})[kAToG];
    };
    EXPECT_EQ(after("0|1"), after("0/1"));
}

TEST_F(Rows, OfABcfTakeNoPhaseFromWhatPadsAShorterCall) {
    const auto text = rows_of("a b", {"1 100 A G . . GT 0/1 0/0/0", "1 100 A G . . GT 1|0 0/0"},
                              "##contig=<ID=1>\n##FORMAT=<ID=GT,Number=1,Type=String,Description=\"g\">\n");
    write_bcf(text + ".bcf", text);
    for (const auto& path : {text, text + ".bcf"}) EXPECT_EQ(four({path}, {kAToG})[kAToG][kHomozygous], 0) << path;
}

TEST_F(Rows, OfCallersThatWriteNonCarriersTheirOwnWayAreRead) {
    const Strings deletion{"1:100:N><DEL:END=900>"};
    EXPECT_THAT(
        called({rows_of("a b c", {"1 100 N <DEL> . END=900 GT:FT 0/1:PASS 0/0:HomRef 0/0:HomRef;MinGQ"})}, deletion),
        ElementsAre(4));
    EXPECT_THAT(called({rows_of("a b c", {"1 100 N <DEL> . END=900 GT:CN 0/1:1 ./.:2 ./.:."})}, deletion),
                ElementsAre(4));
    EXPECT_THAT(called({rows_of("a b c", {"1 90 C <*> . END=150 GQ:MIN_DP 99:25 0:0 ."})}, kThreeSites),
                ElementsAre(2, 0, 0));
    EXPECT_THAT(called({rows_of("a b", {"1 100 A G . . GT 0/1 ./.", "1 100 A AT . . GT ./. 0/1"})}, {kAToG}),
                ElementsAre(4));
    const auto split = rows_of("a b", {"1 100 A G . . GT:AD 0/1:9,9 0/0:0,0", "1 100 A T . . GT:AD 0/0:9,0 1/1:0,30",
                                       "1 100 A <NON_REF> . . GT:AD 0/0:9,0 0/0:0,0"});
    EXPECT_THAT(called({split}, kThreeSites), ElementsAre(4, 4, 0));
}

TEST_F(Rows, OfSeveralBasesSpeakOfEach) {
    EXPECT_THAT(called({rows_of("a b", {"1 99 CA TG LowQual . GT 1/1 0/1"})}, {kAToG}), ElementsAre(0));
    EXPECT_THAT(called({rows_of("a b", {"1 99 CA TA,CT . . GT ./. 1/2"})}, {kAToG}), ElementsAre(2));
}

TEST_F(Rows, NeedReadsToCallRef) {
    const auto path = rows_of(
        "a b c", {"1 100 A G . . GT:AD 0/0:0,0 0/0:3,0 0/0:.", "1 200 A G . . GT:DP:DS 0/0:0:0 0/0:0:0 0/1:0:1"});
    EXPECT_THAT(called({path}, kThreeSites), ElementsAre(4, 6, 0));
    EXPECT_THAT(found(), HasSubstr("1 calls of REF rest on no reads"));
}

TEST_F(Rows, MeetAThresholdInWhicheverFieldTheCallerHas) {
    request.min_dp = 10;
    for (const std::string row : {"GT:DP:MIN_DP 0/1:30:9 0/1:30:.", "GT:DPI 0/1:9 0/1:10", "GT:NR 0/1:9,9 0/1:10,10",
                                  "GT:DP:AD 0/1:.:4,5 0/1:10:4,5", "GT:LAD 0/1:4,5 0/1:5,5"})
        EXPECT_EQ(four({rows_of("a b", {"1 100 A G . . " + row})}, {kAToG})[kAToG], (Four{1, 0, 0, 2})) << row;
    const auto checked = rows_of("a", {"1 100 A G . . GT:DP 0/1:30"});
    four({checked, rows_of("b", {"1 100 A G . . GT 0/1"})}, {kAToG});
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("--min-dp could not check them")));
    four({checked, rows_of("a", {"1 500 N <DUP> . END=900 GT:CN ./1:3"})}, {kAToG, "1:500:N><DUP:END=900>"});
    EXPECT_THAT(stops(), IsEmpty());
    request.min_dp = 0;
    request.min_gq = 10;
    for (const std::string field : {"RGQ", "GQX", "MIN_GQ"})
        EXPECT_THAT(called({rows_of("a b", {"1 100 A . . . GT:" + field + " 0/0:9 0/0:10"})}, {kAToG}), ElementsAre(2));
}

class Ploidy : public FourNumbersTest {
protected:
    /// Of one person.
    Four of(const std::string& sex, const std::string& chrom, const std::string& call) {
        request.people = file("sample,sex\na," + sex + "\n");
        const auto marker = chrom + ":5000000:A>G";
        return four({rows_of("a", {chrom + " 5000000 A G,T . . GT " + call})}, {marker})[marker];
    }
};

TEST_F(Ploidy, FollowsThePersonAndThePlace) {
    for (const std::string chrom : {"X", "Y"}) {
        for (const auto* call : {"1", "1/1", "1|1", "./1", "1/."})
            EXPECT_EQ(of("male", chrom, call), (Four{1, 0, 1, 1}));
        for (const auto* call : {"0", "0/0", "2/2"}) EXPECT_EQ(of("male", chrom, call), (Four{0, 0, 0, 1}));
        EXPECT_THAT(found(), Not(HasSubstr("impossible")));
        for (const auto* call : {"0/1", "0/2", "1/2"}) {
            EXPECT_EQ(of("male", chrom, call), Four{});
            EXPECT_THAT(found(), HasSubstr("1 calls are impossible"));
        }
    }
    EXPECT_EQ(of("female", "Y", "1"), Four{});
    EXPECT_EQ(of("unknown", "Y", "1/1"), (Four{1, 0, 1, 1}));
    for (const auto* call : {"1", "0/1", "1/1", "0/1/2"}) EXPECT_EQ(of("female", "MT", call), (Four{1, 0, 1, 1}));
    EXPECT_EQ(of("female", "1", "1/0/1"), (Four{1, 0, 0, 2}));
    EXPECT_EQ(of("female", "1", "1/1/1"), (Four{1, 1, 0, 2}));
}

TEST_F(Ploidy, IsTheSameForAMansDuplicationAndHisSubstitutionInParts) {
    request.people = file("sample,sex\na,male\nb,male\n");
    const auto path = rows_of("a b", {"X 5000000 A G . . GT 1/1 0|1", "X 5000001 C T . . GT 1/1 0|1",
                                      "X 6000000 N <DUP> . END=6000900 GT 0/1 0/0"});
    EXPECT_EQ(four({path}, {"X:5000000:AC>GT", "X:6000000:N><DUP:END=6000900>"}),
              (Numbers{{"X:5000000:AC>GT", {1, 0, 1, 1}}, {"X:6000000:N><DUP:END=6000900>", {1, 0, 1, 2}}}));
}

TEST_F(Ploidy, DoesNotHangOnAnotherPersonsStructuralAllele) {
    request.people = file("sample,sex\na,male\nb,male\n");
    const std::string marker = "X:5000000:A>G";
    EXPECT_EQ(four({rows_of("a b", {"X 5000000 A G,<DEL> . . GT 0/1 2/2"})}, {marker})[marker], (Four{0, 0, 0, 1}));
    const auto parted =
        rows_of("a b", {"X 5000000 A G . . GT 1/. 0", "X 5000000 A <DEL> . . GT 0 1", "X 5000000 A T . . GT ./1 0"});
    EXPECT_EQ(four({parted}, {marker})[marker], (Four{0, 0, 0, 1}));
}

TEST_F(Ploidy, IsAsWrittenForTheOneManOfManyWhomTheCallerTookForAWoman) {
    std::string sheet = "sample,sex\nodd,male\n";
    std::string samples = "odd";
    std::string row = "X 5000000 A G . . GT 0/1";
    const std::string marker = "X:5000000:A>G";
    for (int man = 0; man < 50; ++man) {
        sheet += fmt::format("m{},male\n", man);
        samples += fmt::format(" m{}", man);
        row += " 0";
    }
    request.people = file(sheet);
    EXPECT_EQ(four({rows_of(samples, {row})}, {marker})[marker], (Four{1, 0, 0, 52}));
    EXPECT_THAT(found(), HasSubstr("1 men have two alleles on X"));
    EXPECT_EQ(four({rows_of(samples, {row + "/0"})}, {marker})[marker], (Four{0, 0, 0, 50}));
    request.acceptance.is_private = true;
    EXPECT_EQ(four({rows_of(samples, {row})}, {marker})[marker], (Four{0, 0, 0, 51}));
}

TEST_F(Ploidy, StopsAnUploadWhereMenMayHaveCountedAsHomozygous) {
    EXPECT_EQ(of("unknown", "X", "1/1"), (Four{1, 1, 0, 2}));
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("give their sex with --people")));
    for (const std::string man : {"0", "0/."}) {
        four({rows_of("a b", {"X 5000000 A G . . GT 1/1 " + man})}, {"X:5000000:A>G"});
        EXPECT_THAT(stops(), IsEmpty());
    }
}

TEST_F(Ploidy, OnTheSharedXIsThatOfPlinkAndOfBcftools) {
    const auto source = test::outside_data("data/cohort/1kg.chrX.GRCh37.vcf.gz");
    if (!source) GTEST_SKIP() << "the 1000 Genomes files are absent";
    // It writes a man's X as 1/., which neither tool takes. Both get it as GATK would write it, and split.
    const std::string script = R"sh(set -e -o pipefail; cd "$2"
        awk -F'\t' 'NR > 1 {print $2, ($5 == 1 ? "M" : "F")}' "$1" > sexes
        zcat "$0" | sed -E '1a##contig=<ID=X>\n##FILTER=<ID=NA,Description="">' | sed -E '/^X/s#\t([0-9]+)/\.#\t\1/\1#g' > diploid.vcf
        printf 'X 1 60000 M 1\nX 2699521 154931043 M 1\nX 155260561 155270560 M 1\n' > ploidy
        bcftools norm -m- diploid.vcf | bcftools annotate --set-id '%CHROM:%POS:%REF:%ALT' > split.vcf
        bcftools +fixploidy split.vcf -- -s sexes -p ploidy | bcftools +fill-tags -- -t AC,AN,AC_Hom,AC_Hemi |
            bcftools query -f '%ID %AC %AC_Hom %AC_Hemi %AN\n' | awk '{print $1, $2 - $3 / 2, $3 / 2, $4, $5}' > bcftools.txt
        (echo '#IID SEX'; cat sexes) > sexes.psam
        plink2 --vcf split.vcf --update-sex sexes.psam --split-par b37 --make-pgen --out set
        plink2 --pfile set --geno-counts --out set
        awk 'NR > 1 {print $2, $6 + $7 + $9, $7, $9, 2 * ($5 + $6 + $7) + $8 + $9}' set.gcount > plink.txt)sh";
    request.people = *test::outside_data("data/phenotypes/20130606_g1k.ped");
    run_tool({"bash", "-c", script, *source, *request.people, scratch.path()});
    const auto dictionary = build_dictionary({.files = {*source}, .info = {"GRCh37"}}, findings);
    CellLayout layout;
    layout.has_genotypes = true;
    for (const auto& path : {source->string(), scratch.at("diploid.vcf"), scratch.at("set.pgen")}) {
        request.files = {path};
        auto counted = numbers_in(count_carriers(request, dictionary, layout, findings), dictionary, layout);
        for (const std::string tool : {"bcftools.txt", "plink.txt"}) {
            std::istringstream rows{scratch.read(tool)};
            std::size_t compared = 0;
            std::string id;
            for (Four expected; rows >> id >> expected[0] >> expected[1] >> expected[2] >> expected[3];) {
                const auto variant = parse_variant(id);
                if (variant.is_symbolic()) continue;
                ASSERT_EQ(counted[to_string(variant)], expected) << id << ' ' << tool << ' ' << path;
                ++compared;
            }
            EXPECT_GT(compared, 1100);
        }
    }
}

}  // namespace
}  // namespace bioeth::genomics
