#pragma once

#include "client/tier.hpp"
#include "scan/beacon.hpp"

namespace bioeth::client {

/// T5 publishes a key for every cell, and every query scans them all.
constexpr std::uint64_t kMostSlots = 1 << 16;

/// T3, T4 or T5: ciphertexts named on chain, and a query that compares its key with each.
class ScanTier : public Tier {
public:
    /// One of scan::Shape::t3, t4 and t5.
    using ShapeOf = scan::Shape (*)(unsigned key_bits);
    explicit ScanTier(ShapeOf shape_of) : shape_of_{shape_of} {}

    [[nodiscard]] const chain::Contract& beacon(const Session& session) const override;
    [[nodiscard]] std::string check_fit(const Session& session, const Panel& panel, const Rules& rules) const override;
    bool create_storage(const Session& session, const Dataset& dataset, const Panel& panel) const override;
    Receipts upload(const Session& session, const Dataset& dataset, const Panel& panel, const genomics::Counts& counts,
                    const UploadOptions& options) const override;
    void prepare_finalizing(const Session& session, const Dataset& dataset) const override;
    [[nodiscard]] Release ask(const Session& session, const Dataset& dataset, const Panel& panel, std::uint64_t cell,
                              const QueryObserver& observer) const override;
    [[nodiscard]] std::optional<protocol::DatasetId> find_query(const Session& session,
                                                                std::uint64_t query_id) const override;
    [[nodiscard]] Release resume(const Session& session, const Dataset& dataset, std::uint64_t query_id,
                                 const QueryObserver& observer) const override;

private:
    [[nodiscard]] bool is_slotted() const { return shape_of_(32).slotted; }
    [[nodiscard]] scan::Shape shape(const Panel& panel) const {
        return shape_of_(key_bits(panel.dictionary, panel.layout));
    }
    [[nodiscard]] scan::Beacon on_chain(const Session& session) const {
        return {session.chain(), beacon(session), session.sender()};
    }

    ShapeOf shape_of_;
};

}  // namespace bioeth::client
