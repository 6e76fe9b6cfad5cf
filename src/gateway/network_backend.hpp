#pragma once

#include "gateway/backend.hpp"

namespace bioeth::gateway {

/// The network of a session, which must outlive this.
class NetworkBackend final : public Backend {
public:
    explicit NetworkBackend(const client::Session& session) : session_{session} {}

    [[nodiscard]] Identity identity() const override;
    [[nodiscard]] std::vector<Dataset> datasets() const override;
    [[nodiscard]] Dataset current_version(const std::string& name) const override;
    [[nodiscard]] Panel panel(const Dataset& dataset) const override;
    [[nodiscard]] std::string coordinator(const Dataset& dataset) const override;
    [[nodiscard]] std::vector<Contributor> contributors(const Dataset& dataset) const override;
    [[nodiscard]] Allowance allowance(const Dataset& dataset) const override;
    void check_may_ask(const Dataset& dataset, std::uint64_t queries) const override;
    [[nodiscard]] client::Answer ask(const Dataset& dataset, const Panel& panel, const client::Question& question,
                                     const Watcher& watcher) const override;
    [[nodiscard]] std::optional<client::Answer> redeem(const Dataset& dataset, const Ticket& ticket,
                                                       const Watcher& watcher) const override;
    [[nodiscard]] std::optional<PublicRecord> public_record(const Digest& transaction) const override;

private:
    const client::Session& session_;
};

}  // namespace bioeth::gateway
