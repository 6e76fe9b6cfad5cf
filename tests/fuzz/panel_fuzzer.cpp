// Every input of `dict build`: VCF, .bim, .pvar, ClinVar, gnomAD, scoring files, lists, tables, BED and genes.

#include "fuzz.hpp"
#include "genomics/dictionary/dictionary_builder.hpp"
#include "genomics/dictionary/gene_file.hpp"
#include "genomics/dictionary/panel.hpp"
#include "genomics/variants/regions.hpp"

using namespace bioeth;
using namespace bioeth::genomics;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::read_as_file({data, size}, [](const fs::path& path) {
        reading::Findings findings;
        std::ignore = Regions::read_bed(path, "GRCh38", findings);
    });
    static const TemporaryDirectory kFolder;
    static const auto kGenome = [] {
        write_file(kFolder.path() / "genome.fa", bytes_of(">1\nAATTCACACAGGGT\n"));
        return kFolder.path() / "genome.fa";
    }();
    static const auto kPanel = [] {
        write_file(kFolder.path() / "panel.txt", bytes_of("1:5:C>T\n1:100:A>G\nX:7:AT>A\n"));
        reading::Findings findings;
        return build_dictionary({{kFolder.path() / "panel.txt"}, {"GRCh38"}}, findings);
    }();
    fuzz::read_as_file({data, size}, [](const fs::path& path) {
        reading::Findings findings;
        with_genes(kPanel, read_genes(path, kPanel, findings)).validate();
    });
    const std::array<PanelCriteria, 4> criteria{{{}, {}, {"pathogenic", 1}, {.max_frequency = 0.1}}};
    std::optional<Dictionary> dictionary;
    fuzz::read_as_file({data, size}, [&](const fs::path& path) {
        reading::Findings findings;
        dictionary = build_dictionary(
            {{path}, {"GRCh38"}, size % 4 == 1 ? std::optional{kGenome} : std::nullopt, {}, criteria[size % 4]},
            findings);
    });
    if (!dictionary) return 0;
    dictionary->validate();
    for (std::uint32_t i = 0; i < dictionary->size(); ++i)
        ensure(dictionary->find(dictionary->at(i)) == i, "a marker is lost");
    return 0;
}
