#pragma once

#include "client/query/order.hpp"

namespace bioeth::cli {

/// As Order::answer_all(), showing the time left. A failure says how to go on without paying twice.
void answer_with_progress(client::Order& order, const client::Order::OnAnswerAt& on_answer);

}  // namespace bioeth::cli
