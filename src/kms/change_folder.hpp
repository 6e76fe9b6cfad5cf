#pragma once

#include "committee/plan.hpp"

namespace bioeth::kms {

/// What an operator has offered and approved under one account, and the shares that are not final yet. The operator's
/// commands and its service share it.
class ChangeFolder {
public:
    ChangeFolder(const fs::path& home, const chain::Address& account)
        : folder_{home / "committee" / checksummed(account)}, account_{account} {}

    /// Wipes any earlier offer that no plan has taken.
    void keep_offer(const committee::OfferSecrets& secrets) const;
    /// Whether the operator has begun a change that is not over.
    [[nodiscard]] bool is_in_use() const { return fs::exists(folder_ / kOffer) || !plans().empty(); }

    /// Errc::bad_input if the plan seats this account with other keys than it has offered, or was withdrawn from.
    void check_may_approve(const committee::Plan& plan) const;
    /// The offer then belongs to this plan, and serves no other.
    void approve(const committee::Plan& plan) const;
    void withdraw(const committee::Plan& plan) const;

    /// Both fail with Reason::plan_refused unless the operator has said so.
    [[nodiscard]] committee::Plan approved(const Digest& id) const;
    [[nodiscard]] committee::Plan withdrawn(const Digest& id) const;
    /// The ids of all that have anything here.
    [[nodiscard]] std::vector<Digest> plans() const;
    /// Nothing if an approval was cut short.
    [[nodiscard]] std::optional<committee::Plan> plan(const Digest& id) const;

    [[nodiscard]] committee::OfferSecrets offer_in(const Digest& id) const;
    [[nodiscard]] fs::path share_of(const Digest& id) const { return of(id) / "share"; }
    /// With its secrets.
    void wipe_plan(const Digest& id) const;

private:
    static constexpr std::string_view kOffer = "offer";

    [[nodiscard]] fs::path of(const Digest& id) const { return folder_ / to_hex(id); }

    fs::path folder_;
    chain::Address account_;
};

}  // namespace bioeth::kms
