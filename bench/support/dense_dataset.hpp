#pragma once

#include "support/counts.hpp"

namespace bioeth::bench {

/// Makes the account on a local chain, unless the home has it, and gives its name.
std::string funded_account(const test::Cli& cli, const std::string& name);

/// A finalized dataset in which every hospital has carriers of every marker.
struct DenseDataset {
    using Upload = std::function<void()>;

    /// It has a dictionary of the markers, unless `options` hold --build. `run` gets each hospital's upload to run
    /// once. Hospitals past the fourth get new accounts, on a local chain.
    DenseDataset(
        const test::Cli& cli, std::uint64_t marker_count, std::uint64_t hospital_count, test::Arguments options,
        const std::function<void(const Upload&)>& run = [](const Upload& upload) { upload(); });

    void check(std::uint64_t marker, std::uint64_t count) const;
    /// On the shared network, through the real command.
    void ask(std::uint64_t marker) const;

    std::uint64_t markers;
    std::uint64_t hospitals;
    std::string name;
    double upload_seconds = 0;
};

}  // namespace bioeth::bench
