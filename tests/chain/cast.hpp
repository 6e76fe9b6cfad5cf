#pragma once

#include "support/support.hpp"

namespace bioeth::test {

/// The output of Foundry's `cast`, an independent implementation to hold ours against.
inline std::string cast(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), source_path("contracts/node_modules/.bin/cast"));
    const auto [status, out, err] = run(arguments);
    ensure(status == 0, "cast failed: " + err);
    return out.substr(0, out.find_last_not_of('\n') + 1);
}

}  // namespace bioeth::test
