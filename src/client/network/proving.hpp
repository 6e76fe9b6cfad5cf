#pragma once

#include "client/network/session.hpp"

// How a session's account gets encrypted values past the coprocessors, and so into a contract.

namespace bioeth::client {

/// Values that coprocessors have verified and attested, ready to be passed to a contract.
struct AttestedInputs {
    /// One for each value, or a question's and then its answer's.
    std::vector<protocol::Handle> handles;
    /// The host contracts' `inputProof`.
    Bytes proof;
};

/// Encrypts and proves big-endian `values`, whose lengths give their types, for the account to pass to `contract`.
/// About a second's work.
[[nodiscard]] protocol::InputRequest prove_inputs(const Session& session, const chain::Address& contract,
                                                  const protocol::DatasetId& dataset, const std::vector<Bytes>& values);

[[nodiscard]] AttestedInputs attest_inputs(const Session& session, const protocol::InputRequest& request);
/// Puts big-endian `questions` of one width on a new pad, for the account to ask of the dataset's tables. Nothing of
/// the pad's secrets is left when it returns.
[[nodiscard]] protocol::QuestionRequest pad_questions(const Session& session, const protocol::Epoch& epoch,
                                                      const chain::Address& contract,
                                                      const protocol::DatasetId& dataset,
                                                      std::span<const Bytes> questions);

/// For each question.
[[nodiscard]] std::vector<AttestedInputs> attest_questions(const Session& session,
                                                           const protocol::QuestionRequest& request);

/// The route for these questions, with the account's signature.
[[nodiscard]] std::string questions_path(const Session& session, const protocol::QuestionRequest& request);

}  // namespace bioeth::client
