#include "genomics/people/people.hpp"

#include "fixtures.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "reading/limits.hpp"

namespace bioeth::genomics {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Sheets : public FilesTest {
protected:
    /// Counts a marker that all of `samples` carry, and names the cells without it.
    Cells everyone(const std::string& samples, const std::string& filters, const Strings& terms = {}) {
        std::string row = "1 100 A C 0/1";
        for (auto left = std::ranges::count(samples, ' '); left > 0; --left) row += " 0/1";
        Cells cells;
        for (const auto& [name, carriers] : count(vcf(samples, {row}), {kAToC}, CellLayout::parse(filters, terms))) {
            if (name != kAToC) cells[name.substr(kAToC.size() + 1)] = carriers;
        }
        return cells;
    }

    Person only_person(const std::string& content) {
        const auto people =
            read_people(file(content), CellLayout::parse("sex,age,phenotype", {"HP:0000001"}), findings);
        return people.at("a");
    }
};

TEST_F(Sheets, ASheetGivesTheSameCountsHoweverItWasSaved) {
    const Cells expected{{"female any any", 2},
                         {"male any any", 1},
                         {"any 40-49 any", 2},
                         {"any 0-17 any", 1},
                         {"any any HP:0001250", 2}};
    const std::string clean =
        "sample,sex,age,phenotype\n02003,female,43,HP:0001250\n2003,male,49,\nc,F,7,HP:0001250 HP:0000002\n";
    auto forms = resaved(clean);
    forms["clean"] = clean;
    forms["long"] =
        "Sample ID,Gender,Age (years),HPO\n02003,F,43,HP:0001250\n2003,M,49,\nc,F,7,HP:0000002\nc,,,HP:0001250\n";
    forms["wide"] =
        "Sample sex and age\nsample,sex,age,phenotype 1,phenotype 2,\n02003,F,43,HP:0001250,,a "
        "note\n2003,M,49\nc,F,7,HP:0000002,HP:0001250\n";
    forms["labels"] =
        "id;sex;age;phenotype\n02003;F;43,5;\"Fits, mild "
        "(HP:0001250)\"\n2003;M;49;none\nc;F;7;\"HP:0000002\nhp_0001250\"\n";
    for (const auto& [form, content] : forms) {
        request.people = file(content);
        EXPECT_EQ(everyone("02003 2003 c", "sex,age,phenotype", {"HP:0001250"}), expected) << form;
    }
}

TEST_F(Sheets, BytesThatAreNotUtf8MatterOnlyInACellThatIsUsed) {
    const auto told = [](const std::string& line) {
        return AllOf(HasSubstr(line), HasSubstr("save the file as UTF-8"));
    };
    request.people = file(
        "Cl\xednica\nsample,sex,m\xe9"
        "decin\na,male,Ren\xe9\n");
    EXPECT_EQ(everyone("a", "sex"), (Cells{{"male any any", 1}}));
    request.people = file("sample,sex\na,male\nRen\xe9,male\n");
    EXPECT_THAT(refusal([&] { everyone("a Ren\u00e9", "sex"); }), told(":3:"));
    request.people = file("f a 0 0 1 0\nf Ren\xe9 0 0 1 0\n");
    EXPECT_THAT(refusal([&] { everyone("a Ren\u00e9", "sex"); }), told(":2:"));
    request.people.reset();
    EXPECT_THAT(refusal([&] { everyone("Ren\xe9", ""); }), told("sample 1"));
    for (const auto* list : {"a\nRen\xe9\n", "f a\nf Ren\xe9\n", "sample,note\nRen\xe9,\n"}) {
        request.remove = file(list);
        EXPECT_THAT(refusal([&] { everyone("a b Ren\u00e9", ""); }), told(":2:")) << list;
    }
    request.remove = file({"a\0\n\0", 4});
    EXPECT_THAT(refusal([&] { everyone("a b", ""); }), HasSubstr("save it as UTF-8"));
}

TEST_F(Sheets, AccentedNamesMatchHoweverTheyAreComposed) {
    for (const auto* name : {"Ren\u00e9", "Rene\u0301"}) {
        request.people = file(fmt::format("sample,sex\n{},male\n", name));
        EXPECT_EQ(everyone("Ren\u00e9", "sex"), (Cells{{"male any any", 1}}));
    }
    request.people = scratch.at("book");
    write_workbook(*request.people, {sheet_of("sample,sex\nRene\u0301,male")});
    EXPECT_EQ(everyone("Ren\u00e9", "sex"), (Cells{{"male any any", 1}}));
}

TEST_F(Sheets, NamesAreNeverGuessedAndTheUnmatchedCountAsUnknown) {
    request.people = file("sample,sex\nA1_2,female\nb,male\n");
    EXPECT_EQ(everyone("A1 b", "sex"), (Cells{{"unknown any any", 1}, {"male any any", 1}}));
    EXPECT_THAT(found(), AllOf(HasSubstr("warning: 1 of 2 people are unmatched"), Not(HasSubstr("A1"))));
    everyone("A1 B b", "sex,age");
    EXPECT_THAT(found(), AllOf(HasSubstr("poor-match: 2 of 3 people are unmatched"), HasSubstr("no column named age")));
    request.people.reset();
    EXPECT_EQ(everyone("A1", "sex"), (Cells{{"unknown any any", 1}}));
    EXPECT_THAT(found(), HasSubstr("missing-trait: there are filters but no --people"));
}

TEST_F(Sheets, SexIsReadInEveryUsualCoding) {
    for (const auto* text :
         {"sample,sex\na,F", "sample,gender\na,female", "sample,sex\na,FEMALE", "sample,sex\na,NCIT:C16576",
          "sample,gender,sex\na,male,f", "fam a 0 0 2 -9\n", "fam\ta\t0\t0\t2\t1\tA A\n", "#IID\tSEX\na\t2\n"}) {
        EXPECT_EQ(only_person(text).sex, Sex::female) << text;
    }
    EXPECT_EQ(
        only_person("Family ID\tIndividual ID\tPaternal ID\tMaternal ID\tGender\tPhenotype\nf\ta\t0\t0\t1\t0\n").sex,
        Sex::male);
    EXPECT_EQ(only_person("fam a 0 0 0 -9\n").sex, Sex::unknown);
    EXPECT_EQ(only_person("sample,sex\na,Prefer not to say").sex, Sex::withheld);
}

TEST(Ages, FallIntoTheirBands) {
    const std::map<std::string, Strings> bands{
        {"0-17", {"0", "17.99", "P3D", "P215M", "<18", "18 months", "PT5H"}},
        {"18-29", {"18", "P216M", "29", "20-24"}},
        {"30-39", {"30", "P39Y11M"}},
        {"40-49", {"43", "43.5", "43,5", "P43Y6M", "40-49", "40 \u2013 49", "43 years", "4.3E+01"}},
        {"50-59", {"50", "59.9"}},
        {"60+", {"60", "60+", ">89", "\u2265 65", "130"}}};
    for (const auto& [band, ages] : bands) {
        for (const auto& age : ages) EXPECT_EQ(try_parse_age(age), parse_age_band(band)) << age;
    }
    for (const auto* age : {"", "-3", "1980", "35-44", "18+", "<30", "4 3", "P", "43x", "1980-02-01", "nan", "49-40"}) {
        EXPECT_EQ(try_parse_age(age), std::nullopt) << age;
    }
}

TEST_F(Sheets, AnAmbiguousValueIsRefusedWithItsLineAndWithoutTheName) {
    const std::map<std::string, std::string> cases{{"Smith,0,,", "ambiguous outside a PED"},
                                                   {"Smith,1,,", "ambiguous outside a PED"},
                                                   {"Smith,W,,", "the sex is not"},
                                                   {"Smith,F,1980,", "the age is not"},
                                                   {"Smith,F,43,5,HP:0000001", "the row has 5 cells"},
                                                   {"Smith,F,4,asthma", "no term id"},
                                                   {"Smith,F,4,HP:1250", "malformed"},
                                                   {"Smith,F,4,HP:0000002 not HP:0001250", "negated"},
                                                   {"Smith,F,4,HP:0001250 HP:0000002 (excluded)", "negated"},
                                                   {",F,4,", "name is missing"},
                                                   {"a,M,,", "another sex or age"}};
    for (const auto& [row, cause] : cases) {
        const auto text = "sample,sex,age,phenotype\na,F,4,\n" + row;
        EXPECT_THAT(refusal([&] { only_person(text); }),
                    AllOf(HasSubstr(":3: "), HasSubstr(cause), Not(HasSubstr("Smith"))));
    }
    EXPECT_THAT(refusal([&] { only_person("a,female\n"); }), HasSubstr("has no header"));
    EXPECT_THAT(refusal([&] { only_person("FID IID sex\nf a 0\nf b 1\n"); }),
                HasSubstr("0 and 1 alone, which is ambiguous"));
    EXPECT_THAT(refusal([&] { only_person("site,code,ward,bed,smoker,visits\nx,a,1,1,1,1\n"); }),
                HasSubstr(":1: this is neither"));
}

TEST_F(Sheets, AWorkbookIsReadAsItIsShown) {
    write_workbook(
        scratch.at("book"),
        {R"(<row r="3"><c r="B3" t="s"><v>0</v></c><c r="D3" t="s"><v>1</v></c></row>)"
         R"(<row r="4"><c r="B4" s="1"><v>2003</v></c><c r="D4" t="str"><f>X1</f><v>male</v></c></row>)"
         R"(<row r="9"><c r="B9"><v>2003</v></c><c r="D9" t="s"><v>2</v></c><c r="F9"><v>1</v></c></row>)"},
        "<si><t>sample</t></si><si><t>sex</t></si><si><r><t>fe</t></r><r><t>male</t></r><rPh><t>x</t></rPh></si>");
    const auto people = read_people(scratch.at("book"), CellLayout::parse("sex", {}), findings);
    EXPECT_EQ(people.at("02003").sex, Sex::male);
    EXPECT_EQ(people.at("2003").sex, Sex::female);
    EXPECT_THAT(people.at("2003").source, testing::EndsWith("book:9"));
}

TEST_F(Sheets, AWorkbookThatIsAmbiguousDamagedOrHugeIsRefused) {
    const auto refused = [&](const Strings& sheets, const std::string& strings = "") {
        write_workbook(scratch.at("book"), sheets, strings);
        return refusal([&] { only_person(scratch.read("book")); });
    };
    const auto sheet = sheet_of("sample,sex\na,F");
    EXPECT_THAT(refused({sheet, sheet}), HasSubstr("2 sheets that could be meant"));
    EXPECT_THAT(refusal([&] { only_person(scratch.read("book").substr(0, 400)); }), HasSubstr("not a whole .xlsx"));
    EXPECT_THAT(refused({sheet + R"(<row><c r="A3"><f>B1</f></c></row>)"}), HasSubstr("cell A3 has no stored value"));
    std::string repeats;
    for (int i = 0; i < 300; ++i) repeats += R"(<row><c t="s"><v>0</v></c></row>)";
    EXPECT_THAT(refused({repeats}, "<si><t>" + std::string(reading::limits::kMebibyte, 'x') + "</t></si>"),
                HasSubstr("limit of 256 MiB"));
}

TEST_F(Sheets, APersonCountsOnceUnderEachAncestorOfTheirCurrentTerms) {
    request.people = file(
        "sample,phenotype\na,HP:0005491\nb,HP:0003114\nc,HP:0008936;HP:0008936;HP:0001252\nd,HP:0999999\ne,HP:"
        "0000007\n");
    const Strings terms{"HP:0000256", "HP:0000518", "HP:0001252", "HP:0000001", "HP:0005491"};
    EXPECT_EQ(everyone("a b c d e", "phenotype", terms), (Cells{{"any any HP:0005491", 1}, {"any any HP:0001252", 1}}));

    request.ontology = file(
        "[Term]\nid: HP:0000001\n\n[Term]\nid: HP:0000256\nalt_id: HP:0005491\nis_a: HP:0000001 ! top\n\n"
        "[Term]\nid: HP:0000518\nis_a: HP:0000001\n\n[Term]\nid: HP:0003114\nis_obsolete: true\nreplaced_by: "
        "HP:0001113\n\n"
        "[Term]\nid: HP:0001113\nis_obsolete: true\nreplaced_by: HP:0000518\n\n[Term]\nid: HP:0001252\nis_a: "
        "HP:0000001\n\n"
        "[Term]\nid: HP:0008936\nis_a: HP:0001252 {source=\"x\"}\nis_a: HP:0000001\nis_a: HP:0008936\n\n"
        "[Term]\nid: HP:0000007\nis_obsolete: true\nreplaced_by: HP:0000007\n\n[Typedef]\nid: part_of\nis_a: "
        "HP:0000256\n");
    EXPECT_EQ(everyone("a b c d e", "phenotype", terms), (Cells{{"any any HP:0000256", 1},
                                                                {"any any HP:0005491", 1},
                                                                {"any any HP:0000518", 1},
                                                                {"any any HP:0001252", 1},
                                                                {"any any HP:0000001", 3}}));
    EXPECT_THAT(found(), HasSubstr("the ontology lacks 2 of the people's terms"));
}

TEST_F(Sheets, PhenopacketsCountWhatIsNotExcluded) {
    const std::string first =
        R"({"id": "p1", "subject": {"id": "a", "sex": "FEMALE", "timeAtLastEncounter": {"age": {"iso8601duration": "P43Y"}}},
        "phenotypicFeatures": [{"type": {"id": "HP:0000001"}, "onset": {"age": {"iso8601duration": "P3D"}}},
                               {"type": {"id": "HP:0000002"}, "excluded": true}]})";
    const std::string second = R"({"subject": {"id": "someone", "sex": "OTHER_SEX"}, "biosamples": [{"id": "b"}],
        "phenotypic_features": [{"type": {"id": "HP:0000001"}, "excluded": false}], "diseases": [{"term": {"id": "NCIT:C1"}}]})";
    scratch.write("packets/1.json", first);
    scratch.write("packets/more/2.JSON", second);
    scratch.write("packets/._1.json", "resource fork");
    const Strings terms{"HP:0000001", "HP:0000002", "NCIT:C1"};
    for (const auto& path : {scratch.at("packets"), file("{\"members\": [" + first + ',' + second + "]}"),
                             file("{\"proband\": " + first + ", \"relatives\": [" + second + "]}")}) {
        request.people = path;
        EXPECT_EQ(everyone("a b", "sex,age,phenotype", terms), (Cells{{"female any any", 1},
                                                                      {"other any any", 1},
                                                                      {"any 40-49 any", 1},
                                                                      {"any unknown any", 1},
                                                                      {"any any HP:0000001", 2},
                                                                      {"any any NCIT:C1", 1}}));
    }

    request.people = scratch.at("packets");
    scratch.write("packets/3.json", R"({"id": "p3", "subject": {"id": "a", "sex": "MALE"}})");
    EXPECT_EQ(everyone("p1 p3", "sex"), (Cells{{"female any any", 1}, {"male any any", 1}}));
    EXPECT_THAT(refusal([&] { everyone("a", "sex"); }), HasSubstr("3.json describe different people"));
}

