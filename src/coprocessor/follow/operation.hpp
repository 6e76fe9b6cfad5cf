#pragma once

#include <optional>

#include "chain/contract.hpp"
#include "protocol/handle.hpp"

namespace bioeth::coprocessor {

/// The event that asks for a packed table's cell.
constexpr std::string_view kLookupEvent = "PackedQueryAnswered";

/// The event that finalizes a dataset of tables. Summing them is a job like any other, named by the commitment.
constexpr std::string_view kCommitEvent = "TableCommitted";

/// How a handle's value follows from others, as an event stated it.
struct Operation {
    /// The event's name, such as FheAdd.
    std::string name;
    std::vector<protocol::Handle> operands;
    /// A scalar right operand, a plaintext, an upper bound or a dataset's id. Empty when there is none.
    Bytes constant = {};
    Bytes seed = {};

    /// The handle that the event defines, and how. Nothing for any other event.
    [[nodiscard]] static std::optional<std::pair<protocol::Handle, Operation>> of(const chain::Event& event);

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static Operation decode(ByteView stored);
};

}  // namespace bioeth::coprocessor
