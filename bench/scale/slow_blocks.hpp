#pragma once

#include "support/report.hpp"

namespace bioeth::bench {

/// What a chain with blocks of 2 s and two confirmations adds to counts and to a list.
void run_slow_blocks(Report& report);

}  // namespace bioeth::bench
