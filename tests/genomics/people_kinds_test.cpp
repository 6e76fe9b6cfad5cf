// The many ways in which registries, pedigrees, Phenopackets and lists say the same thing.

#include "fixtures.hpp"
#include "genomics/people/people.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class PeopleKinds : public FilesTest {
protected:
    /// Reads a file about the cohort K1, K2 and K3.
    People people_in(const std::string& content, const std::string& filter = "sex") {
        findings = {};
        const auto layout = CellLayout::parse(filter, filter == "phenotype" ? Strings{"HP:0000252"} : Strings{});
        return read_people(file(content), layout, findings, {{"K1", 0}, {"K2", 1}, {"K3", 2}});
    }

    /// The first letter of each one's sex, or '-' for someone whom the file lacks.
    std::string sexes_in(const std::string& content) {
        const auto people = people_in(content);
        std::string letters;
        for (const auto* name : {"K1", "K2", "K3"}) {
            letters += people.contains(name) ? to_string(people.at(name).sex).front() : '-';
        }
        return letters;
    }

    std::set<std::string> terms_in(const std::string& content) {
        return people_in(content, "phenotype").at("K1").terms;
    }

    /// Which of three samples are counted, as "13" for the first and third. Each has a marker of its own.
    std::string counted_of(const std::string& samples = "K1 K2 K3") {
        const auto text = vcf(samples, {"1 1 A C 0/1 0/0 0/0", "1 2 A C 0/0 0/1 0/0", "1 3 A C 0/0 0/0 0/1"});
        std::string places;
        for (const auto& cell : count(text, {"1:1:A>C", "1:2:A>C", "1:3:A>C"})) places += cell.first[2];
        return places;
    }
};

TEST_F(PeopleKinds, EveryTraitMayBeMissingInWords) {
    for (const std::string word : {"Not Reported", "not_applicable", "[Not Available]", "'--", "N.A.", "no data", "UNK",
                                   "NASK", "Don't know", "missing: control sample", "#VALUE!", "unspecified", "-999"}) {
        const auto sheet = fmt::format("sample,sex,age,hpo\nK1,{0},{0},{0}\n", word);
        EXPECT_EQ(sexes_in(sheet), "u--") << word;
        EXPECT_EQ(people_in(sheet, "age").at("K1").age, AgeBand::unknown) << word;
        EXPECT_THAT(terms_in(sheet), IsEmpty()) << word;
    }
    EXPECT_EQ(sexes_in("sample,sex\nK1,Prefer not to answer\nK2,9\nK3,M\n"), "wum");
    EXPECT_EQ(people_in("sample,age\nK1,999\n", "age").at("K1").age, AgeBand::unknown);
    EXPECT_EQ(people_in("sample,age\nK1,90 or older\n", "age").at("K1").age, AgeBand::from_60);
    EXPECT_THAT(refusal([&] { people_in("sample,age\nK1,adult\n", "age"); }), HasSubstr("the age is not"));
    EXPECT_THAT(refusal([&] { people_in("sample,sex\nK1,\u5973\n"); }), HasSubstr("the sex is not"));
}

TEST_F(PeopleKinds, AWordForNoValueIsNeitherAPersonNorAConsent) {
    request.people = file("sample,patient\nK1,Not recorded\nK2,Not recorded\nK3,P1\n");
    request.remove = file("K1\n");
    EXPECT_EQ(counted_of(), "23");
    request.remove.reset();
    request.keep =
        file("sample,Consent (Y/N),withdrawal date\nK1,not recorded,\nK2,Y,not applicable\nK3,Y,not recorded\n");
    EXPECT_EQ(counted_of(), "2");
}

TEST_F(PeopleKinds, AWithdrawalWithinAPathStopsAnUpload) {
    for (const std::string line : {"/data/K2.bam", "K9+K2", R"(C:\runs\K2)"}) {
        request.remove = file("K1\n" + line + '\n');
        EXPECT_EQ(counted_of(), "23");
        EXPECT_TRUE(findings.kinds().contains(reading::Finding::missed_withdrawal)) << line;
    }
}

TEST_F(PeopleKinds, IdsAreFoundBesideTheirLabels) {
    for (const auto* sheet : {"sample,hpo,hpo_id\nK1,Microcephaly,HP:0000252\n", "sample,hpo,hpo_id\nK1,,HP:0000252\n",
                              "sample,phenotype,term id\nK1,Abnormal CD4:CD8 ratio,HP_0000252\n",
                              "sample,hpo 1,hpo code 1,hpo 2,hpo code 2\nK1,Microcephaly,HP:0000252,,\n",
                              "sample,HPO Terms (present),HPO Terms (absent)\nK1,HP:0000252,HP:0000007\n",
                              "sample,hpo_present,hpo_absent\nK1,HP:0000252,not reported\n"}) {
        EXPECT_THAT(terms_in(sheet), ElementsAre("HP:0000252")) << sheet;
        EXPECT_THAT(findings.warnings, IsEmpty()) << sheet;
        EXPECT_THAT(stops(), IsEmpty()) << sheet;
    }
    terms_in("sample,hpo,hpo_id\nK1,Microcephaly (absent),HP:0000252\n");
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("'hpo' may deny")));
    EXPECT_THAT(refusal([&] { terms_in("sample,hpo,hpo_id\nK1,Microcephaly,\n"); }), HasSubstr("no term id"));
    EXPECT_EQ(sexes_in("record_id,sex,sex.factor\nK1,1,Female\nK2,0,Male\n"), "fm-");
}

