#pragma once

#include "client/dataset/tier.hpp"
#include "tiers/scan/beacon.hpp"

namespace bioeth::tiers {

/// T3, T4 or T5: ciphertexts named on chain, and a query that compares its key with each.
class ScanTier : public client::Tier {
public:
    /// One of scan::Shape::t3, t4 and t5.
    using ShapeOf = scan::Shape (*)(unsigned key_bits);
    ScanTier(const client::TierFacts& described, ShapeOf shape_of) : Tier{described}, shape_of_{shape_of} {}

    [[nodiscard]] std::optional<client::Misfit> misfit(const client::Sizing& sizing,
                                                       const protocol::KeySet* keys) const override;
    [[nodiscard]] client::Costs costs(const client::Sizing& sizing) const override;
    bool create_storage(const client::Session& session, const client::Dataset& dataset,
                        const client::Panel& panel) const override;
    void check_upload(const client::Panel& panel, const genomics::Counts& counts,
                      const client::UploadOptions& options) const override;
    client::Receipts upload(const client::Session& session, const client::Dataset& dataset, const client::Panel& panel,
                            const genomics::Counts& counts, const client::UploadOptions& options) const override;
    void ask_list(const client::Session& session, const client::Dataset& dataset, const client::Panel& panel,
                  std::span<const client::Question> questions, const client::QueryObserver& observer,
                  const client::OnReleased& on_released) const override;
    [[nodiscard]] std::string_view paying_event() const override { return "QueryCreated"; }
    [[nodiscard]] std::optional<protocol::DatasetId> find_query(const client::Session& session,
                                                                const protocol::Beacon& beacon, std::uint64_t query_id,
                                                                const client::Dataset* only) const override;
    [[nodiscard]] client::Release resume(const client::Session& session, const client::Dataset& dataset,
                                         std::uint64_t query_id, const client::QueryObserver& observer) const override;
    [[nodiscard]] client::RelayRound relay(const client::Session& session, const protocol::Beacon& beacon,
                                           const client::RelayOptions& options) const override;

protected:
    /// The public keys that the contract holds, in rising order.
    [[nodiscard]] virtual std::vector<Bytes> slot_keys(const client::Panel& /*panel*/) const { return {}; }

    [[nodiscard]] scan::Shape shape(unsigned key_bits) const { return shape_of_(key_bits); }
    [[nodiscard]] scan::Shape shape(const client::Panel& panel) const {
        return shape(key_bits(panel.dictionary.value(), panel.layout));
    }
    [[nodiscard]] static scan::Beacon on_chain(const client::Session& session, const chain::Address& beacon) {
        return {session.chain(), session.chain().beacon_at(beacon), session.sender()};
    }

private:
    ShapeOf shape_of_;
};

/// Reports a long job to the session's user.
[[nodiscard]] client::OnProgress reporter(const client::Session& session, const std::string& job);

}  // namespace bioeth::tiers