TEST_F(Sheets, MalformedJsonIsRefusedWithoutQuotingIt) {
    const std::map<std::string, std::string> cases{{"{\"subject\":\n{\"id\": \"Smith", ":2: the JSON is malformed"},
                                                   {R"({"subject": "Smith"})", "does not have the type"},
                                                   {R"({"name": "Smith"})", "no Phenopacket"},
                                                   {"{\"a\":" + std::string(100000, '['), "limit of 64 levels"}};
    for (const auto& [text, cause] : cases) {
        EXPECT_THAT(refusal([&, json = text] { only_person(json); }), AllOf(HasSubstr(cause), Not(HasSubstr("Smith"))));
    }
}

TEST_F(Sheets, TermsAreReadWithOrWithoutLabels) {
    for (const auto* text :
         {"HP:0001250\nNCIT:C3020\n", "Our terms\r\n# HP:0000009\r\nhp:0001250 ! fits\r\nncit:c3020\r\n",
          "label,id\n\"Fits, any\",HP:0001250\nOther,NCIT_C3020\n"}) {
        EXPECT_THAT(read_terms(file(text)), ElementsAre("HP:0001250", "NCIT:C3020")) << text;
    }
    EXPECT_THAT(refusal([&] { std::ignore = read_terms(file("HP:125\nHP:0001250\n")); }),
                HasSubstr(":1: 'HP:125' is not a term"));
}

