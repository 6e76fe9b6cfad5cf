#include "gateway/request/locator.hpp"

#include "reading/input_file.hpp"

namespace bioeth::gateway {

using client::Marker;
using client::Panel;

Locator::Locator(const client::GenomeOptions& options) : genomes_{options} {
    if (options.reference) (void)reading::local_path(*options.reference);
}

client::Genome Locator::genome_for(const Panel& panel) const {
    if (!panel.is_listed()) return genomes_.for_panel(panel);
    if (other_builds_.contains(panel.build())) return {};
    try {
        return genomes_.for_panel(panel);
    } catch (const Error&) {
        // A dictionary can do without a genome, and may be of another build than the file.
        other_builds_.insert(panel.build());
        return {};
    }
}

std::optional<Marker> Locator::find(const Panel& panel, const Allele& allele) const {
    allele.require_build(panel.build());
    const std::lock_guard lock{mutex_};
    const auto genome = genome_for(panel);
    if (!panel.is_listed()) return panel.find(allele.spelled_out(genome.reference), genome);
    if (const auto position = allele.find_in(*panel.dictionary))
        return Marker{panel.dictionary->at(*position), position};
    // The genome may show an indel to be one of the panel's, further left.
    const auto variant = allele.ref ? allele.change().spelled_out(genome.reference).variant : std::nullopt;
    return variant ? panel.find(*variant, genome) : std::nullopt;
}

std::vector<genomics::Variant> Locator::variants_named(const Panel& panel, std::string_view text) const {
    const std::lock_guard lock{mutex_};
    return panel.variants_named(text, genome_for(panel));
}

Marker Locator::locate(const Panel& panel, std::string_view text) const {
    const std::lock_guard lock{mutex_};
    return panel.locate(text, genome_for(panel));
}

}  // namespace bioeth::gateway
