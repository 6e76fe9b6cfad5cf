#pragma once

#include "client/query/order.hpp"

namespace bioeth::client {

inline constexpr std::uint64_t kLargestRounding = 1000;

/// The questions, after 1 to `step` decoys that bring the number to be paid for to a multiple of `step`. The same
/// `occasion` and step get the same decoys again, so that an interrupted run pays for no more.
[[nodiscard]] std::vector<Question> with_decoys(const Respondent& respondent, const Dataset& dataset,
                                                const Panel& panel, const std::vector<Question>& questions,
                                                std::uint64_t step, ByteView occasion);

}  // namespace bioeth::client