using CountsTables = FilesTest;

TEST_F(CountsTables, ASpreadsheetGivesTheSameCountsHoweverItWasSaved) {
    for (const auto& [form, content] : resaved("variant,count\nchr1-100-A-C,1200\n1:200:G>T,0\n2:5:A>C,3\n")) {
        EXPECT_EQ(count(content, {kAToC, "1:200:G>T"}), (Cells{{kAToC, 1200}})) << form;
        EXPECT_THAT(found(), HasSubstr("1 rows skipped: the variant is not in the dictionary")) << form;
    }
}

TEST_F(CountsTables, ABadCountIsRefusedWithFileAndLine) {
    request.max_people = 5000;
    const std::map<std::string, std::string> cases{{"1:200:G>T;-1", "the count is negative"},
                                                   {"1:200:G>T;2.5", "the count is not a whole"},
                                                   {"1:200:G>T;1,234", "the count is ambiguous"},
                                                   {"1:200:G>T;5001", "the count is larger than the 5000"},
                                                   {"1:200:G>T;99999999999999999999", "the count is larger"},
                                                   {"1:200:G>T;", "the count is missing"},
                                                   {"chr1-100-AT-CT;0", "a duplicate: line 2"},
                                                   {"Total;4", "'Total' is not a variant"},
                                                   {";4", "the row needs a chromosome"},
                                                   {"rs12;4", "the row needs a chromosome"}};
    for (const auto& [row, cause] : cases) {
        const auto text = "variant;count\n1:100:A>C;4\n" + row;
        EXPECT_THAT(refusal([&] { count(text, {kAToC, "1:200:G>T"}); }), HasSubstr(":3: " + cause));
    }
}

