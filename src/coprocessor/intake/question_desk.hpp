#pragma once

#include "coprocessor/intake/input_desk.hpp"

namespace bioeth::coprocessor {

struct TakenQuestions {
    DatasetState dataset;
    Digest commitment;
    std::vector<protocol::Handle> handles;
    /// Whether the dataset is served first, and its coordinator has named the asker.
    bool is_vouched_for;
    /// For InputVerifier: one for each question with its answer, one after another.
    Bytes signatures;
};

/// Takes the questions of the tiers with tables. One is signed for only once the key parties' signatures show its pad
/// to be well formed, and it is on disk. Safe to share among threads.
class QuestionDesk {
public:
    QuestionDesk(const ChainView& view, Stores& stores, const chain::SigningKey& signer)
        : view_{view}, stores_{stores}, signer_{signer} {}

    [[nodiscard]] TakenQuestions take(const protocol::QuestionRequest& request, const Caller& caller) const;

private:
    /// That of the dataset's tables, once the questions are seen to be of their kind.
    [[nodiscard]] Digest commitment_for(const protocol::QuestionRequest& request) const;

    const ChainView& view_;
    Stores& stores_;
    const chain::SigningKey& signer_;
};

}  // namespace bioeth::coprocessor
