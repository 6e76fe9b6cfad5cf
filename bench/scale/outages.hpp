#pragma once

#include "support/report.hpp"

namespace bioeth::bench {

/// 500 queries on three coprocessors and four key parties, while one service after another is killed, stopped or
/// emptied. BIOETH_SEED repeats a run's outages and questions. Throws on a wrong count or a paid query with no answer.
void run_outages(Report& report);

}  // namespace bioeth::bench
