#include "gateway/locator.hpp"

#include "core/text.hpp"
#include "reading/input_file.hpp"

namespace bioeth::gateway {

using client::Marker;
using client::Panel;

Locator::Locator(std::optional<fs::path> reference) : path_{std::move(reference)} {
    if (path_) (void)reading::local_path(*path_);
}

genomics::Reference* Locator::reference_for(const Panel& panel) const {
    // A dictionary has the bases that a question may leave out, and may be of another build than the file.
    if (!path_ || !panel.open) return nullptr;
    return &opened_.try_emplace(panel.build(), *path_, panel.build()).first->second;
}

std::optional<Marker> Locator::find(const Panel& panel, const Allele& allele) const {
    allele.require_build(panel.build());
    if (!panel.open) {
        const auto position = allele.find_in(*panel.dictionary);
        return position ? std::optional{Marker{panel.dictionary->at(*position), position}} : std::nullopt;
    }
    const std::lock_guard lock{mutex_};
    auto* reference = reference_for(panel);
    return panel.find(allele.spelled_out(reference), reference);
}

Marker Locator::locate(const Panel& panel, std::string_view text) const {
    text = trim(text);
    std::optional<Marker> marker;
    if (Allele::has_accession(text)) {
        marker = find(panel, Allele::on_accession(text));
    } else {
        const std::lock_guard lock{mutex_};
        marker = panel.find(genomics::parse_variant(text), reference_for(panel));
    }
    if (!marker) {
        fail(Errc::not_in_panel, "{} is not in this dataset's panel ({}), so its carriers are unknown", printable(text),
             panel.build());
    }
    return std::move(*marker);
}

}  // namespace bioeth::gateway
