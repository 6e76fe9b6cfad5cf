#include "ceremony/plan.hpp"

#include <nlohmann/json.hpp>

#include "core/json.hpp"
#include "core/secret.hpp"
#include "http/url.hpp"

namespace bioeth::ceremony {
namespace {

constexpr std::string_view kPlanFormat = "bioeth-ceremony-plan-v1";

void check_founder_url(const std::string& url, unsigned founder) {
    const auto source = fmt::format("the URL of founder {}", founder + 1);
    http::check_public_url(url, source);
    if (const auto parsed = http::Url::parse(url); parsed.scheme != "https" && !parsed.is_loopback())
        fail(Errc::bad_input, "{} must be https, since http is for loopback alone", source);
}

}  // namespace

Plan Plan::make(const std::vector<Founder>& founders, std::string authority) {
    if (founders.size() != kFounders)
        fail(Errc::bad_input, "a ceremony has {} founders, not {}", kFounders, founders.size());
    Plan plan{.authority = std::move(authority), .nonce = Digest::from(random_bytes(sizeof(Digest)))};
    for (unsigned founder = 0; founder < kFounders; ++founder) {
        auto [account, url] = founders[founder];
        check_founder_url(url, founder);
        while (url.ends_with('/')) url.pop_back();
        for (const auto& earlier : std::span{plan.founders}.first(founder)) {
            if (earlier.account == account || earlier.url == url)
                fail(Errc::bad_input, "founder {} has the account or the URL of an earlier one", founder + 1);
        }
        plan.founders[founder] = {account, url};
    }
    return plan;
}

Plan Plan::parse(ByteView stored) try {
    if (stored.size() > kLargest) fail(Errc::bad_input, "the plan exceeds the limit of {} bytes", kLargest);
    const auto document = Json::parse(stored.begin(), stored.end());
    if (document.at("format").get<std::string>() != kPlanFormat)
        fail(Errc::bad_input, "the plan's format is unknown; upgrade bioeth");
    std::vector<Founder> founders;
    for (const auto& entry : document.at("founders"))
        founders.push_back(
            {chain::parse_address(entry.at("account").get<std::string>()), entry.at("url").get<std::string>()});
    auto plan = make(founders, document.at("authority").get<std::string>());
    plan.nonce = Digest::parse(document.at("nonce").get<std::string>());
    return plan;
} catch (const Json::exception&) {
    fail(Errc::bad_input, "this is not a plan from `bioeth ceremony plan`");
}

Bytes Plan::serialize() const {
    Json document{{"format", kPlanFormat}, {"nonce", to_hex(nonce)}, {"authority", authority}};
    for (const auto& [account, url] : founders)
        document["founders"].push_back({{"account", checksummed(account)}, {"url", url}});
    return to_bytes(bytes_of(document.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"));
}

Digest Plan::digest() const {
    return sha256(serialize());
}

unsigned Plan::place_of(const chain::Address& account) const {
    const auto* const found = std::ranges::find(founders, account, &Founder::account);
    if (found == founders.end())
        fail(Errc::bad_input, "{} is not a founder in this plan; choose the account with --as", checksummed(account));
    return static_cast<unsigned>(found - founders.begin());
}

std::string Plan::name_of(unsigned founder) const {
    return fmt::format("founder {} ({})", founder + 1, checksummed(founders.at(founder).account));
}

}  // namespace bioeth::ceremony
