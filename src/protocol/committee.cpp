#include "protocol/committee.hpp"

#include <set>

#include "chain/signing.hpp"
#include "core/text.hpp"
#include "fhe/keys/threshold.hpp"
#include "http/url.hpp"

namespace bioeth::protocol {
namespace {

// As in contracts/src/lib/Committees.sol.
constexpr std::size_t kMostCoprocessors = 32;
constexpr std::size_t kLongestUrls = 2000;

void check_distinct(const std::vector<chain::Address>& addresses) {
    for (const auto& address : addresses) {
        if (address.is_zero() || std::ranges::count(addresses, address) > 1)
            fail(Errc::bad_input, "{} is named twice, or is nobody's", checksummed(address));
    }
}

}  // namespace

std::optional<chain::Address> Quorum::signer_of(const Digest& digest, const chain::Signature& signature) const {
    const auto signer = chain::recover_signer(digest, signature);
    return signer && std::ranges::count(signers, *signer) > 0 ? signer : std::nullopt;
}

bool Quorum::is_met(const Digest& digest, const std::vector<chain::Signature>& signatures) const {
    std::set<chain::Address> distinct;
    for (const auto& signature : signatures) {
        if (const auto signer = signer_of(digest, signature)) distinct.insert(*signer);
    }
    return !distinct.empty() && distinct.size() >= threshold;
}

std::optional<unsigned> Committee::place_of(const chain::Address& account) const {
    const auto found = std::ranges::find(parties, account, &KeyPartySeat::account);
    return found == parties.end() ? std::nullopt : std::optional{static_cast<unsigned>(found - parties.begin())};
}

std::vector<chain::Address> Committee::party_accounts() const {
    std::vector<chain::Address> accounts;
    std::ranges::transform(parties, std::back_inserter(accounts), &KeyPartySeat::account);
    return accounts;
}

Quorum Committee::coprocessor_quorum() const {
    Quorum made{{}, quorum};
    std::ranges::transform(coprocessors, std::back_inserter(made.signers), &CoprocessorSeat::account);
    return made;
}

void Committee::check() const {
    std::ignore = fhe::Committee{size(), tolerated};
    if (coprocessors.size() > kMostCoprocessors)
        fail(Errc::bad_input, "a network has at most {} coprocessors", kMostCoprocessors);
    if (quorum == 0 || quorum > coprocessors.size())
        fail(Errc::bad_input, "the quorum must be from 1 to the {} coprocessor(s)", coprocessors.size());
    check_distinct(party_accounts());
    check_distinct(coprocessor_quorum().signers);
    std::vector<chain::Address> signing_keys;
    for (const auto& [account, signing_key, url] : parties) {
        http::check_public_url(url, "the URL of " + checksummed(account));
        signing_keys.push_back(signing_key);
    }
    check_distinct(signing_keys);
    for (const auto& [account, urls] : coprocessors) {
        for (const auto& url : urls) http::check_public_url(url, "the URL of " + checksummed(account));
        if (urls.empty() || join(urls, " ").size() > kLongestUrls)
            fail(Errc::bad_input, "the URLs of {} must have from 1 to {} letters", checksummed(account), kLongestUrls);
    }
}

std::vector<std::string> urls_in(const std::string& joined) {
    std::vector<std::string> urls;
    // An operator writes these, and its nonsense must not stop anyone from reaching the others.
    for (const auto url : split(joined, ' ')) urls.emplace_back(http::is_public_url(std::string{url}) ? url : "");
    return urls;
}

Committee Committee::from_abi(const chain::AbiValue& value) {
    Committee read{.tolerated = static_cast<unsigned>(value["tolerated"].number()), .quorum = value["quorum"].number()};
    for (const auto& seat : value["parties"].items()) {
        read.parties.push_back({seat["account"].as<chain::Address>(), seat["signingKey"].as<chain::Address>(),
                                urls_in(seat["url"].text()).front()});
    }
    for (const auto& seat : value["coprocessors"].items())
        read.coprocessors.push_back({seat["account"].as<chain::Address>(), urls_in(seat["urls"].text())});
    return read;
}

chain::AbiValue Committee::to_abi() const {
    using chain::AbiValue;
    std::vector<AbiValue> holding;
    std::vector<AbiValue> computing;
    holding.reserve(parties.size());
    computing.reserve(coprocessors.size());
    for (const auto& [account, signing_key, url] : parties)
        holding.push_back(AbiValue::list({account, signing_key, url}));
    for (const auto& [account, urls] : coprocessors) computing.push_back(AbiValue::list({account, join(urls, " ")}));
    return AbiValue::list({tolerated, AbiValue::list(holding), quorum, AbiValue::list(computing)});
}

}  // namespace bioeth::protocol
