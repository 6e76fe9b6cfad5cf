#include "gateway/request/locator.hpp"

#include "core/text.hpp"
#include "reading/input_file.hpp"

namespace bioeth::gateway {

using client::Marker;
using client::Panel;

Locator::Locator(const client::GenomeOptions& options) : genomes_{options} {
    if (options.reference) (void)reading::local_path(*options.reference);
}

client::Genome Locator::genome_for(const Panel& panel) const {
    // A dictionary has the bases that a question may leave out, and may be of another build than the file.
    return panel.any_variant ? genomes_.for_panel(panel) : client::Genome{};
}

std::optional<Marker> Locator::find(const Panel& panel, const Allele& allele) const {
    allele.require_build(panel.build());
    if (panel.is_listed()) {
        const auto position = allele.find_in(*panel.dictionary);
        return position ? std::optional{Marker{panel.dictionary->at(*position), position}} : std::nullopt;
    }
    const std::lock_guard lock{mutex_};
    const auto genome = genome_for(panel);
    return panel.find(allele.spelled_out(genome.reference), genome);
}

Marker Locator::locate(const Panel& panel, std::string_view text) const {
    text = trim(text);
    std::optional<Marker> marker;
    if (Allele::has_accession(text)) {
        marker = find(panel, Allele::on_accession(text));
    } else {
        const std::lock_guard lock{mutex_};
        marker = panel.find(genomics::parse_variant(text), genome_for(panel));
    }
    if (!marker) {
        fail(Errc::not_in_panel, "{} is not in this dataset's panel ({}), so its carriers are unknown", printable(text),
             panel.build());
    }
    return std::move(*marker);
}

}  // namespace bioeth::gateway