TEST_F(CountsTables, RowsThatWouldLeaveAFalseZeroAreRefused) {
    const auto refused = [&](const std::string& text, const char* filters, const Strings& terms = {}) {
        return refusal([&] { count(text, {kAToC}, CellLayout::parse(filters, terms)); });
    };
    EXPECT_THAT(refused("variant,count\n1:100:A>C,4\n", "sex"), HasSubstr("needs a column"));
    EXPECT_THAT(refused("variant,sex,count\n1:100:A>C,any,4\n", "sex"), HasSubstr("do not add up"));
    EXPECT_THAT(refused("variant,sex,count\n1:100:A>C,male,4\n", "sex"), HasSubstr("do not add up"));
    EXPECT_THAT(refused("variant,sex,count\n1:100:A>C,male,4\n", ""),
                HasSubstr(":2: this dataset cannot be filtered by sex"));
    EXPECT_THAT(refused("variant,phenotype,count\n1:100:A>C,HP:0000001,4\n", "phenotype", {"HP:0000001"}),
                HasSubstr("larger than that for"));
    count("variant,phenotype,count\n1:100:A>C,any,4\n", {kAToC}, CellLayout::parse("phenotype", {"HP:0000001"}));
    EXPECT_THAT(found(), HasSubstr("has no row for any phenotype"));
}

