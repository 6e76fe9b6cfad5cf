// The text files of a PLINK set. Its genotypes are plink2's to read.

#include "fuzz.hpp"
#include "genomics/plink/plink_set.hpp"
#include "genomics/variants/variant_file.hpp"

using namespace bioeth;
using namespace bioeth::genomics;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::read_as_file({data, size}, [](const fs::path& path) {
        const auto [names, families, sexes] = read_plink_samples(path);
        ensure(!names.empty() && names.size() == families.size() && names.size() == sexes.size(),
               "a sample has no family or sex");
    });
    for (const auto open : {open_bim, open_vcf}) {
        fuzz::read_as_file({data, size}, [open](const fs::path& path) {
            for (const auto sites = open(reading::InputFile{path}, "GRCh38"); sites->next();) {
                ensure(sites->alleles().variants.size() <= sites->record().alts.size(), "an allele came from nowhere");
                std::ignore = sites->has_provisional_ref();
            }
        });
    }
    return 0;
}
