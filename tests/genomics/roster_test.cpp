// Who is counted, and as what.

#include "fixtures.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string kTerm = "HP:0001250";

class Rosters : public FilesTest {
protected:
    /// The samples a, b and c all carry the marker. Cells are named without it.
    Cells carriers(const std::string& sheet = "", const std::string& filters = "") {
        if (!sheet.empty()) request.people = file(sheet);
        Cells cells;
        const auto layout = CellLayout::parse(filters, filters.ends_with("phenotype") ? Strings{kTerm} : Strings{});
        for (const auto& [name, number] : count(vcf("a b c", {"1 100 A C 0/1 0/1 0/1"}), {kAToC}, layout)) {
            cells[name == kAToC ? "all" : name.substr(kAToC.size() + 1)] = number;
        }
        return cells;
    }

    std::uint64_t with_term(const std::string& sheet) { return carriers(sheet, "phenotype")["any any " + kTerm]; }
    std::uint64_t total() { return carriers()["all"]; }
};

TEST_F(Rosters, TheSamplesOfOnePersonCountOnceInAnyFiles) {
    for (const auto& [form, content] : resaved("donor_id,sample,sex\nP1,a,F\nP1,b,\nNA,c,M\n")) {
        EXPECT_EQ(carriers(content, "sex"), (Cells{{"all", 2}, {"female any any", 1}, {"male any any", 1}})) << form;
    }
    request.people = file("sample,patient\na,P1\nb,P1\nc,P2\n");
    const Strings files{file(vcf("a", {"1 100 A C 0/1"})), file(vcf("c", {"1 100 A C 0/1"})),
                        file(vcf("b", {"1 100 A C 0/1", "1 200 A C 0/1"}))};
    EXPECT_EQ(count_paths(files, dictionary_of({kAToC, "1:200:A>C"})), (Cells{{kAToC, 2}, {"1:200:A>C", 1}}));
    EXPECT_THAT(found(), AllOf(HasSubstr("3 samples are of 2 people"), Not(HasSubstr("warning"))));
    EXPECT_THAT(stops(), testing::IsEmpty());
}

TEST_F(Rosters, ThePeopleOfTwoFamiliesMayBearOneId) {
    EXPECT_EQ(carriers("sample,family,subject\na,F1,proband\nb,F1,proband\nc,F2,proband\n")["all"], 2U);
}

TEST_F(Rosters, APersonHasTheTraitsOfAllTheirRows) {
    EXPECT_EQ(carriers("sample,person,age,hpo\na,P,29,\nb,P,31,\nz,P,,HP:0001250\nc,Q,5,\n", "age,phenotype"),
              (Cells{{"all", 2}, {"any 30-39 any", 1}, {"any 0-17 any", 1}, {"any any " + kTerm, 1}}));
    EXPECT_THAT(refusal([&] { carriers("sample,person,sex\na,P,F\nb,P,M\n", "sex"); }),
                HasSubstr(":3: this person has another sex"));
    EXPECT_THAT(refusal([&] { carriers("sample,person\na,P\na,Q\n"); }), HasSubstr("describe different people"));
}

TEST_F(Rosters, TheColumnsAreNamedAndSoIsAChoiceBetweenTwo) {
    EXPECT_EQ(carriers("id,gender,sex,ward,sample\na,M,F,1,x\nb,M,F,1,y\nc,M,F,1,z\n", "sex")["female any any"], 3U);
    EXPECT_THAT(found(), HasSubstr("used: id, sex; not used: gender, ward, sample"));
    EXPECT_THAT(findings.warnings,
                ElementsAre(HasSubstr("'sex' and 'gender' both fit"), HasSubstr("'id' and 'sample' both fit")));
    carriers("sample,sex,duplicate_of\na,F,\nb,F,a\nc,M,\n", "sex");
    EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("'duplicate_of' of")));
    with_term("sample,hpo,phenotype\na,HP:0001250,HP:0000002\nb,,\nc,,\n");
    EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("'hpo' and 'phenotype' both fit")));
}

