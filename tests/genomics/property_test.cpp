#include "core/text.hpp"
#include "fixtures.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "genomics/variants/reference.hpp"
#include "properties.hpp"
#include "reading/table.hpp"

namespace bioeth::genomics {
namespace {

struct MadeUpPerson {
    std::string name;
    std::string sex;
    std::string age;
    Strings terms;
    std::set<std::string> variants;
};

/// One file of some of `people`, who learn what it gives them.
std::string made_up_vcf(std::vector<MadeUpPerson>& people) {
    const auto members = std::span{people}.subspan(below(people.size()));
    Strings names;
    for (const auto& person : members) names.push_back(person.name);
    Strings rows;
    for (auto left = below(8); left > 0; --left) {
        const auto pos = 1 + below(3);
        const Strings alts{text_from("CGT", 1), text_from("CGT", 1)};
        auto row = fmt::format("1 {} A {}", pos, join(alts, ","));
        for (auto& person : members) {
            Strings calls;
            for (const char call : text_from("000.12", 1 + below(3))) {
                calls.emplace_back(1, call);
                if (call > '0') person.variants.insert(fmt::format("1:{}:A>{}", pos, alts[call - '1']));
            }
            row += ' ' + join(calls, text_from("/|", 1));
        }
        rows.push_back(row);
    }
    return vcf(join(names, " "), rows);
}

Cells plain_count(const std::vector<MadeUpPerson>& people) {
    Cells cells;
    for (const auto& person : people) {
        auto terms = person.terms;
        terms.emplace_back("any");
        for (const auto& variant : person.variants) {
            for (const auto& sex : {person.sex, std::string{"any"}}) {
                for (const auto& age : {person.age, std::string{"any"}}) {
                    for (const auto& term : terms) {
                        const auto selection = fmt::format(" {} {} {}", sex, age, term);
                        ++cells[selection == " any any any" ? variant : variant + selection];
                    }
                }
            }
        }
    }
    return cells;
}

using Properties = FilesTest;

TEST_F(Properties, OverlappingFilesGiveAPlainFourWayCountThatSurvivesItsTable) {
    const Strings terms{"HP:0000001", "HP:0000002"};
    const auto layout = CellLayout::parse("sex+age+phenotype", terms);
    const auto dictionary = dictionary_of(
        {"1:1:A>C", "1:1:A>G", "1:1:A>T", "1:2:A>C", "1:2:A>G", "1:2:A>T", "1:3:A>C", "1:3:A>G", "1:3:A>T"});
    for_all([&] {
        std::vector<MadeUpPerson> people(1 + below(6));
        std::string sheet = "sample,sex,age,phenotype\n";
        for (std::size_t i = 0; i < people.size(); ++i) {
            people[i] = {std::to_string(i), std::string{to_string(static_cast<Sex>(below(kSexes)))},
                         std::string{to_string(static_cast<AgeBand>(below(kAgeBands)))}};
            std::ranges::copy_if(terms, std::back_inserter(people[i].terms), [](const auto&) { return below(2) == 0; });
            sheet += join({people[i].name, people[i].sex, people[i].age, join(people[i].terms, ";")}, ",") + '\n';
        }
        CountRequest cohort{.people = file(sheet)};
        for (auto left = 1 + below(3); left > 0; --left) cohort.files.emplace_back(file(made_up_vcf(people)));
        const auto counts = count_carriers(cohort, dictionary, layout, findings);
        RC_ASSERT(cells_of(counts, dictionary, layout) == plain_count(people));

        save_counts_table(counts, dictionary, layout, findings, scratch.at("table"));
        RC_ASSERT_FALSE(count_carriers({{scratch.at("table")}}, dictionary, layout, findings) != counts);
    });
}

TEST_F(Properties, EverySpellingOfOneChangeAlignsToOneVariant) {
    for_all([&] {
        const auto genome = text_from("AC", 4 + below(12));
        const auto cut = 1 + below(genome.size() - 2);
        const auto changed = below(2) == 0
                                 ? genome.substr(0, cut) + text_from("AC", 1 + below(3)) + genome.substr(cut)
                                 : genome.substr(0, cut) + genome.substr(cut + 1 + below(genome.size() - cut - 1));
        Reference reference{file(">1\n" + genome + '\n'), "GRCh38"};
        std::set<std::string> aligned;
        const auto shortest = std::min(genome.size(), changed.size());
        for (std::size_t head = 0; head < shortest && genome.substr(0, head) == changed.substr(0, head); ++head) {
            for (std::size_t tail = 0; head + tail < shortest && changed.ends_with(genome.substr(genome.size() - tail));
                 ++tail) {
                auto variant = *make_variant("1", static_cast<std::uint32_t>(head + 1),
                                             genome.substr(head, genome.size() - head - tail),
                                             changed.substr(head, changed.size() - head - tail));
                reference.left_align(variant);
                RC_ASSERT(std::string{genome}.replace(variant.pos - 1, variant.ref.size(), variant.alt) == changed);
                RC_ASSERT(reference.rightmost_start(variant) > head);
                aligned.insert(to_string(variant));
            }
        }
        RC_ASSERT(aligned.size() == 1U);
    });
}

TEST_F(Properties, QuotedCellsComeBackAsTheyWere) {
    for_all([&] {
        const auto separator = text_from(",;\t|", 1);
        std::vector<Strings> rows(1 + below(4));
        auto text = "one" + separator + "two\n";
        for (auto& row : rows) {
            Strings quoted;
            while (row.size() < 2) {
                row.push_back('a' + text_from("b,;\t|\" #\n", below(6)) + 'z');
                // Empty lines within a cell are not kept.
                RC_PRE(split(row.back(), '\n').size() < 3);
                const auto pieces = split(row.back(), '"');
                quoted.push_back('"' + join({pieces.begin(), pieces.end()}, "\"\"") + '"');
            }
            text += join(quoted, separator) + (below(2) == 0 ? "\n" : "\r\n");
        }
        auto table = reading::Table::open(
            reading::InputFile{file(text)}, [](const reading::Header& header) { return header.has({"two"}); },
            text.size());
        std::vector<Strings> read;
        while (table.next()) read.emplace_back(table.cells().begin(), table.cells().end());
        RC_ASSERT(read == rows);
    });
}

TEST_F(Properties, ADamagedDictionaryIsRefusedOrStillFindsEachOfItsVariants) {
    const auto whole = to_bytes(dictionary_of({"1:5:A>C", "1:5:AT>A", "2:9:G><DEL>", "X:1:T>G"}).bytes());
    for_all([&] {
        auto bytes = whole;
        bytes[below(bytes.size())] = static_cast<std::uint8_t>(below(256));
        try {
            const auto dictionary = Dictionary::from_bytes(bytes);
            dictionary.validate();
            for (std::uint32_t i = 0; i < dictionary.size(); ++i) {
                RC_ASSERT(dictionary.find(parse_variant(to_string(dictionary.at(i)))).value_or(i + 1) == i);
            }
        } catch (const Error& error) {
            RC_ASSERT_FALSE(error.code() != Errc::bad_input);
        }
    });
}

}  // namespace
}  // namespace bioeth::genomics
