#pragma once

#include "client/query/order.hpp"

namespace bioeth::client {

/// For the number of people in a selection. Errc::bad_input, with the cause, if the dataset has none.
[[nodiscard]] Question question_of_everyone(const Respondent& respondent, const Dataset& dataset, const Panel& panel,
                                            const genomics::Selection& selection);

/// Its answer, if the account's book has it. Nothing is sent.
[[nodiscard]] std::optional<Denominator> remembered_denominator(const Respondent& respondent, const Dataset& dataset,
                                                                const Panel& panel,
                                                                const genomics::Selection& selection);

}  // namespace bioeth::client
