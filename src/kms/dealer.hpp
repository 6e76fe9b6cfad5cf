#pragma once

#include "core/progress.hpp"
#include "fhe/keys/threshold.hpp"
#include "protocol/key_manifest.hpp"

namespace bioeth::kms {

/// The dealer's output.
struct DealtKeys {
    fs::path folder;

    /// For everyone.
    [[nodiscard]] protocol::KeyFolder public_files() const { return protocol::KeyFolder{folder / "public"}; }
    /// For that party alone. Parties are numbered from zero, and their files from one.
    [[nodiscard]] fs::path share(unsigned party) const { return folder / fmt::format("party-{}.share", party + 1); }
};

/// Makes a network's keys in the new `folder`, which appears whole or not at all.
/// The whole secret keys exist only in this process's memory, so run it in a process that then exits.
void deal_keys(const fs::path& folder, const fhe::Committee& committee, const Notify& notify);

}  // namespace bioeth::kms
