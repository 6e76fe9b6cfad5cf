#pragma once

#include "coprocessor/intake/question_desk.hpp"

namespace bioeth::coprocessor {

/// Queues the work on questions whose transaction is still to come, as far as the account has quota and the
/// AdvanceLedger allows. The ResultDesk gives out nothing of it until the chain has confirmed its release.
void give_head_start(const ChainView& view, Stores& stores, const chain::Address& account, const TakenQuestions& taken);

}  // namespace bioeth::coprocessor
