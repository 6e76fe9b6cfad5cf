#pragma once

#include "fhe/inputs/pad.hpp"
#include "protocol/committee.hpp"
#include "protocol/messages.hpp"
#include "protocol/network.hpp"

// How a question reaches the packed and keyed tiers: docs/pads.md. decode() checks sizes and fails with
// Errc::bad_input.
namespace bioeth::protocol {

/// A pad's places are as wide as its tier's questions, which have 16 digits or more.
constexpr std::size_t kMostQuestionsOnPad = fhe::kMostPadDigits / 16;
/// Ten key parties have 120 pieces, of up to 33 kB each.
constexpr std::size_t kLargestQuestionRequest = 4'100'000;

/// What a pad is for. It serves nothing else.
struct PadTerms {
    std::uint64_t epoch;
    chain::Address contract;
    DatasetId dataset;
    chain::Address account;
    std::size_t digits;
    /// The SHA-256 of the key that its seeds are sealed to. Another key makes it another pad.
    Digest sealed_to;

    [[nodiscard]] Digest id(const Network& network, const Digest& key_set) const;
};

struct PadRequest {
    PadTerms terms;
    Bytes sealing_key;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static PadRequest decode(ByteView body);
};

/// One key party's, for the pieces that it holds.
struct PadReply {
    Bytes sealed_seeds;
    /// The SHA-256 of each ciphertext.
    std::vector<Digest> pieces;
    /// Of pad_attestation().
    chain::Signature signature;

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static PadReply decode(ByteView body);
};

/// Signed by a key party, for the ciphertexts of the pieces that it holds.
[[nodiscard]] Digest pad_attestation(const Network& network, const Digest& id, const std::vector<Digest>& pieces);

/// A pad as coprocessors see it.
struct SignedPad {
    PadTerms terms;
    /// One for every piece of the key.
    std::vector<fhe::CompactList> pieces;
    /// By party, and zero for one that has not signed.
    std::vector<chain::Signature> signatures;

    /// Reason::pad_refused unless t + 1 holders in `committee` have signed every piece. One of them is honest, so the
    /// piece is an honest encryption.
    void check(const Network& network, const Digest& key_set, const Committee& committee) const;

    /// It binds the id and the sum of the pieces. No contract ever sees it.
    [[nodiscard]] Handle handle(const Network& network, const Digest& key_set) const;

    /// It starts with kPadFormat.
    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static SignedPad decode(ByteView body);
};

constexpr std::string_view kPadFormat = "bioeth-pad-v1\n";

struct PadQuestion {
    /// The pad's digits are cut into places of the question's width.
    std::size_t place;
    /// As fhe::difference_from() gives it.
    Bytes difference;

    [[nodiscard]] ValueType type() const { return type_with_bits(8 * difference.size()); }
    [[nodiscard]] std::size_t digits() const { return fhe::digits_for(8 * difference.size()); }
};

/// Lookups on one pad, each of which is to be attested with its answer.
struct QuestionRequest {
    SignedPad pad;
    /// Of one width, and within the pad.
    std::vector<PadQuestion> questions;

    /// The questions' index handles, from the pad's.
    [[nodiscard]] std::vector<Handle> handles(const Network& network, const Handle& pad_handle) const;

    /// For input_attestation().
    [[nodiscard]] InputContext context() const { return {pad.terms.contract, pad.terms.account, pad.terms.dataset}; }

    /// It starts with kQuestionsFormat.
    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] static QuestionRequest decode(ByteView body);
};

constexpr std::string_view kQuestionsFormat = "bioeth-question-v2\n";

/// Signed by the pad's account, for all handles of a QuestionRequest.
[[nodiscard]] Digest question_request(const Network& network, const std::vector<Handle>& questions);

}  // namespace bioeth::protocol