TEST_F(CountsTables, OurOwnTableIsCheckedAgainstTheDataset) {
    const auto dictionary = dictionary_of({kAToC});
    const auto layout = CellLayout::parse("phenotype", {"HP:0000001"});
    const auto path = scratch.at("counts");
    save_counts_table({{{0, 4}}, 9}, dictionary, layout, {}, path);
    const auto refused = [&](const Dictionary& other, const CellLayout& cells) {
        return refusal([&] { count_paths({path}, other, cells); });
    };
    EXPECT_EQ(count_paths({path}, dictionary, layout), (Cells{{kAToC, 4}}));
    EXPECT_THAT(stops(), testing::IsEmpty());
    count_paths({path}, dictionary_of({kAToC, "2:1:A>C"}), layout);
    EXPECT_THAT(found(), HasSubstr("counted with another dictionary"));
    EXPECT_THAT(refused(dictionary, CellLayout::parse("phenotype", {"HP:0000002"})),
                HasSubstr("other filters or terms"));
    EXPECT_THAT(refused(dictionary_of({kAToC}, {"GRCh37"}), layout),
                HasSubstr("is on GRCh38, but the dictionary is on GRCh37"));
    EXPECT_THAT(refusal([&] { count_paths({path, path}, dictionary, layout); }), HasSubstr("must be the only input"));
    EXPECT_THAT(refusal([&] { count("# bioeth_counts=3\nvariant,count\n", {kAToC}); }), HasSubstr("counts format 3"));
    request.max_people = 8;
    EXPECT_THAT(refused(dictionary, layout), HasSubstr("is of 9 people"));
    request.keep = path;
    EXPECT_THAT(refused(dictionary, layout), HasSubstr("cannot apply"));
}

}  // namespace
}  // namespace bioeth::genomics
