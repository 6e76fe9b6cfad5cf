#pragma once

#include <fmt/format.h>

#include "core/text.hpp"
#include "fixtures.hpp"
#include "genomics/cohort/counts_table.hpp"

namespace bioeth::genomics {

/// Carriers, homozygous, hemizygous and called alleles.
using Four = std::array<std::uint64_t, kGenotypeNumbers>;
/// By variant or gene.
using Numbers = std::map<std::string, Four>;

/// Of everyone.
inline Numbers numbers_in(const Counts& counts, const Dictionary& dictionary, const CellLayout& layout) {
    Numbers found;
    for_each_row(counts, layout, [&](const CountRow& row) {
        if (row.offset != 0) return;
        const bool is_gene = row.position >= dictionary.size();
        found[is_gene ? dictionary.genes()[row.position - dictionary.size()].name
                      : to_string(dictionary.at(row.position))] = row.numbers;
    });
    return found;
}

/// Counts with genotypes.
class FourNumbersTest : public FilesTest {
protected:
    /// A row is "CHROM POS REF ALT FILTER INFO FORMAT" and a column for each of `samples`.
    std::string rows_of(const std::string& samples, const Strings& rows, const std::string& meta = "") {
        auto text = vcf(samples, {}, meta);
        for (const auto& row : rows) {
            auto cells = words(row);
            cells.insert(cells.begin() + 4, ".");
            cells.insert(cells.begin() + 2, ".");
            text += fmt::format("{}\n", fmt::join(cells, "\t"));
        }
        return file(text);
    }

    /// Also checks that counting carriers alone finds the same ones.
    Numbers four(const Strings& paths, const Strings& markers) {
        const auto dictionary = dictionary_of(markers);
        request.files = {paths.begin(), paths.end()};
        CellLayout layout;
        auto carriers = numbers_in(count_carriers(request, dictionary, layout, findings), dictionary, layout);
        layout.has_genotypes = true;
        findings = {};
        auto numbers = numbers_in(count_carriers(request, dictionary, layout, findings), dictionary, layout);
        for (const auto& [marker, four] : numbers) EXPECT_EQ(carriers[marker][kCarriers], four[kCarriers]) << marker;
        return numbers;
    }

    /// The called alleles of each marker, in the order given.
    std::vector<std::uint64_t> called(const Strings& paths, const Strings& markers) {
        auto numbers = four(paths, markers);
        std::vector<std::uint64_t> alleles;
        for (const auto& marker : markers) alleles.push_back(numbers[marker][kCalledAlleles]);
        return alleles;
    }
};

}  // namespace bioeth::genomics
