#pragma once

#include <set>

#include "gateway/counting/backend.hpp"
#include "service/metrics.hpp"

namespace bioeth::gateway {

/// The network of a session, which must outlive this.
class NetworkBackend final : public Backend, public client::NetworkRespondent {
public:
    /// It knows these `coordinators` besides those that the home does.
    explicit NetworkBackend(const client::Session& session, std::set<chain::Address> coordinators = {});

    [[nodiscard]] Identity identity() const override;
    [[nodiscard]] std::vector<Dataset> datasets() const override;
    [[nodiscard]] Dataset current_version(const std::string& name) const override;
    [[nodiscard]] Panel panel(const Dataset& dataset) const override;
    [[nodiscard]] std::string coordinator(const Dataset& dataset) const override;
    [[nodiscard]] client::About about(const Dataset& dataset) const override { return about_of(session_, dataset); }
    [[nodiscard]] bool knows_coordinator(const Dataset& dataset) const override;
    [[nodiscard]] std::vector<Contributor> contributors(const Dataset& dataset) const override;
    [[nodiscard]] Allowance allowance(const Dataset& dataset) const override;
    void ask(const Dataset& dataset, const Panel& panel, std::span<const client::Question> questions,
             const QueryObserver& observer, const client::OnAnswer& on_answer) const override;
    [[nodiscard]] std::optional<PublicRecord> public_record(const Digest& transaction) const override;
    [[nodiscard]] std::string metrics() const override;

private:
    std::set<chain::Address> coordinators_;
    mutable service::Metrics metrics_;
};

}  // namespace bioeth::gateway
