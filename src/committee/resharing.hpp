#pragma once

#include <map>

#include "committee/plan.hpp"
#include "fhe/keys/threshold.hpp"

// Resharing gives the same key to a new committee: Zhou, Schneider and van Renesse, "APSS: proactive secret sharing in
// asynchronous systems", 2005. docs/committee.md has its steps.

namespace bioeth::committee {

/// The steps that a key party takes when it is asked, in their order. All but the last may be repeated.
namespace step {
constexpr std::string_view kContribution = "contribution";
constexpr std::string_view kApproval = "approval";
constexpr std::string_view kProbe = "probe";
constexpr std::string_view kParts = "parts";
constexpr std::string_view kShare = "share";
constexpr std::string_view kAcceptance = "acceptance";
constexpr std::string_view kRelease = "release";
constexpr std::string_view kCancellation = "cancellation";
}  // namespace step

/// A message from each party of a committee, in their order. One that has sent none has an empty one.
using Letters = std::vector<Bytes>;
/// For any but a letter of parts. Among ten parties, a contribution has 54 kB and a probe 43.
constexpr std::size_t kLargestLetter = 60'000;

/// A request that carries two such lists.
[[nodiscard]] Bytes encode_letters(const Letters& first, const Letters& second);
[[nodiscard]] std::pair<Letters, Letters> decode_letters(ByteView body);

/// A plan with the committee that it replaces. Whoever carries its messages is not trusted, so each is signed.
struct Resharing {
    Resharing(Plan planned, protocol::Committee current);

    /// A one-way subkey of `key`, for this plan and this purpose alone.
    [[nodiscard]] Secret derive(ByteView key, std::string_view purpose) const;
    /// `subject` says what the body is, and for whom.
    [[nodiscard]] Bytes signed_letter(const chain::SigningKey& sender, std::string_view subject, Bytes body) const;
    /// The body, if the party in that place has signed it.
    [[nodiscard]] std::optional<ByteView> body_of(const Letters& letters, const protocol::Committee& senders,
                                                  unsigned sender, std::string_view subject) const;
    /// For a party of the new committee.
    [[nodiscard]] Bytes seal_for(unsigned recipient, const Secret& content, std::string_view subject) const;
    [[nodiscard]] std::optional<Secret> open(const OfferSecrets& own, ByteView sealed, std::string_view subject) const;
    /// Reason::plan_refused, naming that party of the new committee.
    [[noreturn]] void blame_new(unsigned party, std::string_view fault) const;

    Plan plan;
    Digest id;
    protocol::Committee old_committee;
    protocol::Committee new_committee;
    fhe::Committee old_sharing;
    fhe::Committee new_sharing;
};

}  // namespace bioeth::committee
