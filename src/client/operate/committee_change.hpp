#pragma once

#include "client/network/session.hpp"
#include "committee/plan.hpp"

// Whoever carries a plan out pays its gas and passes its messages on. It learns no secret and needs no right, and
// anyone can go on where it stopped.

namespace bioeth::client {

/// Returns once the plan's epoch is confirmed.
void carry_out(const Session& session, const committee::Plan& plan);
/// For a plan that the council holds. Reason::plan_refused until enough key parties' operators have cancelled it.
void cancel(const Session& session, const committee::Plan& plan);

/// What the host contracts' owner must do for them to have the newest epoch's signers. Nothing, if it is the council.
[[nodiscard]] std::vector<chain::Call> calls_for_owner(const protocol::Deployment& chain);

}  // namespace bioeth::client