TEST_F(Rosters, AColumnThatDeniesATermIsRead) {
    for (const std::string column :
         {"negated,,TRUE,1", "is_excluded,0,yes,unknown", "Observed,Y,N,", "HPO status,present,absent,suspected",
          "qualifier,,NOT,not", "status,tumour,Excluded,ruled out", "phenotypicFeatures|excluded,false,true,true"}) {
        std::string sheet;
        std::size_t start = 0;
        for (const auto* row : {"sample,hpo_id,", "a,HP:0001250,", "b,HP:0001250,", "c,HP:0001250,"}) {
            const auto end = std::min(column.find(',', start), column.size());
            sheet += row + column.substr(start, end - start) + '\n';
            start = end + 1;
        }
        EXPECT_EQ(with_term(sheet), 1U) << column;
        EXPECT_THAT(found(), HasSubstr("2 rows with a phenotype that is marked absent")) << column;
    }
    EXPECT_EQ(
        with_term(
            "sample,hpo1,excluded1,hpo2,excluded2\na,HP:0000002,yes,HP:0001250,no\nb,HP:0001250,yes,HP:0000002,no\n"),
        1U);
    EXPECT_EQ(with_term("sample,hpo,excluded_hpo\na,HP:0001250,HP:0000002\nb,,HP:0001250\n"), 1U);
    EXPECT_THAT(refusal([&] { with_term("sample,hpo,present\na,HP:0001250,2\n"); }),
                HasSubstr("'present' says neither yes nor no"));
    with_term("sample,hpo,finding\na,HP:0001250,absent\nb,,\nc,,\n");
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("'finding' may deny")));
    with_term("sample,hpo,affected,smoker\na,HP:0001250,no,no\nb,,\nc,,\n");
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("'affected' may deny")));
}

TEST_F(Rosters, ANoteThatDeniesATermIsToldFromALabel) {
    const auto counts = [&](const std::string& cell) { return with_term("sample\tphenotype\na\t" + cell + '\n'); };
    for (const auto* cell :
         {"HP:0001250 (not observed)", "HP:0001250 Seizure - ruled out", "NOT HP:0001250", "HP:0001250: no",
          "HP:0001250=false", "Seizure [HP:0001250] negative", "HP:0000002; absent: HP:0001250",
          "HP:0001250 (suspected)", "family history of HP:0001250", "HP:0001250 ?"}) {
        EXPECT_EQ(counts(cell), 0U) << cell;
    }
    for (const auto* cell : {"HP:0001250 ! Seizure", "Absent speech (HP:0001250)", "HP:0001250 Migraine without aura",
                             "HP:0000002 (absent); HP:0001250", "Seizure (HP:0001250): yes"}) {
        EXPECT_EQ(counts(cell), 1U) << cell;
    }
    for (const auto* cell :
         {"Excluded: HP:0000002; HP:0001250", "HP:0001250 No seizures", "HP:0001250, HP:0000002 (absent)"}) {
        EXPECT_THAT(refusal([&] { counts(cell); }), HasSubstr("negated")) << cell;
    }
}

TEST_F(Rosters, OrdinaryWordsAndUnitsAreRead) {
    EXPECT_EQ(carriers("sample,sex\na,\"46,XX\"\nb,xy\nc,XXY\n", "sex"),
              (Cells{{"all", 3}, {"female any any", 1}, {"male any any", 1}, {"unknown any any", 1}}));
    EXPECT_EQ(carriers("id,sex|label\na,girl\nb,not specified\nc,female\n", "sex")["female any any"], 2U);
    EXPECT_EQ(carriers("#FID IID PAT MAT SEX\nF a 0 0 1\nF b 0 0 0\nF c 0 0 1\n", "sex")["male any any"], 2U);
    EXPECT_EQ(carriers("sample,age,age_unit\na,40,months\nb,40,Years\nc,40,\n", "age")["any 0-17 any"], 1U);
    EXPECT_EQ(carriers("sample,age (months)\na,40\nb,240\nc,2\n", "age")["any 0-17 any"], 2U);
}

TEST_F(Rosters, ABadValueMattersOnlyInTheRowOfSomeoneInTheCohort) {
    EXPECT_EQ(carriers("sample,sex\na,F\nb,F\nc,F\ncontrol,water\n", "sex")["female any any"], 3U);
    EXPECT_THAT(found(), HasSubstr("1 rows skipped: a value cannot be read"));
    EXPECT_THAT(refusal([&] { carriers("sample,sex\na,water\n", "sex"); }), HasSubstr(":2: the sex is not"));
    EXPECT_THAT(refusal([&] { carriers("sample,sex\na,2\nz,1\n", "sex"); }), HasSubstr("ambiguous"));
}

