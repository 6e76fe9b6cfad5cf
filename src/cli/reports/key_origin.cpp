#include "cli/reports/key_origin.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"

namespace bioeth::cli {
namespace {

std::vector<std::string> founders_of(const std::optional<protocol::CeremonyRecord>& ceremony, const Namer& name_of) {
    std::vector<std::string> names;
    if (ceremony) std::ranges::transform(ceremony->founders, std::back_inserter(names), name_of);
    return names;
}

}  // namespace

KeyOrigin::KeyOrigin(std::optional<protocol::CeremonyRecord> record, const std::vector<chain::Address>& key_parties)
    : ceremony{std::move(record)}, is_by_key_parties{ceremony && ceremony->founders == key_parties} {}

KeyOrigin KeyOrigin::of(const protocol::Deployment& chain) {
    const auto stored = bytes_of(chain.network.manifest);
    if (stored.empty()) return {std::nullopt, {}};
    // This checks the manifest.
    std::ignore = chain.key_set_id();
    return {protocol::KeyManifest::parse(stored).ceremony, chain.network.contracts.council.is_zero()
                                                               ? chain.key_party_signers()
                                                               : chain.council().epoch(1).committee.party_accounts()};
}

std::string KeyOrigin::describe(const Namer& name_of) const {
    if (!ceremony) return "made by a dealer, who could have kept them and could then read everything";
    return fmt::format(
        "made in a ceremony, and signed by its founders {}{}", join(founders_of(ceremony, name_of), ", "),
        is_by_key_parties ? ", the first key parties" : ", who are not the key parties and may all be one dealer");
}

Json KeyOrigin::json() const {
    return {{"made_by", ceremony ? "ceremony" : "dealer"},
            {"founders", founders_of(ceremony, chain::checksummed)},
            {"founders_are_key_parties", is_by_key_parties}};
}

void KeyOrigin::require_no_dealer(bool trusted) const {
    if (is_by_key_parties || trusted) return;
    fail(Errc::bad_input, "the keys were {}. Have the key parties run `bioeth ceremony`, or pass --trust",
         describe(chain::checksummed));
}

}  // namespace bioeth::cli
