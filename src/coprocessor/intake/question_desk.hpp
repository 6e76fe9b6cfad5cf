#pragma once

#include "coprocessor/intake/input_desk.hpp"
#include "coprocessor/intake/pad_check.hpp"

namespace bioeth::coprocessor {

struct TakenQuestions {
    DatasetState dataset;
    Digest commitment;
    std::vector<protocol::Handle> handles;
    /// Whether the asker has a grant from a coordinator whom the operator names.
    bool is_vouched_for;
    /// For InputVerifier: one for each question with its answer, one after another.
    Bytes signatures;
};

/// Takes the questions of the tiers with tables. One is signed for only once the key parties' signatures show its pad
/// to be well formed, and it is on disk. Safe to share among threads.
class QuestionDesk {
public:
    QuestionDesk(const ChainView& view, Stores& stores, const PadCheck& pads, const chain::SigningKey& signer)
        : view_{view}, stores_{stores}, pads_{pads}, signer_{signer} {}

    [[nodiscard]] TakenQuestions take(const protocol::QuestionRequest& request, const Caller& caller) const;

private:
    /// That of the dataset's tables, once the questions are seen to be of their kind.
    [[nodiscard]] Digest commitment_for(const protocol::QuestionRequest& request) const;

    const ChainView& view_;
    Stores& stores_;
    const PadCheck& pads_;
    const chain::SigningKey& signer_;
};

}  // namespace bioeth::coprocessor