TEST_F(Rosters, PhenopacketsInYamlAreReadAsInJson) {
    const std::string first =
        "id: k1\nsubject:\n  id: 007\n  sex: FEMALE\nbiosamples:\n- id: a\n- {id: \"b\"}\nphenotypicFeatures:\n"
        "- type: {id: 'HP:0001250', label: \"one; two\"}\n";
    const std::string second =
        "subject:\n  id: c\n  sex: MALE\nphenotypicFeatures:\n- type:\n    id: HP:0001250\n  excluded: true\n";
    const Cells expected{{"all", 2}, {"female any any", 1}, {"male any any", 1}, {"any any " + kTerm, 1}};
    EXPECT_EQ(carriers("# made up\n---\n" + first + "---\n" + second, "sex,phenotype"), expected);
    scratch.write("packets/1.yaml", first);
    scratch.write("packets/2.YML", second);
    request.people = scratch.at("packets");
    EXPECT_EQ(carriers("", "sex,phenotype"), expected);

    const std::map<std::string, std::string> faults{{first + second, ":10: a key is repeated"},
                                                    {"subject: &x\n  id: Smith\nproband: *x\n", ":3: YAML aliases"},
                                                    {"subject:\n  id: \"Smith\n", "YAML is malformed"},
                                                    {"subject:\n  id: " + std::string(200, '['), "limit of 64 levels"}};
    for (const auto& [text, cause] : faults) {
        EXPECT_THAT(refusal([&, yaml = text] { carriers(yaml); }), AllOf(HasSubstr(cause), Not(HasSubstr("Smith"))));
    }
    EXPECT_EQ(carriers("Study: heart\nsample,sex\na,F\nb,F\nc,F\n", "sex")["female any any"], 3U);
}

TEST_F(Rosters, WhoeverWithdrawsTakesAllTheirSamplesAlong) {
    request.people = file("sample,patient\na,P1\nb,P1\nz,P1\nc,P2\n");
    request.keep = file("a\nb\nc\n");
    for (const auto* list : {"a\n", "P1\n", "z\n", "FAM\tb\n", "patient,withdrawn\nP1,2026-03-01\nP2,no\n"}) {
        request.remove = file(list);
        EXPECT_EQ(total(), 1U) << list;
        EXPECT_THAT(found(), HasSubstr("2 samples were left out")) << list;
        EXPECT_THAT(stops(), testing::IsEmpty()) << list;
    }
    request.remove = file("P1\nP2\n");
    EXPECT_THAT(refusal([&] { total(); }), HasSubstr("leaves nobody"));
    request.remove = file("c\n");
    EXPECT_THAT(refusal([&] { carriers("sample,patient\na,c\nb,c\nc,P2\n"); }),
                HasSubstr("both a sample's and another person's"));
}

TEST_F(Rosters, AWithdrawalThatRemovesNobodyIsNeverSilent) {
    for (const auto& [list, is_stop] : {std::pair{"Smith\n", true}, {"a\nSmith\n", false}}) {
        request.remove = file(list);
        total();
        EXPECT_THAT(is_stop ? stops() : findings.warnings,
                    ElementsAre(AllOf(HasSubstr("removed nobody"), Not(HasSubstr("Smith")))))
            << list;
    }
    for (const auto* list : {"a\nB\n", "a\tb\n"}) {
        request.remove = file(list);
        EXPECT_EQ(total(), 2U) << list;
        EXPECT_THAT(stops(), ElementsAre(HasSubstr("someone who is still counted"))) << list;
    }
    request.remove = file("");
    EXPECT_EQ(total(), 3U);
    EXPECT_THAT(findings.warnings, ElementsAre(HasSubstr("names nobody")));
}

TEST_F(Rosters, AColumnOfConsentIsHonouredByAListAndDoubtedInASheet) {
    for (const auto* list :
         {"sample,consent\na,yes\nb,no\nc,\n", "sample;withdrawn\na;\nb;x\nc;2026-01-05\n", "F a 0 0 1 -9\n"}) {
        request.keep = file(list);
        EXPECT_EQ(total(), 1U) << list;
    }
    request.keep.reset();
    carriers("sample,sex,withdrawn\na,F,no\nb,F,yes\nc,F,\n", "sex");
    EXPECT_THAT(stops(), ElementsAre(HasSubstr("1 people were counted who do not take part")));
    request.remove = file("b\n");
    EXPECT_EQ(carriers("", "sex")["all"], 2U);
    EXPECT_THAT(stops(), IsEmpty());
}

}  // namespace
}  // namespace bioeth::genomics
