#include "client/query/decoys.hpp"

namespace bioeth::client {

std::vector<Question> with_decoys(const Respondent& respondent, const Dataset& dataset, const Panel& panel,
                                  const std::vector<Question>& questions, std::uint64_t step, ByteView occasion) {
    const auto unpaid_of = [&](const std::vector<Question>& some) {
        return Order{respondent, respondent.book(), dataset, panel, some}.need().unpaid.size();
    };
    // It asks for a panel's first cell, or for a variant that nobody has. Its name keeps it apart in the book.
    const auto decoy = [&](std::uint64_t place, std::uint64_t count) {
        return Question{fmt::format("decoy {} of {} to {} for {}", place, count, step, to_hex(occasion)), 0};
    };
    // Decoys are paid for first, so the first one shows how many an earlier run has chosen.
    auto count = step - unpaid_of(questions) % step;
    for (std::uint64_t earlier = 1; earlier <= step; ++earlier) {
        if (unpaid_of({decoy(0, earlier)}) == 0) count = earlier;
    }
    std::vector<Question> all;
    all.reserve(count + questions.size());
    for (std::uint64_t place = 0; place < count; ++place) all.push_back(decoy(place, count));
    all.insert(all.end(), questions.begin(), questions.end());
    return all;
}

}  // namespace bioeth::client
