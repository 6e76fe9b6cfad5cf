#pragma once

#include "core/reason.hpp"
#include "gateway/backend.hpp"
#include "gateway/locator.hpp"

namespace bioeth::gateway {

/// The datasets that a gateway serves. Their state is read afresh at each call. Safe to share among threads.
class Catalog {
public:
    /// With no `names`, it serves every dataset. Otherwise it serves their current versions, the first by default.
    Catalog(const Backend& backend, std::vector<std::string> names, std::optional<fs::path> reference)
        : locator{std::move(reference)}, backend_{backend}, names_{std::move(names)} {}

    const Locator locator;

    /// Current versions, in any state.
    [[nodiscard]] std::vector<Dataset> served() const;
    /// Those that the account may query.
    [[nodiscard]] std::vector<Dataset> askable() const;
    /// Why the account may not query the dataset, whatever its quota.
    [[nodiscard]] std::optional<std::string> refusal(const Dataset& dataset) const;
    /// The current version of `name`. Errc::bad_input, with the reason Reason::dataset_unknown, unless it is served.
    [[nodiscard]] Dataset find(const std::string& name) const;
    /// The datasets that a question with these `names` is about, each once. With none, all that may be asked. Someone
    /// without the gateway's token is `anonymous`, and may ask only those with open access.
    [[nodiscard]] std::vector<Dataset> choose_all(const std::vector<std::string>& names, bool anonymous) const;
    /// The same for a question that takes one.
    [[nodiscard]] Dataset choose(const std::vector<std::string>& names, bool anonymous) const;

    [[nodiscard]] std::shared_ptr<const Panel> panel(const Dataset& dataset) const;
    /// Null when the panel is missing or damaged: one stranger's dataset must not spoil a list.
    [[nodiscard]] std::shared_ptr<const Panel> panel_if_sound(const Dataset& dataset) const;

private:
    const Backend& backend_;
    std::vector<std::string> names_;
    mutable std::mutex mutex_;
    mutable std::map<std::tuple<Digest, Digest, const client::Tier*>, std::shared_ptr<const Panel>> panels_;
};

}  // namespace bioeth::gateway