TEST_F(PeopleKinds, APedigreeMayHeadItsColumnsInAnyWords) {
    for (const std::string header : {"famid id dadid momid sex affected", "#kindred sample p1 p2 sex phenotype",
                                     "family name father mother sex status", "FamID IndID PatID MatID Sex Pheno"}) {
        EXPECT_EQ(sexes_in(tabbed(header + "\nA K1 K2 K3 2 2\nA K2 0 0 1 1\nA K3 0 0 3 1\n")), "fmu") << header;
    }
    EXPECT_THAT(refusal([&] { sexes_in("sample,mother_id,sex\nK1,K2,1\n"); }), HasSubstr("ambiguous"));
}

TEST_F(PeopleKinds, AnyOtherCodeInAPedigreeIsAnUnknownSex) {
    for (const auto* code : {"47,XYY", "45,X/46,XX", "3", "-1", "fetus"}) {
        const auto rows = fmt::format("A K1 K2 K3 {} 2\nA K2 0 0 1 1\nA K3 0 0 2 1\n", code);
        for (const auto& text : {rows, tabbed(rows), tabbed("#FID IID PAT MAT SEX PHENO\n" + rows)}) {
            EXPECT_EQ(sexes_in(text), "umf") << text;
            EXPECT_THAT(found(), HasSubstr("of unknown sex")) << text;
        }
    }
    EXPECT_THAT(refusal([&] { sexes_in("x,K1,ward,bed,Leeds,1\n"); }), HasSubstr("is no PED file"));
}

TEST_F(PeopleKinds, AHeadingMayRunOverSeveralLines) {
    EXPECT_EQ(sexes_in("Title\r\n\"Sample\r\nID\";\"Sex\n(M/F)\";\r\nK1;F;note\r\nK2;M\r\n"), "fm-");
    EXPECT_EQ(people_in("sample\t\"Age at\nenrolment\n(months)\"\nK1\t240\n", "age").at("K1").age, AgeBand::from_18);
    EXPECT_THAT(refusal([&] { sexes_in("\"Sample\nID\",sex\nK1,water\n"); }), HasSubstr(":3: the sex is not"));
    write_workbook(scratch.at("book"), {sheet_of("Sample_x000D_ID,sex\nK1,F")});
    EXPECT_EQ(sexes_in(scratch.read("book")), "f--");
}

TEST_F(PeopleKinds, ABlankNameIsTakenFromAnotherColumn) {
    EXPECT_EQ(sexes_in("individual,vcf_id,sex\nK1,,F\nK2,NA,M\nP3,K3,F\n"), "fmf");
    EXPECT_EQ(sexes_in("individual,vcf_id,sex\nK1,K2,F\nK2,K1,M\nK3,,F\n"), "mff");
    // The patient K1 is not the sample K1.
    EXPECT_EQ(sexes_in("patient,sample,sex\nK1,,M\nP1,K1,F\n"), "f--");
    EXPECT_THAT(terms_in("patient,sample,hpo\nP2,K2,\nP2,NA,HP:0000007\nP1,K1,\nP1,NA,HP:0000252\n"),
                ElementsAre("HP:0000252"));
    request.remove = file("individual,vcf_id\nK1,\nP3,K3\n");
    EXPECT_EQ(counted_of(), "2");
}

TEST_F(PeopleKinds, APhenopacketMayNameItsSampleInAnyOfItsFiles) {
    const std::string files = R"("files": [{"individualToFileIdentifiers": {"child": "K1", "dad": "K2"}}])";
    const std::string child = R"("subject": {"id": "child", "sex": "FEMALE"})";
    const std::string dad = R"({"subject": {"id": "dad", "sex": "MALE"}})";
    const std::string pedigree = R"("pedigree": {"persons": [{"individualId": "child"},
        {"individualId": "dad", "sex": "MALE"}, {"individualId": "K3", "sex": "FEMALE"}]})";
    EXPECT_EQ(sexes_in(fmt::format("{{{}, {}}}", child, files)), "f--");
    EXPECT_EQ(sexes_in(fmt::format(R"({{"members": [{{{}}}, {}], {}}})", child, dad, files)), "fm-");
    EXPECT_EQ(sexes_in(fmt::format(R"({{"proband": {{{}, {}}}, "relatives": [{}]}})", child, files, dad)), "fm-");
    EXPECT_EQ(sexes_in(fmt::format(R"({{"proband": {{{}}}, {}, {}}})", child, pedigree, files)), "fmf");
    EXPECT_EQ(sexes_in("subject:\n  id: p\n  sex: MALE\nbiosamples:\n- id: blood\n  hts_files:\n"
                       "  - individual_to_sample_identifiers: {blood: K3}\n"),
              "--m");
    // What a file calls its sample goes before another subject's id.
    EXPECT_EQ(sexes_in(fmt::format(R"([{{"subject": {{"id": "K1", "sex": "MALE"}}}}, {{{}, {}}}])", child, files)),
              "f--");
}

