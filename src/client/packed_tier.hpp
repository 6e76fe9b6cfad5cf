#pragma once

#include "client/tier.hpp"

namespace bioeth::client {

/// Dense tables off chain, and one transaction for each upload and each query.
class PackedTier final : public Tier {
public:
    [[nodiscard]] const chain::Contract& beacon(const Session& session) const override {
        return session.chain().packed_beacon;
    }

    [[nodiscard]] std::string check_fit(const Session& session, const Panel& panel, const Rules& rules) const override;
    bool create_storage(const Session& session, const Dataset& dataset, const Panel& panel) const override;
    Receipts upload(const Session& session, const Dataset& dataset, const Panel& panel, const genomics::Counts& counts,
                    const UploadOptions& options) const override;

    [[nodiscard]] Release ask(const Session& session, const Dataset& dataset, const Panel& panel, std::uint64_t cell,
                              const QueryObserver& observer) const override;
    [[nodiscard]] std::optional<protocol::DatasetId> find_query(const Session& session,
                                                                std::uint64_t query_id) const override;
    [[nodiscard]] Release resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                                 const QueryObserver& observer) const override;
};

}  // namespace bioeth::client
