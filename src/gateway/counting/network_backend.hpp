#pragma once

#include <set>

#include "gateway/counting/backend.hpp"
#include "gateway/counting/pad_pool.hpp"
#include "service/metrics.hpp"

namespace bioeth::gateway {

/// The network of a session, which must outlive this.
class NetworkBackend final : public Backend, public client::NetworkRespondent {
public:
    /// It knows these `coordinators` besides those that the home does.
    NetworkBackend(const client::Session& session, std::size_t pads_per_dataset,
                   std::set<chain::Address> coordinators = {});

    /// Begins to make its pads, before the first question.
    void expect(const Dataset& dataset) { pads_.want(dataset); }

    [[nodiscard]] Identity identity() const override;
    [[nodiscard]] std::vector<Dataset> datasets() const override;
    [[nodiscard]] Dataset current_version(const std::string& name) const override;
    [[nodiscard]] Panel panel(const Dataset& dataset) const override;
    [[nodiscard]] std::string coordinator(const Dataset& dataset) const override;
    [[nodiscard]] bool knows_coordinator(const Dataset& dataset) const override;
    [[nodiscard]] std::vector<Contributor> contributors(const Dataset& dataset) const override;
    [[nodiscard]] Allowance allowance(const Dataset& dataset) const override;
    [[nodiscard]] std::vector<client::Answer> ask(const Dataset& dataset, const Panel& panel,
                                                  std::span<const client::Question> questions,
                                                  const QueryObserver& observer) const override;
    [[nodiscard]] std::optional<PublicRecord> public_record(const Digest& transaction) const override;
    [[nodiscard]] std::string metrics() const override;

private:
    std::set<chain::Address> coordinators_;
    mutable service::Metrics metrics_;
    mutable PadPool pads_;
};

}  // namespace bioeth::gateway
