// Sample sheets, workbooks, pedigrees, Phenopackets in JSON and YAML, id lists, term lists and ontologies.

#include "fuzz.hpp"
#include "genomics/people/ontology.hpp"
#include "genomics/people/roster.hpp"

using namespace bioeth;
using namespace bioeth::genomics;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const auto layout = CellLayout::parse("sex,age,phenotype", {"HP:0001250"});
    const ByteView bytes{data, size};
    fuzz::read_as_file(bytes, [](const fs::path& path) {
        reading::Findings findings;
        std::ignore = read_people(path, layout, findings);
    });
    for (const auto role : {&PeopleFiles::sheet, &PeopleFiles::keep, &PeopleFiles::remove}) {
        fuzz::read_as_file(bytes, [role](const fs::path& path) {
            Roster roster;
            for (const auto* name : {"a", "b", "c"}) std::ignore = roster.add_column(*name == 'c' ? "" : "F", name);
            PeopleFiles files;
            files.*role = path;
            reading::Findings findings;
            const auto people = roster.settle(files, layout, findings).size();
            ensure(people >= 1 && people <= 3, "the number of people is impossible");
        });
    }
    fuzz::read_as_file(bytes,
                       [](const fs::path& path) { std::ignore = CellLayout::parse("phenotype", read_terms(path)); });
    fuzz::read_as_file(bytes,
                       [](const fs::path& path) { std::ignore = Ontology::read(path).implied_by("HP:0001250"); });
    return 0;
}
