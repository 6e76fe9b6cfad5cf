#include "committee/resharing.hpp"

#include "core/keyed_hash.hpp"
#include "core/reason.hpp"

namespace bioeth::committee {
namespace {

constexpr std::string_view kTwoLists = "(bytes[],bytes[])";

Bytes context_of(const Digest& plan, std::string_view subject) {
    return to_bytes(bytes_of(fmt::format("bioeth-resharing-v1 {} {}", to_hex(plan), subject)));
}

Digest letter_digest(const Digest& plan, std::string_view subject, ByteView body) {
    return Sha256{}.add_framed(context_of(plan, subject)).add(body).finish();
}

}  // namespace

Bytes encode_letters(const Letters& first, const Letters& second) {
    return chain::abi_encode(kTwoLists, {chain::AbiValue::list_of(first), chain::AbiValue::list_of(second)});
}

std::pair<Letters, Letters> decode_letters(ByteView body) {
    const auto lists = chain::abi_decode(chain::AbiType::parse(kTwoLists), body);
    std::pair<Letters, Letters> letters;
    for (const auto& letter : lists.items()[0].items()) letters.first.push_back(letter.bytes());
    for (const auto& letter : lists.items()[1].items()) letters.second.push_back(letter.bytes());
    return letters;
}

Resharing::Resharing(Plan planned, protocol::Committee current)
    : plan{std::move(planned)},
      id{plan.id()},
      old_committee{std::move(current)},
      new_committee{plan.committee()},
      old_sharing{old_committee.size(), old_committee.tolerated},
      new_sharing{new_committee.size(), new_committee.tolerated} {
    require_sodium();
}

Secret Resharing::derive(ByteView key, std::string_view purpose) const {
    return keyed_hash(key, context_of(id, purpose));
}

Bytes Resharing::signed_letter(const chain::SigningKey& sender, std::string_view subject, Bytes body) const {
    append(body, sender.sign(letter_digest(id, subject, body)));
    return body;
}

std::optional<ByteView> Resharing::body_of(const Letters& letters, const protocol::Committee& senders, unsigned sender,
                                           std::string_view subject) const {
    if (sender >= letters.size() || letters[sender].size() < sizeof(chain::Signature)) return std::nullopt;
    const ByteView letter{letters[sender]};
    const auto body = letter.first(letter.size() - sizeof(chain::Signature));
    const auto signer =
        chain::recover_signer(letter_digest(id, subject, body), chain::Signature::from(letter.subspan(body.size())));
    return signer == senders.parties.at(sender).signing_key ? std::optional{body} : std::nullopt;
}

Bytes Resharing::seal_for(unsigned recipient, const Secret& content, std::string_view subject) const {
    auto sealed = ceremony::seal_to(plan.offers.at(recipient).sealing_key, content, context_of(id, subject));
    if (!sealed) blame_new(recipient, "offered a malformed key to seal to");
    return std::move(*sealed);
}

std::optional<Secret> Resharing::open(const OfferSecrets& own, ByteView sealed, std::string_view subject) const {
    return own.sealing_key().open(sealed, context_of(id, subject));
}

void Resharing::blame_new(unsigned party, std::string_view fault) const {
    fail(Reason::plan_refused, fmt::format("new key party {} ({}) {}", party + 1,
                                           checksummed(new_committee.parties.at(party).account), fault));
}

}  // namespace bioeth::committee
