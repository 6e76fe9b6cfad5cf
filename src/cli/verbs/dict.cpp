#include <nlohmann/json.hpp>

#include "cli/options/finding_options.hpp"
#include "cli/options/output_path.hpp"
#include "cli/reports/findings_report.hpp"
#include "cli/verbs/verbs.hpp"
#include "core/hash.hpp"
#include "genomics/dictionary/panel.hpp"

namespace bioeth::cli {
namespace {

using genomics::Dictionary;

struct BuildOptions {
    std::vector<std::string> files;
    genomics::DictionaryInfo info;
    std::string id_bits = "32";
    std::optional<std::string> reference;
    std::optional<std::string> regions;
    std::optional<std::string> genes;
    genomics::PanelCriteria criteria;
    bool publish_variants = false;
    std::vector<std::string> accepted;
    std::string output;
};

Json summary_of(const Dictionary& dictionary) {
    return {{"build", dictionary.build()},       {"version", dictionary.version()},
            {"rule", dictionary.rule()},         {"id_bits", dictionary.id_bits()},
            {"variants", dictionary.size()},     {"genes", dictionary.genes().size()},
            {"remapped", dictionary.remapped()}, {"sha256", sha256(dictionary.bytes()).hex()}};
}

Dictionary build_and_report(const BuildOptions& options, reading::Findings& findings) {
    genomics::PanelRequest request{{options.files.begin(), options.files.end()},
                                   options.info,
                                   options.reference,
                                   options.regions,
                                   options.criteria,
                                   options.genes};
    request.info.id_bits = options.id_bits == "128" ? 128 : 32;
    try {
        auto dictionary = genomics::build_dictionary(request, findings);
        print_findings(findings);
        return dictionary;
    } catch (const Error&) {
        // If every row was skipped, the findings say why.
        print_findings({.rows = findings.rows});
        throw;
    }
}

void build(const Context& context, const BuildOptions& options) {
    require_distinct_output(options.output, options.files, {options.reference, options.regions, options.genes});
    if (options.output == "-") fail(Errc::bad_input, "a dictionary is binary; give -o the name of a file");
    const reading::Acceptance acceptance{parse_findings(options.accepted)};
    reading::Findings findings;
    const auto dictionary = build_and_report(options, findings);
    require_public_input(findings, options.publish_variants);
    // A marker in the wrong order stops every hospital's upload, and a dataset's dictionary never changes.
    std::erase_if(findings.raised, [](const auto& each) { return each.finding != reading::Finding::allele_order; });
    findings.require_accepted(acceptance);
    write_file(options.output, dictionary.bytes());
    if (dictionary.remapped() > 0) {
        note(fmt::format("{} marker ids collided with others and were remapped", dictionary.remapped()));
    }
    const auto summary = summary_of(dictionary);
    context.print(summary, fmt::format("{} variants on {}, version {}, SHA-256 {}", dictionary.size(),
                                       dictionary.build(), dictionary.version(), summary["sha256"].get<std::string>()));
}

/// The program checks stdout for errors once, as it ends.
void put(const std::string& text) {
    std::fputs(text.c_str(), stdout);
}

/// Prints row by row, under --json too, since a dictionary may have millions.
void show_dictionary(const Context& context, const std::string& path) {
    const auto dictionary = Dictionary::open(path);
    dictionary.validate();
    if (context.json) {
        auto opening = summary_of(dictionary).dump();
        opening.pop_back();
        put(fmt::format("{},\"markers\":[", opening));
    } else {
        put("chrom\tpos\tref\talt\tmarker_id\n");
    }
    for (std::uint32_t position = 0; position < dictionary.size(); ++position) {
        const auto [chrom, pos, ref, alt] = dictionary.at(position);
        const auto id = to_hex0x(dictionary.marker_id(position));
        if (context.json) {
            const Json marker{{"chrom", chrom}, {"pos", pos}, {"ref", ref}, {"alt", alt}, {"marker_id", id}};
            put(fmt::format("{}{}", position == 0 ? "" : ",", marker.dump()));
        } else {
            put(fmt::format("{}\t{}\t{}\t{}\t{}\n", chrom, pos, ref, alt, id));
        }
    }
    if (context.json) put("]}\n");
}

void add_criteria(Command verb, genomics::PanelCriteria& criteria) {
    verb.option("--significance", criteria.significance,
                "Keep ClinVar's variants of these kinds, with commas between them: " + genomics::significance_names())
        .shown_as("LIST");
    verb.option("--min-stars", criteria.min_stars, "Keep ClinVar's variants with this review status or better, up to 4")
        .shown_as("N");
    verb.option("--min-af", criteria.min_frequency, "Keep alleles at least this frequent, as in gnomAD")
        .shown_as("SHARE");
    verb.option("--max-af", criteria.max_frequency, "Keep alleles at most this frequent").shown_as("SHARE");
    verb.option("--af-field", criteria.frequency_field, "INFO key or column of the frequency, in place of AF")
        .shown_as("NAME");
    verb.flag("--pass-only", criteria.pass_only, "Leave out the rows of a VCF or table that failed a filter");
}

}  // namespace

void add_dict_verbs(Command program, const Context& context) {
    auto group = program.group("dict", "Build and inspect a dictionary, the public list of variants");

    auto building = group.verb("build", "Make a dictionary from lists of variants",
                               "bioeth dict build examples/panel.vcf --build GRCh38 -o panel.dict");
    const auto options = std::make_shared<BuildOptions>();
    building
        .option("files", options->files,
                "VCF, BCF, .bim, .pvar, ClinVar's tables, scoring files, or lists or tables of variants")
        .required()
        .shown_as("FILE");
    building.option("--build", options->info.build, "Genome build: GRCh38, GRCh37, NCBI36 or T2T-CHM13")
        .required()
        .shown_as("BUILD");
    building.option("--reference", options->reference, "Check REF and left-align indels by this genome")
        .shown_as("FASTA");
    building.option("--regions", options->regions, "Keep only the variants in these regions").shown_as("BED");
    building.option("--genes", options->genes, "Count the carriers in each gene too: GFF3, GTF, or named regions")
        .shown_as("FILE");
    add_criteria(building, options->criteria);
    add_publish_flag(building, options->publish_variants);
    add_accept_option(building, options->accepted);
    building
        .option("--dict-version", options->info.version, "This dictionary's version, which goes into its marker ids")
        .shown_as("LABEL");
    building.option("--id-bits", options->id_bits, "Width of the marker ids").one_of({"32", "128"});
    building.option("-o,--output", options->output, "File to write").required().shown_as("DICT");
    building.action([&context, options] { build(context, *options); });

    auto showing =
        group.verb("show", "Check a dictionary and list its variants and marker ids", "bioeth dict show panel.dict");
    const auto path = std::make_shared<std::string>();
    showing.option("dictionary", *path, "File made by `dict build`").required().shown_as("DICT");
    showing.action([&context, path] { show_dictionary(context, *path); });
}

}  // namespace bioeth::cli
