#pragma once

#include "support/report.hpp"

namespace bioeth::bench {

/// Times today's program and the last release, built from git history, in turns on the same work.
void run_beside_release(Report& report);

}  // namespace bioeth::bench
