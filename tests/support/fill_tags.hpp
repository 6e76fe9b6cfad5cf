#pragma once

#include <map>
#include <sstream>

#include "genomics/variants/variant.hpp"
#include "support/support.hpp"

namespace bioeth::test {

/// Homozygous people, allele count and allele number.
using Tags = std::array<std::uint64_t, 3>;

/// By `bcftools +fill-tags`, for each allele that is not symbolic, in its trimmed spelling.
inline std::map<std::string, Tags> fill_tags(const fs::path& cohort) {
    const Scratch scratch;
    // bcftools stops at a contig or filter that the header does not declare.
    std::string declared = "##FILTER=<ID=NA,Description=\"NA\">\n##contig=<ID=X>\n";
    for (int chrom = 1; chrom <= 22; ++chrom) declared += fmt::format("##contig=<ID={}>\n", chrom);
    const std::string pipeline =
        R"(bcftools view "$0" | sed "1r $1" | bcftools norm -m -any -Ou | bcftools +fill-tags -Ou -- -t AC,AN,AC_Hom |)"
        R"(bcftools query -f '%CHROM:%POS:%REF:%ALT %AC_Hom %AC %AN\n')";
    const auto outcome =
        run({"/bin/bash", "-o", "pipefail", "-c", pipeline, cohort, scratch.write("declared", declared)});
    if (outcome.status != 0) throw std::runtime_error{outcome.err};
    std::map<std::string, Tags> tags;
    std::istringstream rows{outcome.out};
    std::string text;
    for (Tags row{}; rows >> text >> row[0] >> row[1] >> row[2];) {
        const auto variant = genomics::parse_variant(text);
        if (!variant.is_symbolic()) tags[to_string(variant)] = {row[0] / 2, row[1], row[2]};
    }
    return tags;
}

}  // namespace bioeth::test
