#pragma once

#include "core/reason.hpp"
#include "gateway/counting/backend.hpp"
#include "gateway/request/locator.hpp"

namespace bioeth::gateway {

/// Which datasets a gateway serves, and to whom. Names stand for their current versions.
struct Offer {
    /// The first is the default. With none, it serves every dataset of a coordinator that it knows: a stranger's could
    /// add false counts to a reply, and panels that show on chain which of them has the variant.
    std::vector<std::string> datasets = {};
    /// Those of them that anyone may ask under the account's grant, as anyone may those with open access.
    std::vector<std::string> published = {};
    /// Even where that gives everyone exact counts.
    bool allow_exact = false;
};

/// The datasets that a gateway serves. Their state is read afresh at each call. Safe to share among threads.
class Catalog {
public:
    /// Reason::answers_exact for a published dataset with no noise, unless the offer allows that.
    Catalog(const Backend& backend, Offer offer, const client::GenomeOptions& genomes);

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
    /// without the gateway's token is `anonymous`, and may ask only those that are published or have open access.
    [[nodiscard]] std::vector<Dataset> choose_all(const std::vector<std::string>& names, bool anonymous) const;
    /// The same for a question that takes one.
    [[nodiscard]] Dataset choose(const std::vector<std::string>& names, bool anonymous) const;

    [[nodiscard]] std::shared_ptr<const Panel> panel(const Dataset& dataset) const;
    /// Null when the panel is missing or damaged: one stranger's dataset must not spoil a list.
    [[nodiscard]] std::shared_ptr<const Panel> panel_if_sound(const Dataset& dataset) const;

private:
    [[nodiscard]] std::vector<Dataset> current_versions(const std::vector<std::string>& names) const;
    /// Why the dataset may not be published.
    [[nodiscard]] std::optional<std::string> exposure_of(const Dataset& dataset) const;

    const Backend& backend_;
    Offer offer_;
    mutable std::mutex mutex_;
    mutable std::map<std::tuple<Digest, Digest, const client::Tier*, chain::Address>, std::shared_ptr<const Panel>>
        panels_;
};

}  // namespace bioeth::gateway
