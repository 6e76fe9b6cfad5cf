#include "protocol/seen_roster.hpp"

#include "protocol/attestations.hpp"

namespace bioeth::protocol {
namespace {

using chain::AbiValue;

constexpr std::string_view kSeenRoster = "(address,bytes32,address,bytes32,address[],bytes)";
/// Starts a tag. An older tag is a keyed hash, and starts so with a chance of 2^-48.
constexpr std::string_view kTagStart = "roster";
/// As MAX_CONTRIBUTORS of the registry.
constexpr std::size_t kMostAccounts = 256;

}  // namespace

Digest SeenRoster::digest(const Network& network) const {
    return typed_digest(
        service_domain(network),
        "SeenRoster(address beacon,bytes32 dataset,address contributor,bytes32 upload,address[] accounts)",
        {owner.contract, owner.dataset, owner.contributor, upload, AbiValue::list_of(accounts)});
}

Digest SeenRoster::tag(const Network& network) const {
    auto marked = digest(network);
    std::ranges::copy(kTagStart, marked.bytes.begin());
    return marked;
}

bool SeenRoster::is_its_tag(const Digest& tag) {
    return text_of(tag.bytes).starts_with(kTagStart);
}

bool SeenRoster::admits(std::span<const chain::Address> contributors, std::uint64_t min_contributors,
                        std::uint64_t floor) const {
    const auto seen = static_cast<std::size_t>(std::ranges::count_if(
        contributors, [&](const auto& each) { return std::ranges::binary_search(accounts, each); }));
    return seen >= min_contributors && (floor == 0 || seen == contributors.size());
}

Bytes SeenRoster::encode() const {
    return chain::abi_encode(kSeenRoster, {owner.contract, owner.dataset, owner.contributor, upload,
                                           AbiValue::list_of(accounts), signature});
}

SeenRoster SeenRoster::decode(ByteView body) {
    const auto fields = fields_of(kSeenRoster, body);
    SeenRoster seen{owner_of(fields), fields[3].as<Digest>(), fields[4].as_list<chain::Address>(),
                    fields[5].as<chain::Signature>()};
    if (seen.accounts.size() > kMostAccounts || !std::ranges::is_sorted(seen.accounts))
        fail(Errc::bad_input, "a roster has at most {} accounts, in rising order", kMostAccounts);
    return seen;
}

}  // namespace bioeth::protocol
