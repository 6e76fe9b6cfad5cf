#include "client/query/everyone.hpp"

namespace bioeth::client {

Question question_of_everyone(const Respondent& respondent, const Dataset& dataset, const Panel& panel,
                              const genomics::Selection& selection) {
    if (const auto lack = respondent.lack_of_denominator(dataset))
        fail(Errc::bad_input, "{} has no number of people: {}. Nothing was sent", dataset.label(), *lack);
    return panel.question(panel.everyone(), selection);
}

std::optional<Denominator> remembered_denominator(const Respondent& respondent, const Dataset& dataset,
                                                  const Panel& panel, const genomics::Selection& selection) {
    if (!panel.has_everyone) return std::nullopt;
    const Order order{respondent, respondent.book(), dataset, panel, {panel.question(panel.everyone(), selection)}};
    const auto answer = order.answers_at_hand().front();
    return answer ? std::optional{answer->as_denominator()} : std::nullopt;
}

}  // namespace bioeth::client
