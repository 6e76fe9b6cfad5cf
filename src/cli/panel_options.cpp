#include "cli/panel_options.hpp"

#include "cli/output_path.hpp"

namespace bioeth::cli {

genomics::CellLayout PanelOptions::layout() const {
    return genomics::CellLayout::parse(filters, terms ? genomics::read_terms(*terms) : std::vector<std::string>{});
}

genomics::Dictionary PanelOptions::open_dictionary() const {
    auto opened = genomics::Dictionary::open(dictionary);
    opened.validate_order();
    return opened;
}

void require_distinct_output(const std::string& output, const CohortOptions& cohort, const PanelOptions& panel) {
    require_distinct_output(output, cohort);
    require_distinct_output(output, std::vector{panel.dictionary}, {panel.terms});
}

}  // namespace bioeth::cli
