#include "support/counts.hpp"

namespace bioeth::bench {

void write_dense_counts(const fs::path& path, std::uint64_t markers, std::uint64_t hospital, DenseRows kind) {
    AtomicFile file{path};
    const bool has_genotypes = kind == DenseRows::genotypes;
    auto rows = fmt::format("# people=1000\nchrom\tpos\tref\talt\tsex\tage\tphenotype\tcarriers{}\n",
                            has_genotypes ? "\thomozygous\themizygous\tallele_number" : "");
    const auto add = [&](std::uint64_t marker, std::string_view sex, std::uint64_t carriers) {
        fmt::format_to(std::back_inserter(rows), "1\t{}\tA\tG\t{}\tany\tany\t{}", marker + 1, sex, carriers);
        rows += has_genotypes ? fmt::format("\t{}\t0\t2000\n", women_of(marker, hospital)) : "\n";
    };
    for (std::uint64_t marker = 0; marker < markers; ++marker) {
        add(marker, "any", carriers_of(marker, hospital));
        if (kind == DenseRows::by_sex) {
            add(marker, "female", women_of(marker, hospital));
            add(marker, "male", carriers_of(marker, hospital) - women_of(marker, hospital));
        }
        if (rows.size() > 1 << 20) file.write(bytes_of(std::exchange(rows, {})));
    }
    file.write(bytes_of(rows));
    file.commit();
}

}  // namespace bioeth::bench