TEST_F(PeopleKinds, ANoteMayFollowANameInAList) {
    for (const std::string note :
         {"\tmoved away", " moved away", ",2026-03-01", "; 1 May 2026", "|lost", ": by letter", " # by phone",
          "(asked)", " - left the study", ",lost,2026-03-01,Dr Li", " duplicate of K2", "\t0.12", " d\xe9j\xe0 vu"}) {
        for (const auto& list : {"K1\nK3" + note, fmt::format("K3{0}\nK1{0}\n", note), "K1\nFAM K3" + note}) {
            request.keep.reset();
            request.remove = file(list);
            EXPECT_EQ(counted_of(), "2") << list;
            EXPECT_THAT(stops(), IsEmpty()) << list;
            request.keep = std::exchange(request.remove, std::nullopt);
            EXPECT_EQ(counted_of(), "13") << list;
        }
    }
}

TEST_F(PeopleKinds, ANoteThatReadsLikeAHeadingIsNone) {
    request.remove = file("K1\nK3\tpatient\n");
    EXPECT_EQ(counted_of(), "2");
    request.remove = file("FAM K3\tpatient\n");
    counted_of();
    EXPECT_THAT(stops(), ElementsAre(HasSubstr(":1: the line seems to name")));
}

TEST_F(PeopleKinds, APlinkListMeansItsSecondColumn) {
    request.remove = file("K1 K3 K1 K2 1 2\n");
    EXPECT_EQ(counted_of(), "12");
    EXPECT_THAT(stops(), IsEmpty());
    request.remove.reset();
    request.keep = file("1 2\n3 7\n");
    EXPECT_EQ(counted_of("1 2 3"), "2");
}

TEST_F(PeopleKinds, AWithdrawalInDoubtStopsAnUpload) {
    for (const std::string line : {"K3 K9", "K3 K3_father", "K3-duplicate", "k3 moved", "K9 and K3", "K2 and K3",
                                   "1,2026-03-01,K3", "K2,K3,K9", "#K3"}) {
        request.remove = file("K1\n" + line);
        counted_of();
        EXPECT_THAT(stops(), ElementsAre(HasSubstr(":2: the line seems to name"))) << line;
    }
    request.remove = file("K3\nsample,reason\nK1,moved\n");
    counted_of();
    EXPECT_THAT(stops(), ElementsAre(HasSubstr(":1: the line seems to name")));
    request.remove.reset();
    for (const auto* list : {"K1\nK2 withdrew in May\n", "K1,yes\nK2,no\n", "label,withdrawn\nK1,yes\nK2,\n"}) {
        request.keep = file(list);
        counted_of();
        EXPECT_THAT(stops(), ElementsAre(HasSubstr("a note may contradict the list"))) << list;
    }
}

TEST_F(PeopleKinds, OnlyTheCohortsPeopleAreHeld) {
    std::string strangers = "sample,patient,sex\nK1,P,F\nother,P,F\n";
    std::string one_person = strangers;
    for (std::size_t row = 0; row < reading::limits::kOtherNamesSpare + 1000; ++row) {
        strangers += fmt::format("X{0},P{0},M\n", row);
        one_person += fmt::format("X{},P,F\n", row);
    }
    EXPECT_EQ(people_in(strangers).size(), 2U);
    EXPECT_THAT(refusal([&] { people_in(one_person); }), HasSubstr("limit of 100300 other names"));
}

TEST_F(PeopleKinds, TooManyLinesOrValuesAreRefused) {
    const auto repeated = [](std::string_view text, std::size_t times) {
        std::string all;
        while (times-- > 0) all += text;
        return all;
    };
    const auto lines = "sample,sex\n" + repeated("x\n", reading::limits::kSheetLines + 1);
    EXPECT_THAT(refusal([&] { people_in(lines); }), HasSubstr("limit of 20000000 lines"));
    const auto values = '[' + repeated("{},", reading::limits::kTreeValues) + "{}]";
    EXPECT_THAT(refusal([&] { people_in(values); }), HasSubstr("limit of 4000000 values"));
    write_workbook(scratch.at("book"), {"<row>" + repeated("<c/>", reading::limits::kTreeValues) + "</row>"});
    EXPECT_THAT(refusal([&] { people_in(scratch.read("book")); }), HasSubstr("limit of 4000000 values"));
}

}  // namespace
}  // namespace bioeth::genomics
