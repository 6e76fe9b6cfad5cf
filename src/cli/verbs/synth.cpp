#include <nlohmann/json.hpp>

#include "cli/reports/findings_report.hpp"
#include "cli/verbs/verbs.hpp"
#include "genomics/cohort/counts_table.hpp"
#include "genomics/cohort/synthetic.hpp"
#include "genomics/dictionary/panel.hpp"

namespace bioeth::cli {
namespace {

using namespace genomics;

constexpr std::uint64_t kDefaultMarkers = 100;
constexpr std::uint64_t kMaxHospitals = 1000;

struct SynthOptions {
    std::optional<std::uint64_t> markers;
    std::optional<std::string> panel;
    std::optional<std::string> reference;
    DictionaryInfo info{.build = "GRCh38", .version = "synthetic"};
    std::string id_bits = "32";
    std::uint64_t hospitals = 4;
    CountModel model;
    std::uint64_t seed = 1;
    bool publish_variants = false;
    std::string output;
};

Dictionary make_panel(const SynthOptions& options) {
    auto info = options.info;
    info.id_bits = options.id_bits == "128" ? 128 : 32;
    if (!options.panel) {
        if (options.reference) fail(Errc::bad_input, "--reference applies only to a --panel");
        return synthetic_panel(info, options.markers.value_or(kDefaultMarkers), options.seed);
    }
    reading::Findings findings;
    const auto whole = build_dictionary({{*options.panel}, info, options.reference}, findings);
    print_findings(findings);
    require_public_input(findings, options.publish_variants);
    return options.markers ? sample_panel(whole, *options.markers, options.seed) : whole;
}

void synthesise(const Context& context, const SynthOptions& options) {
    if (options.hospitals == 0 || options.hospitals > kMaxHospitals) {
        fail(Errc::bad_input, "--hospitals takes 1 to {}", kMaxHospitals);
    }
    const auto dictionary = make_panel(options);
    std::vector<Counts> hospitals;
    for (std::uint32_t hospital = 0; hospital < options.hospitals; ++hospital) {
        hospitals.push_back(synthetic_counts(dictionary.size(), options.model, options.seed, hospital));
    }

    const fs::path folder = options.output;
    make_private_directory(folder);
    const auto dictionary_path = (folder / "panel.dict").string();
    write_file(dictionary_path, dictionary.bytes());
    Json result{{"dictionary", dictionary_path}, {"markers", dictionary.size()}, {"hospitals", Json::array()}};
    auto text = fmt::format("{}\t{} markers", dictionary_path, dictionary.size());
    for (std::size_t i = 0; i < hospitals.size(); ++i) {
        const auto path = (folder / fmt::format("hospital-{}.tsv", i + 1)).string();
        const auto entries = hospitals[i].cells.size();
        save_counts_table(hospitals[i], dictionary, {}, {.method = "synth"}, path);
        if (entries == 0)
            warn(fmt::format("{} has no carriers at this density; uploading it takes --allow-poor-match", path));
        result["hospitals"].push_back({{"counts", path}, {"entries", entries}});
        text += fmt::format("\n{}\t{} entries", path, entries);
    }
    context.print(result, text);
}

}  // namespace

void add_synth_verb(Command program, const Context& context) {
    auto verb = program.verb("synth", "Make up a dictionary and a counts table for each hospital",
                             "bioeth synth --markers 1000 --hospitals 4 --density 0.05 --seed 7 -o trial");
    const auto options = std::make_shared<SynthOptions>();
    verb.option("--markers", options->markers, "Size of the panel (default: 100, or all of --panel)");
    verb.option("--panel", options->panel, "Take the markers from a scoring file, or any input of `dict build`")
        .shown_as("FILE");
    add_publish_flag(verb, options->publish_variants);
    verb.option("--reference", options->reference, "Genome to order the alleles of --panel by").shown_as("FASTA");
    verb.option("--build", options->info.build, "Genome build").shown_as("BUILD");
    verb.option("--id-bits", options->id_bits, "Width of the marker ids").one_of({"32", "128"});
    verb.option("--hospitals", options->hospitals, "Number of counts tables");
    verb.option("--density", options->model.density, "Chance that a hospital has carriers of a marker");
    verb.option("--mean", options->model.mean, "Mean of the counts that are not zero");
    verb.option("--dispersion", options->model.dispersion, "Size parameter of their negative binomial");
    verb.option("--max-people", options->model.people, "People in each hospital, which caps its counts");
    verb.option("--seed", options->seed, "The same seed gives the same files");
    verb.option("-o,--output", options->output, "Folder for panel.dict and hospital-N.tsv").required().shown_as("DIR");
    verb.action([&context, options] { synthesise(context, *options); });
}

}  // namespace bioeth::cli
