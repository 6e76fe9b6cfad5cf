#pragma once

#include "core/files.hpp"
#include "protocol/committee.hpp"

// The host contracts' owner could name itself the only coprocessor. So a key party goes by the council's record of the
// epoch that its share is of. On a network with no council, it goes by the coprocessors that it found at its first
// start.

namespace bioeth::kms {

[[nodiscard]] std::optional<protocol::Quorum> pinned_coprocessors(const fs::path& home);
void pin_coprocessors(const fs::path& home, const protocol::Quorum& quorum);

}  // namespace bioeth::kms
