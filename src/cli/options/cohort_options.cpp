#include "cli/options/cohort_options.hpp"

#include "cli/options/finding_options.hpp"
#include "cli/options/output_path.hpp"
#include "genomics/plink/plink_set.hpp"

namespace bioeth::cli {

void add_cohort_options(Command command, CohortOptions& options) {
    command
        .option("inputs", options.inputs,
                "VCF, BCF, PLINK .bed or .pgen files (- for stdin); count and upload also take one counts table")
        .required()
        .shown_as("FILE");
    command.option("--keep", options.keep, "Count only these samples, one name a line, or FID and IID").shown_as("IDS");
    command.option("--remove", options.remove, "Leave out these people, with all their samples").shown_as("IDS");
    command
        .option("--people", options.people,
                "Person, sex, age and phenotypes: CSV, TSV, .xlsx, PED, .psam or Phenopackets")
        .shown_as("FILE|DIR");
    command.option("--ontology", options.ontology, "Count a person under their terms' ancestors too").shown_as("OBO");
    command.option("--reference", options.reference, "Check REF and left-align indels by this genome")
        .shown_as("FASTA");
    command.option("--regions", options.regions, "The capture kit: outside it, someone with no row was not read")
        .shown_as("BED");
    command.flag("--assume-normalized", options.assume_normalized,
                 "With no dictionary and no --reference: indels are left-aligned already");
    command.flag("--keep-failed", options.keep_failed, "Count rows, alleles and calls that failed a filter");
    command.flag("--pass-only", options.pass_only, "Leave those out, as is the default");
    command.option("--min-gq", options.min_gq, "A call with a lower quality (GQ, RGQ, GQX) is missing").shown_as("N");
    command.option("--min-dp", options.min_dp, "A call with a lower depth (MIN_DP, DP, DPI, AD) is missing")
        .shown_as("N");
    command.flag("--allow-poor-match", options.allow_poor_match,
                 "Go on even if few markers or people match: --accept poor-match");
    add_accept_option(command, options.accepted);
}

genomics::CountRequest request_of(const CohortOptions& options) {
    if (options.keep_failed && options.pass_only) fail(Errc::bad_input, "--keep-failed does not go with --pass-only");
    auto accepted = parse_findings(options.accepted);
    if (options.allow_poor_match) accepted.insert(reading::Finding::poor_match);
    return {.files = {options.inputs.begin(), options.inputs.end()},
            .keep = options.keep,
            .people = options.people,
            .ontology = options.ontology,
            .reference = options.reference,
            .keep_failed = options.keep_failed,
            .pass_only = options.pass_only,
            .acceptance = {std::move(accepted)},
            .remove = options.remove,
            .min_gq = options.min_gq,
            .min_dp = options.min_dp,
            .assume_normalized = options.assume_normalized,
            .regions = options.regions};
}

void require_distinct_output(const std::string& output, const CohortOptions& options) {
    require_distinct_output(
        output, options.inputs,
        {options.keep, options.remove, options.people, options.ontology, options.reference, options.regions});
    for (const auto& input : options.inputs) {
        for (const auto& paths : {genomics::plink_companions(input).sites, genomics::plink_companions(input).samples}) {
            require_distinct_output(output, std::vector<std::string>{paths.begin(), paths.end()}, {});
        }
    }
}

}  // namespace bioeth::cli
