#pragma once

#include "network/network.hpp"

namespace bioeth::test {

struct FounderRun {
    /// What `ceremony run --json` printed.
    std::string result;
    double peak_megabytes;
};

/// Has four processes make keys over HTTPS, each in its own home as the account `signer`, which it must have. Each
/// leaves them in the folder `keys` there.
std::vector<FounderRun> hold_ceremony(const std::vector<Cli>& founders);

}  // namespace bioeth::test
