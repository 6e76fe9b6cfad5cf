#include "cli/options/panel_options.hpp"

#include "cli/options/output_path.hpp"
#include "genomics/variants/assembly.hpp"

namespace bioeth::cli {

genomics::CellLayout PanelOptions::layout() const {
    auto parsed =
        genomics::CellLayout::parse(filters, terms ? genomics::read_terms(*terms) : std::vector<std::string>{});
    parsed.has_genotypes = genotypes;
    return parsed;
}

std::optional<genomics::Dictionary> PanelOptions::open_dictionary() const {
    if (!dictionary && !build)
        fail(Errc::bad_input, "--dict is required for a list of variants, or --build, such as GRCh38, for any variant");
    if (!dictionary) return std::nullopt;
    auto opened = genomics::Dictionary::open(*dictionary);
    opened.validate_order();
    if (build && genomics::parse_build(*build) != opened.build())
        fail(Errc::bad_input, "--build is {}, but {} is on {}", printable(*build), *dictionary, opened.build());
    return opened;
}

LocalCohort::LocalCohort(const CohortOptions& cohort, const PanelOptions& panel, reading::Findings& findings)
    : request_{request_of(cohort)}, panel_{panel.open_dictionary()} {
    if (!panel_) own_.emplace(request_, *panel.build, findings);
}

void require_distinct_output(const std::string& output, const CohortOptions& cohort, const PanelOptions& panel) {
    require_distinct_output(output, cohort);
    require_distinct_output(output, std::vector<std::string>{}, {panel.dictionary, panel.terms});
}

}  // namespace bioeth::cli
